"""The squared spectral errors of nested subsets, from one Cholesky factorization in single precision.

With the columns in the order in which they are taken, each subset is a leading block of H = LLᵀ. The
factorization pauses after each. What is then left of H is the Schur complement that ``schur`` has to apply
in three products, so a step of Lanczos here reads one smaller matrix. ``schur`` confirms each result.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg.blas import ssymv, ssyrk, strsm, strsv
from scipy.linalg.lapack import spotrf

from cssbench.linalg.basics import Array, Indices
from cssbench.linalg.cholesky import Cholesky
from cssbench.linalg.lanczos import Ritz, top_ritz_pair
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.schur import Complement, confirmed, in_single


def squared_errors(A: Matrix, order: Indices, sizes: list[int]) -> dict[int, float]:
    """‖A − P_C A‖₂² for the first columns in ``order``, at those increasing ``sizes`` where it is confirmed."""
    H, generic = in_single(A)
    rows, guesses = H.take(order, axis=0), {}
    for L, left, start in _eliminations(rows.take(order, axis=1, mode="wrap").T, generic[order], sizes):
        size = len(L)
        S = Complement(A, order[:size], rows[:size], Cholesky(L))
        if S.is_promising():
            guesses[size] = S, _ritz_pair(left, start, S.D, order[size:])
    # They are confirmed in one go, while H in double precision stays in the cache.
    return {size: square for size, guess in guesses.items() if (square := confirmed(*guess)) is not None}


def _eliminations(H: Array, g: Array, sizes: list[int]) -> Iterator[tuple[Array, Array, Array]]:
    """The factor of each leading block, and what it leaves of H's upper triangle and of g; until one is singular."""
    L = np.empty((len(H), sizes[-1]), H.dtype, order="F")
    for done, size in zip([0, *sizes], sizes, strict=False):
        new = size - done
        R, failed = spotrf(H[:new, :new])
        if failed:
            return
        L[done:size, done:size] = R.T
        L[size:, done:size] = below = strsm(1.0, R, H[:new, new:].T, side=1)
        H = ssyrk(-1.0, below, 1.0, H[new:, new:].copy("F"), overwrite_c=True)
        g = g[new:] - below @ strsv(R, g[:new], trans=1)
        yield L[:size, :size].copy("F"), H, g


def _ritz_pair(left: Array, start: Array, lengths: Array, others: Indices) -> Ritz:
    """Lanczos among the ``others``, with its vector put back among all columns."""
    D, x = lengths[others], np.zeros_like(lengths)
    value, x[others], gap = top_ritz_pair(lambda y: D * ssymv(1.0, left, D * y), D * start, separated=True)
    return Ritz(value, x, gap)

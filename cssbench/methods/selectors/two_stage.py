"""The two-stage algorithm: sample, rescale, call any selector (Boutsidis, Mahoney and Drineas 2009)."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal

import numpy as np

from cssbench.errors import InputError
from cssbench.linalg.basics import Array, Indices, Norm, Rng, first_max
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.projection import projection_error
from cssbench.linalg.qr import pivoted_columns
from cssbench.linalg.sampling import normalised, sample_expected
from cssbench.methods.selectors.base import Choice, SelectorName, choose, selector
from cssbench.registry import Count

#: A sample that does not span V_k is drawn again, at most this often for each repeat.
ATTEMPTS = 200


@selector(
    citation="Boutsidis, Mahoney and Drineas 2009",
    guarantee="Frobenius ≤ O(k√log k) with probability 0.8",
    always_k=True,
)
def two_stage(
    A: Matrix,
    k: int,
    rng: Rng,
    c: Count | None = None,
    second: SelectorName = "strong-rrqr",
    probabilities: Literal["residual", "leverage"] = "residual",
    repeats: Count = 1,
    norm: Norm = "frobenius",
) -> Choice:
    """Sample about c columns of V_kᵀ, and let ``second`` pick k of them; keep the best of ``repeats``.

    The probabilities are the leverage scores (the paper's equation 5), or their mean with the
    squared column norms of A − A_k (equation 4). Where c is so near k that no sample spans V_k,
    the pivots of V_kᵀ join every sample.
    """
    if c is not None and c < k:
        raise InputError(f"c = {c} is too small: two-stage picks its k = {k} columns from about c")
    V, p = A.right_basis(k), normalised(A.leverage(k))
    if probabilities == "residual" and (rest := A.without_top(k).norms2).any():
        p = (p + normalised(rest)) / 2
    size = c or int(4 * k * np.log(k + 1)) + 10

    def error(J: Indices) -> float:
        return A.recent(("error", norm, np.sort(J).tobytes()), lambda: projection_error(A, J, norm))

    def candidates() -> list[Indices]:
        samples = islice(_spanning_samples(V, p, size, rng, ATTEMPTS * repeats), repeats)
        return [J[choose(Matrix(W), len(W), selector[second], rng, {}).indices] for J, W in samples]

    found, note = candidates(), ""
    if not found:
        p[pivoted_columns(np.ascontiguousarray(V.T), k)] = 1.0
        found, note = candidates(), f"no sample of about {size} columns had rank k, so Q-DEIM's were always included"
    return Choice(found[first_max(-np.array([error(J) for J in found])) if repeats > 1 else 0], note)


def _spanning_samples(V: Array, p: Array, c: int, rng: Rng, attempts: int) -> Iterator[tuple[Indices, Array]]:
    """The columns and the rescaled part of V_kᵀ, for those of the samples that span it."""
    for _ in range(attempts):
        J, scales = sample_expected(p, c, rng)
        W = np.ascontiguousarray(V[J].T * scales)
        if len(J) >= len(W) and np.linalg.eigvalsh(W @ W.T)[0] > 1e-12:  # the expectation of WWᵀ is the identity
            yield J, W

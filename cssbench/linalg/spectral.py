"""The spectral error ‖A − P_C A‖₂ without an SVD of the residual.

A is rotated once to B = QᵀA, which has the same errors and a tridiagonal T = BBᵀ. The squared error is
the largest eigenvalue of (I − P)T(I − P), and a step of Lanczos reads the chosen columns alone.

A large matrix that is not much wider than tall first tries ``schur``, which needs no rotation.
"""

from functools import partial

import numpy as np

from cssbench.linalg import nested, schur
from cssbench.linalg.basics import EPS, Array, Indices, fixed_gaussian
from cssbench.linalg.cholesky import BUDGET, Cholesky
from cssbench.linalg.lanczos import top_ritz_pair
from cssbench.linalg.matrix import SMALL, Matrix
from cssbench.linalg.tridiagonal import Tridiagonal

#: A step of ``schur`` reads n²/2 entries, and one here 2m|J|. So it is tried up to this many columns to a row.
WIDE = 1.25

#: Fewer nested subsets than this do not repay a shared factorization.
FEWEST_NESTED = 8


def spectral_error(A: Matrix, J: Indices) -> float | None:
    """‖A − P_C A‖₂ for distinct, nonzero columns J, or None if rounding may have spoilt it."""
    square = schur.squared_error(A, J) if _suits_single(A) else None
    if square is None or _may_pass_on_a_cluster(A.tridiagonal, square):
        square = _in_double(A.memo("rotated", lambda: _Rotated(A)), J, A.cosines)
    return None if square is None else float(np.sqrt(square))


def nested_errors(A: Matrix, subsets: list[Indices]) -> dict[int, float]:
    """Such errors by the subset's size, as far as they come cheaply from each subset holding the smaller ones."""
    sizes = sorted({len(J) for J in subsets})
    if len(sizes) < FEWEST_NESTED or not _suits_single(A):
        return {}
    order = np.argsort(-np.bincount(np.concatenate(subsets), minlength=A.shape[1]), kind="stable")
    places = np.argsort(order)
    if any(places[J].max() >= len(J) for J in subsets):
        return {}
    squares = nested.squared_errors(A, order, sizes).items()
    return {size: float(np.sqrt(own)) for size, own in squares if not _may_pass_on_a_cluster(A.tridiagonal, own)}


def _suits_single(A: Matrix) -> bool:
    return min(A.shape) > SMALL and A.shape[1] <= WIDE * A.shape[0]


def _may_pass_on_a_cluster(T: Tridiagonal, square: float) -> bool:
    """Whether a residual of this squared norm may have a cluster of A at its top."""
    return T.top_cluster > 0.9 * square


class _Rotated:
    """B = QᵀA, with what all subsets of its columns share."""

    def __init__(self, A: Matrix) -> None:
        m, n = A.shape
        wide = A if m <= n else Matrix(A.triangle)
        self.T = A.tridiagonal if m < n else Tridiagonal(wide.gram)
        #: B's normalised columns, one to a row.
        self.units = self.T.rotate(np.divide(wide.values, A.lengths, order="F")).T
        #: A generic combination of the columns. Its projection leans to the residual's large singular values.
        self.start = (np.sqrt(A.norms2) * fixed_gaussian(n)) @ self.units
        #: A squared error below this is lost in the rounding of T.
        self.noise = EPS * self.T.eigenvalues[0] / BUDGET


def _in_double(B: _Rotated, J: Indices, cosines: Array) -> float | None:
    """The squared error by Lanczos, if the Rayleigh quotient of its vector agrees."""
    normal = Cholesky.of(cosines.take(J, axis=0), J)
    if normal.error > BUDGET:
        return None
    Ct = B.units.take(J, axis=0)

    def project(x: Array) -> Array:
        return x - normal.solve(Ct @ x) @ Ct

    start = project(B.start)
    if start @ start <= B.noise:  # it may be mere rounding, outside the projector's range, where Lanczos diverges
        return None
    lanczos = partial(top_ritz_pair, B.T.times, start, floor=1e-12 * np.sqrt(B.noise), project=project)
    large = len(B.start) > SMALL
    square, y, _ = lanczos(separated=large)
    if large and _may_pass_on_a_cluster(B.T, square):
        square, y, _ = lanczos()
    y = project(y)
    return square if square > B.noise and abs(y @ B.T.times(y) - square) <= BUDGET * square else None

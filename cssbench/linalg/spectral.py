"""The spectral error ‖A − P_C A‖₂ without an SVD of the residual.

A is rotated once to B = QᵀA, which has the same errors and a tridiagonal T = BBᵀ. The squared error is
the largest eigenvalue of (I − P)T(I − P), and a step of Lanczos reads the chosen columns alone.

That reading is most of the cost, and single precision halves it. Its digits are enough for the
eigenvector, because the error of a Rayleigh quotient is the square of the vector's. The quotient is
taken in double precision, and its residual decides whether to accept it.
"""

from functools import cached_property, partial

import numpy as np
from scipy.linalg.blas import dnrm2

from cssbench.linalg.basics import EPS, Array, Indices, fixed_gaussian
from cssbench.linalg.cholesky import BUDGET, Cholesky
from cssbench.linalg.lanczos import Ritz, top_ritz_pair
from cssbench.linalg.matrix import SMALL, Matrix

#: Squared singular values this close, relatively, form a cluster that Lanczos must be made to resolve.
CLUSTER = 1e-4

#: Single precision is tried where it keeps this relative accuracy, in a solve and in a product with T.
PROMISING = 1e-3

#: A single-precision vector gets this many checks before the iteration is repeated in double precision.
POLISHES = 6


def spectral_error(A: Matrix, J: Indices) -> float | None:
    """‖A − P_C A‖₂ for distinct, nonzero columns J, or None if rounding may have spoilt it."""
    B = A.memo("rotated", lambda: _Rotated(A))
    square = _in_single(B, J) if _suits_single(A, B, J) else None
    square = square or _in_double(B, J, A.cosines)
    return None if square is None else float(np.sqrt(square))


class _Rotated:
    """B = QᵀA, with what all subsets of its columns share."""

    def __init__(self, A: Matrix) -> None:
        wide = A if A.shape[0] <= A.shape[1] else Matrix(A.triangle)
        self.T = wide.tridiagonal
        #: B's normalised columns, one to a row.
        self.units = self.T.rotate(np.divide(wide.values, A.lengths, order="F")).T
        #: A generic combination of the columns. Its projection leans to the residual's large singular values.
        self.start = (np.sqrt(A.norms2) * fixed_gaussian(A.shape[1])) @ self.units
        squares = self.T.eigenvalues
        #: The largest σ² in a cluster.
        self.top_cluster = squares[:-1][squares[1:] > (1 - CLUSTER) * squares[:-1]].max(initial=0.0)
        #: A squared error below this is lost in the rounding of T.
        self.noise = EPS * squares[0] / BUDGET

    @cached_property
    def single(self) -> tuple[Array, Array]:
        """``units`` and their Gram matrix, in single precision."""
        units = self.units.astype(np.float32)
        return units, units @ units.T

    def may_pass_on_a_cluster(self, square: float) -> bool:
        """Whether a residual of this squared norm may have a cluster of A at its top."""
        return bool(self.top_cluster > 0.9 * square)


class _Projector:
    """I − P = I − C(CᵀC)⁻¹Cᵀ, in the precision of the arrays that it gets."""

    def __init__(self, units: Array, cosines: Array, J: Indices) -> None:
        self.normal = Cholesky(cosines.take(J, axis=0), J)
        self.Ct = units.take(J, axis=0)

    def __call__(self, x: Array) -> Array:
        return x - self.fit(self.Ct @ x.astype(self.Ct.dtype, copy=False))

    def fit(self, products: Array) -> Array:
        """Px, given Cᵀx."""
        return self.normal.solve(products) @ self.Ct


def _in_double(B: _Rotated, J: Indices, cosines: Array) -> float | None:
    """The squared error by Lanczos, if the Rayleigh quotient of its vector agrees."""
    project = _Projector(B.units, cosines, J)
    if project.normal.error > BUDGET:
        return None
    lanczos = partial(top_ritz_pair, B.T.times, B.start, floor=1e-12 * np.sqrt(B.noise), project=project)
    large = len(B.start) > SMALL
    square, y, _ = lanczos(separated=large)
    if large and B.may_pass_on_a_cluster(square):
        square, y, _ = lanczos()
    y = project(y)
    return square if square > B.noise and abs(y @ B.T.times(y) - square) <= BUDGET * square else None


def _suits_single(A: Matrix, B: _Rotated, J: Indices) -> bool:
    """Whether it would pay, and is likely to succeed. The longest column left over stands in for the error."""
    left_over, top = np.delete(A.norms2, J).max(), B.T.eigenvalues[0]
    in_range = left_over > 1e-25 and top < 1e25
    return bool(len(B.start) > SMALL and in_range and np.finfo(np.float32).eps * top < PROMISING * left_over)


def _in_single(B: _Rotated, J: Indices) -> float | None:
    """The squared error by Lanczos with a single-precision projector, which cannot resolve a cluster."""
    project = _Projector(*B.single, J)
    if project.normal.error > PROMISING:
        return None
    ritz = top_ritz_pair(B.T.times, B.start, floor=np.sqrt(EPS * B.noise), project=project, separated=True)
    return None if B.may_pass_on_a_cluster(ritz.value) else _confirmed(B, J, project, ritz)


def _confirmed(B: _Rotated, J: Indices, project: _Projector, ritz: Ritz) -> float | None:
    """The Rayleigh quotient of a single-precision Ritz vector, if it is as good as one in double precision.

    A step of iterative refinement removes what the vector has in the span of C. The residual r then
    bounds the quotient's error by ‖r‖²/gap (Kato and Temple). If rounding has left r too long,
    steps of the power method smooth it away.
    """
    exact, y = B.units.take(J, axis=0), ritz.vector
    for _ in range(POLISHES):
        leak = project.fit(exact @ y)
        y = (y - leak) / dnrm2(y - leak)
        Ty = B.T.times(y)
        square = float(y @ Ty)
        if not square > B.noise:
            break
        r = project(project(Ty - square * y))
        refined = 2 * project.normal.error * dnrm2(leak) * dnrm2(Ty) <= BUDGET * square
        if refined and r @ r <= 2 * BUDGET * square * ritz.gap:
            return square
        y += r / square
    return None

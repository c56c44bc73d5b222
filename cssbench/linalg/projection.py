"""The error ‖A − P_C A‖ of projecting a matrix on some of its columns.

Two paths give the same number. The fast one applies P_C through the Cholesky factor of the chosen
columns' Gram matrix. That squares condition numbers, so it estimates its own rounding error and
declines when the estimate is too large. The Householder path then answers.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy.linalg as la
from scipy.linalg.blas import dnrm2, dtrsm, dtrsv
from scipy.linalg.lapack import dpotrf

from cssbench.linalg.basics import EPS, Array, Indices, Norm, column_norms2, fixed_gaussian, r_factor, svd
from cssbench.linalg.lanczos import top_eigenpair
from cssbench.linalg.matrix import CANCELLED, GRAM_LIMIT, Matrix, Residual

#: The relative error that the fast path allows itself in a squared norm.
BUDGET = 2e-9

#: Squared singular values this close, relatively, form a cluster that Lanczos must be made to resolve.
CLUSTER = 1e-4

#: Up to this dimension Lanczos resolves clusters whether or not the spectrum shows one.
SMALL = 300


def projection_error(A: Matrix, J: Indices, norm: Norm) -> float:
    """‖A − P_C A‖ for the columns J, which may be repeated, dependent or zero."""
    J = np.unique(J)
    J = J[A.norms2[J] > 0]
    error = 0.0 if len(J) == A.shape[1] else _fast_error(A, J, norm)
    return _residual_norm(A, column_basis(A, J), norm) if error is None else error


def rank_k_error(A: Matrix, J: Indices, k: int, norm: Norm) -> float:
    """‖A − Q(QᵀA)_k‖ for a basis Q of the columns J."""
    return _residual_norm(A, best_subspace(A, column_basis(A, J), k), norm)


def column_basis(A: Matrix, J: Indices) -> Array:
    """An orthonormal basis of the columns J.

    The columns are scaled to norm 1, since a projection does not depend on their lengths. The rank
    is the number of diagonal entries above ``A.cutoff`` in their pivoted Householder QR.
    """
    return orthonormal_basis(A.columns(J), A.cutoff)


def orthonormal_basis(C: Array, cutoff: float) -> Array:
    """An orthonormal basis of the range of C; see ``column_basis``."""
    lengths = np.sqrt(column_norms2(C))
    C = C[:, lengths > 0] / lengths[lengths > 0]
    if C.size == 0:
        return C
    Q, R, _ = la.qr(C, mode="economic", pivoting=True, overwrite_a=True, check_finite=False)
    return Q[:, np.abs(R.diagonal()) > cutoff]


def best_subspace(A: Matrix, Q: Array, k: int) -> Array:
    """The k-dimensional subspace of the range of Q that captures most of A: the range of Q(QᵀA)_k."""
    return Q if Q.shape[1] <= k else Q @ _left_vectors(A.tdot(Q).T, k)


def _left_vectors(W: Array, k: int) -> Array:
    squares, U = np.linalg.eigh(W @ W.T)
    if squares[-k] > CANCELLED * squares[-1]:
        return U[:, : -k - 1 : -1]
    return svd(r_factor(W.T).T)[0][:, :k]


def _residual_norm(A: Matrix, Q: Array, norm: Norm) -> float:
    if Q.shape[1] == A.shape[0]:
        return 0.0
    error = Residual(A, Q).norm(norm)
    return error if error > 4 * EPS * np.sqrt(A.total) else 0.0


@dataclass(frozen=True)
class _Rotated:
    """B = UᵀA, which has A's errors and the diagonal Gram matrix BBᵀ = Σ²."""

    squares: Array
    unit_columns: Array  # B's normalised columns, one to a row
    start: Array
    top_cluster: float  # the largest σ² in a cluster


def _rotate(A: Matrix) -> _Rotated:
    wide = A if A.shape[0] <= A.shape[1] else Matrix(A.triangle)
    squares, U = wide.eigen
    clustered = squares[:-1][squares[1:] > (1 - CLUSTER) * squares[:-1]]
    unit_columns = np.divide(wide.tdot(U), _lengths(A)[:, None], order="C")
    return _Rotated(squares, unit_columns, fixed_gaussian(len(U)), clustered.max(initial=0.0))


def _lengths(A: Matrix) -> Array:
    return A.memo("lengths", lambda: np.where(A.norms2 > 0, np.sqrt(A.norms2), 1.0))


def _cosines(A: Matrix) -> Array:
    unit = A.values / _lengths(A)
    return unit.T @ unit


def _fast_error(A: Matrix, J: Indices, norm: Norm) -> float | None:
    m, n = A.shape
    if A.is_sparse or A.origin is not A or n > GRAM_LIMIT or not 0 < len(J) < min(m, n):
        return None
    cosines = A.memo("cosines", lambda: _cosines(A)).take(J, axis=0)
    L, failed = dpotrf(cosines.take(J, axis=1).T, lower=True, clean=False, overwrite_a=True)
    smallest = 0.0 if failed else _least_eigenvalue(L, A.memo("probe", lambda: fixed_gaussian(n))[: len(J)])
    if not smallest * BUDGET >= EPS:
        return None
    if norm == "spectral":
        return _fast_spectral(A.memo("rotated", lambda: _rotate(A)), J, L)
    captured = dtrsm(1.0, L, cosines.T, side=1, lower=True, trans_a=1, overwrite_b=True)
    square = float(A.norms2 @ (1.0 - column_norms2(captured.T)))
    return float(np.sqrt(square)) if square * smallest * BUDGET > 4 * EPS * A.total else None


def _least_eigenvalue(L: Array, probe: Array) -> float:
    """A cautious estimate for LLᵀ: a quarter of what one and a half steps of inverse iteration give."""
    x = dtrsv(L, dtrsv(L, probe, lower=True), lower=True, trans=1, overwrite_x=True)
    return (dnrm2(x) / dnrm2(dtrsv(L, x, lower=True))) ** 2 / 4


def _fast_spectral(B: _Rotated, J: Indices, L: Array) -> float | None:
    """The root of the largest eigenvalue of (I − P)Σ²(I − P), or None if rounding may have spoilt it."""
    C, squares = B.unit_columns.take(J, axis=0), B.squares

    def project(x: Array) -> Array:
        z = dtrsv(L, dtrsv(L, C @ x, lower=True, overwrite_x=True), lower=True, trans=1, overwrite_x=True)
        return x - z @ C

    noise = EPS * squares[0] / BUDGET
    lanczos = partial(top_eigenpair, squares.__mul__, B.start, floor=1e-12 * np.sqrt(noise), project=project)
    square, y = lanczos(separated=len(squares) > SMALL)
    if len(squares) > SMALL and B.top_cluster > 0.9 * square:
        square, y = lanczos()
    y = project(y)
    confirmed = square > noise and abs(y @ (squares * y) - square) <= BUDGET * square
    return float(np.sqrt(square)) if confirmed else None

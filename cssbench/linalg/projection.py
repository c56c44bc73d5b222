"""The error ‖A − P_C A‖ of projecting a matrix on some of its columns.

Two paths give the same number. The fast one applies P_C through the Cholesky factor of the chosen
columns' Gram matrix. That squares condition numbers, so it estimates its own rounding error and
declines when the estimate is too large. The Householder path then answers.
"""

import numpy as np
import scipy.linalg as la
from scipy.linalg.blas import dtrsm

from cssbench.linalg.basics import EPS, Array, Indices, Norm, column_norms2, r_factor, svd
from cssbench.linalg.cholesky import BUDGET, Cholesky
from cssbench.linalg.matrix import CANCELLED, GRAM_LIMIT, Matrix, Residual
from cssbench.linalg.spectral import nested_errors, spectral_error


def projection_error(A: Matrix, J: Indices, norm: Norm) -> float:
    """‖A − P_C A‖ for the columns J, which may be repeated, dependent or zero."""
    J = _essential(A, J)
    error = 0.0 if len(J) == A.shape[1] else _fast_error(A, J, norm)
    return _residual_norm(A, column_basis(A, J), norm) if error is None else error


def projection_errors(A: Matrix, subsets: list[Indices], norm: Norm) -> list[float]:
    """The same for several subsets, which share work if they are nested."""
    subsets = [_essential(A, J) for J in subsets]
    known = nested_errors(A, [J for J in subsets if _may_be_fast(A, J)]) if norm == "spectral" else {}
    return [known.get(len(J)) or projection_error(A, J, norm) for J in subsets]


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


def _essential(A: Matrix, J: Indices) -> Indices:
    """The distinct, nonzero columns among J, sorted."""
    return np.flatnonzero(np.bincount(J, minlength=A.shape[1]) * A.norms2)


def _may_be_fast(A: Matrix, J: Indices) -> bool:
    return not A.is_sparse and A.origin is A and A.shape[1] <= GRAM_LIMIT and 0 < len(J) < min(A.shape)


def _fast_error(A: Matrix, J: Indices, norm: Norm) -> float | None:
    if not _may_be_fast(A, J):
        return None
    return spectral_error(A, J) if norm == "spectral" else _frobenius_error(A, J)


def _frobenius_error(A: Matrix, J: Indices) -> float | None:
    """Pythagoras on each column, or None if rounding may have spoilt it."""
    cosines = A.cosines.take(J, axis=0)
    normal = Cholesky.of(cosines, J)
    if normal.error > BUDGET:
        return None
    captured = dtrsm(1.0, normal.L, cosines.T, side=1, lower=True, trans_a=1, overwrite_b=True)
    square = float(A.norms2 @ (1.0 - column_norms2(captured.T)))
    return float(np.sqrt(square)) if square * BUDGET > 4 * normal.error * A.total else None

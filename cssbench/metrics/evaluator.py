"""``Evaluator``: the errors of column subsets of one matrix."""

from typing import Any

import numpy as np

from cssbench.errors import unknown
from cssbench.inputs import column_names
from cssbench.linalg.basics import Array, Norm
from cssbench.linalg.checks import as_count, as_indices, as_matrix
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.projection import column_basis, projection_error, rank_k_error

#: An error below this share of ‖A‖ is rounding, and counts as equal to any other such error.
FLOOR = 1e-13


def error_ratio(A: Matrix, error: float, k: int, norm: Norm) -> float:
    """error / ‖A − A_k‖, which is 1 where both are zero to working precision."""
    floor = FLOOR * np.sqrt(A.total)
    return float(max(error, floor) / max(A.best_error(k, norm), floor)) if floor else 1.0


class Evaluator:
    """Measure how well subsets of columns reconstruct a matrix.

    The matrix is factorized once, on demand, so many subsets are cheap. It must not change meanwhile.

    Errors are right to a relative 1e-8, or to 1e-13 ‖A‖. There is one exception, for speed: if both
    sides exceed 300 and the two largest singular values of the residual nearly coincide (to about
    1e-4) where those of A do not, the spectral error may lie anywhere between the two.

    Examples
    --------
    >>> errors = Evaluator(np.diag([3.0, 2.0, 1.0]))
    >>> round(errors.error([0], norm="spectral"), 9), round(errors.ratio([1], k=1, norm="spectral"), 9)
    (2.0, 1.5)
    """

    def __init__(self, A: Any) -> None:
        self.matrix, self.names = as_matrix(A), column_names(A)

    def error(self, indices: Any, norm: Norm = "frobenius", *, rank: int | None = None) -> float:
        """‖A − P_C A‖, or with ``rank`` the error of the approximation Q(QᵀA)_rank in the span of C."""
        return self.matrix.scale * self._error(indices, norm, rank)

    def best_error(self, k: int, norm: Norm = "frobenius") -> float:
        """‖A − A_k‖, the error of the truncated SVD."""
        return self.matrix.scale * self.matrix.best_error(as_count(k, "k"), _norm(norm))

    def ratio(self, indices: Any, k: int, norm: Norm = "frobenius", *, rank: int | None = None) -> float:
        """``error`` over ``best_error``. More than k columns can bring it below 1."""
        return error_ratio(self.matrix, self._error(indices, norm, rank), as_count(k, "k"), _norm(norm))

    def captured(self, indices: Any) -> float:
        """The share of ‖A‖² in the Frobenius norm that the columns reconstruct."""
        total = self.matrix.total
        return 1 - self._error(indices, "frobenius", None) ** 2 / total if total else 1.0

    def coefficients(self, indices: Any) -> Array:
        """The X that minimises ‖A − A[:, indices] X‖."""
        A = self.matrix
        J = as_indices(indices, A.shape[1])
        Q, lengths = column_basis(A, J), np.where(A.norms2[J] > 0, np.sqrt(A.norms2[J]), 1.0)
        return np.linalg.lstsq(Q.T @ A.columns(J) / lengths, A.tdot(Q).T, rcond=0)[0] / lengths[:, None]

    def _error(self, indices: Any, norm: Norm, rank: int | None) -> float:
        A = self.matrix
        J = as_indices(indices, A.shape[1])
        if rank is None:
            return projection_error(A, J, _norm(norm))
        return rank_k_error(A, J, as_count(rank, "rank"), _norm(norm))


def _norm(name: str) -> Norm:
    spellings: dict[str, Norm] = {
        "spectral": "spectral",
        "2": "spectral",
        "frobenius": "frobenius",
        "fro": "frobenius",
    }
    if str(name).lower() not in spellings:
        raise unknown("norm", name, ["spectral", "frobenius"])
    return spellings[str(name).lower()]

"""``Evaluator``: the errors of column subsets of one matrix."""

import copy
from collections.abc import Iterable
from typing import Any

import numpy as np

from cssbench.errors import InputError, unknown
from cssbench.inputs import as_columns, column_names, column_positions
from cssbench.linalg.basics import Array, Indices, Norm
from cssbench.linalg.checks import as_count, as_indices, as_matrix
from cssbench.linalg.gram import Gram
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.linalg.projection import best_subspace, column_basis, projection_error, projection_errors, rank_k_error
from cssbench.linalg.ridge import Regression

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

    def __init__(self, A: Any, what: str = "the matrix") -> None:
        self.is_gram = isinstance(A, Gram)
        self.matrix, self.names = as_matrix(A.factor if self.is_gram else A, what), column_names(A)
        self.note: str = A.note if self.is_gram else ""
        #: What the columns are to rebuild.
        self.target, self.target_names = self.matrix, self.names
        self._last: tuple[bytes, Regression] | None = None

    def aimed_at(self, B: Any) -> "Evaluator":
        """An evaluator of the same columns, whose errors are those of rebuilding B."""
        if self.is_gram:
            raise InputError("a Gram matrix has no rows, so it takes no target")
        values = B if isinstance(B, Matrix) else as_columns(B, "the target")
        aimed = copy.copy(self)
        aimed._last = None
        aimed.target, aimed.target_names = as_matrix(values, "the target"), column_names(B)
        if (rows := aimed.target.shape[0]) != self.matrix.shape[0]:
            raise InputError(f"the target has {rows:,} rows, and the matrix {self.matrix.shape[0]:,}")
        return aimed

    def error(self, indices: Any, norm: Norm = "frobenius", *, rank: int | None = None) -> float:
        """‖A − P_C A‖, or with ``rank`` the error of the approximation Q(QᵀA)_rank in the span of C."""
        return self.target.scale * self._error(indices, norm, rank)

    def best_error(self, k: int, norm: Norm = "frobenius") -> float:
        """‖A − A_k‖, the error of the truncated SVD."""
        return self.target.scale * self.target.best_error(as_count(k, "k"), _norm(norm))

    def ratio(self, indices: Any, k: int, norm: Norm = "frobenius", *, rank: int | None = None) -> float:
        """``error`` over ``best_error``. More than k columns can bring it below 1.

        It is infinite for a target of rank k or less that the columns do not rebuild.
        """
        k, norm = as_count(k, "k"), _norm(norm)
        return self._ratio(self._error(indices, norm, rank), k, norm)

    def errors(self, subsets: Iterable[Any], norm: Norm = "frobenius", *, rank: int | None = None) -> Array:
        """``error`` for each subset. Spectral errors come sooner if each subset holds all the smaller ones.

        >>> Evaluator(np.diag([3.0, 2.0, 1.0])).errors([[0], [0, 1]], norm="spectral").round(9)
        array([2., 1.])
        """
        return self.target.scale * np.array(self._errors(subsets, _norm(norm), rank))

    def ratios(self, subsets: Iterable[Any], k: int, norm: Norm = "frobenius", *, rank: int | None = None) -> Array:
        """``ratio`` for each subset, at the speed of ``errors``."""
        k, norm = as_count(k, "k"), _norm(norm)
        return np.array([self._ratio(error, k, norm) for error in self._errors(subsets, norm, rank)])

    def relative_error(self, indices: Any) -> float:
        """‖A − P_C A‖ / ‖A‖ in the Frobenius norm."""
        total = self.target.total
        return float(self._error(indices, "frobenius", None) / np.sqrt(total)) if total else 0.0

    def captured(self, indices: Any) -> float:
        """The share of ‖A‖² in the Frobenius norm that the columns reconstruct."""
        return 1 - self.relative_error(indices) ** 2

    def squares(self) -> Array:
        """Each column's sum of squares, in a unit that is the same for all."""
        return self.target.norms2

    def left(self, indices: Any, ridge: float = 0) -> Array:
        """What the chosen columns leave of each of the ``squares``."""
        J = self._positions(indices)
        left = Residual(self.target, column_basis(self.matrix, J)).norms2
        if ridge:
            left = left + self.regression(J).lost(ridge)
            left[J[: None if self.target is self.matrix else 0]] = 0
        return left

    def coefficients(self, indices: Any, ridge: float = 0) -> Array:
        """The X that minimises ‖A − A[:, indices] X‖; with a ridge λ, (CᵀC + λ diag(CᵀC))⁻¹CᵀA on the others."""
        J = self._positions(indices)
        X = self.regression(J).predict(np.eye(len(J)), ridge)
        if ridge and self.target is self.matrix:
            X[:, J] = np.eye(len(J))
        return X

    def regression(self, J: Indices) -> Regression:
        if self._last is None or self._last[0] != J.tobytes():
            self._last = J.tobytes(), Regression(self.matrix, self.target, J)
        return self._last[1]

    def _positions(self, indices: Any) -> Indices:
        if np.asarray(indices).dtype.kind in "UOb":
            indices = column_positions(indices, self.names, self.matrix.shape[1], namesakes=False)
        return as_indices(indices, self.matrix.shape[1])

    def _ratio(self, error: float, k: int, norm: Norm) -> float:
        B = self.target
        ratio = error_ratio(B, error, k, norm)
        unmatched = B is not self.matrix and ratio > 1 and B.best_error(k, norm) <= FLOOR * np.sqrt(B.total)
        return np.inf if unmatched else ratio

    def _errors(self, subsets: Iterable[Any], norm: Norm, rank: int | None) -> list[float]:
        listed = list(subsets) if np.iterable(subsets) else [subsets]
        for own in listed:
            if isinstance(own, str) or not np.iterable(own):
                raise InputError(f"each subset must be a list of columns, such as [[0], [0, 1]], not {own!r:.40}")
        if self.target is not self.matrix or rank is not None:
            return [self._error(own, norm, rank) for own in listed]
        return projection_errors(self.matrix, [self._positions(own) for own in listed], norm)

    def _error(self, indices: Any, norm: Norm, rank: int | None) -> float:
        A, B, J = self.matrix, self.target, self._positions(indices)
        if B is not A:
            Q = column_basis(A, J)
            return Residual(B, Q if rank is None else best_subspace(B, Q, as_count(rank, "rank"))).norm(_norm(norm))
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

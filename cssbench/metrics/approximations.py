"""Metrics of a matrix itself, of a range finder's basis and of a CUR decomposition."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.linalg as la

from cssbench.linalg.basics import Array, column_norms2, svd
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.methods.cur import CUR
from cssbench.metrics.evaluator import error_ratio
from cssbench.registry import Registry

matrix_metric = Registry("metric", fixed=1)
metric = Registry("metric", fixed=1)


@dataclass(frozen=True)
class Described:
    A: Matrix
    k: int

    @cached_property
    def singular_values(self) -> Array:
        """All of them, without A's scale."""
        return la.svdvals(self.A.triangle)


@matrix_metric("singular_value")
def singular_value(d: Described) -> float:
    """σ_k."""
    return d.A.scale * float(d.A.top(d.k)[0][-1]) if d.k <= min(d.A.shape) else 0.0


@matrix_metric("relative_singular_value")
def relative_singular_value(d: Described) -> float:
    """σ_k / σ₁."""
    return singular_value(d) / (singular_value(Described(d.A, 1)) or 1.0)


@matrix_metric
def captured(d: Described) -> float:
    """‖A_k‖²_F / ‖A‖²_F."""
    return float(np.sum(d.A.top(d.k)[0] ** 2)) / d.A.total if d.A.total else 1.0


@matrix_metric("numerical_rank")
def numerical_rank(d: Described) -> float:
    """The number of singular values above 1e-6."""
    return int(np.sum(d.A.scale * d.singular_values > 1e-6))


@matrix_metric("relative_rank")
def relative_rank(d: Described) -> float:
    """The number of singular values above 1e-6 σ₁."""
    return int(np.sum(d.singular_values > 1e-6 * d.singular_values[0]))


@matrix_metric
def coherence(d: Described) -> float:
    """The largest rank-k leverage score over the mean one."""
    scores = d.A.leverage(d.k)
    return float(scores.max() / scores.mean()) if scores.any() else 1.0


@dataclass(frozen=True)
class Approximated:
    """A low-rank approximation of A: a CUR decomposition, or QQᵀA for an orthonormal Q."""

    A: Matrix
    k: int
    found: CUR | Array

    @cached_property
    def difference(self) -> Matrix:
        if isinstance(self.found, CUR):
            return Matrix(self.A.dense() - (self.found.C @ self.found.U) @ (self.found.R / self.A.scale))
        return Residual(self.A, self.found)

    @cached_property
    def singular_vectors(self) -> tuple[Array, Array] | None:
        """For a range finder: the k leading left and right singular vectors of QQᵀA."""
        if isinstance(self.found, CUR):
            return None
        V, _, Wt = svd(self.A.tdot(self.found))
        return self.found @ Wt[: self.k].T, V[:, : self.k]


@metric("relative_error")
def relative_error(a: Approximated) -> float:
    """‖A − Ã‖₂ / ‖A‖₂."""
    return a.difference.norm("spectral") / (a.A.memo("norm", lambda: a.A.norm("spectral")) or 1.0)


@metric("spectral_ratio")
def spectral_ratio(a: Approximated) -> float:
    """‖A − Ã‖₂ / ‖A − A_k‖₂."""
    return error_ratio(a.A, a.difference.norm("spectral"), a.k, "spectral")


@metric("frobenius_ratio")
def frobenius_ratio(a: Approximated) -> float:
    """‖A − Ã‖_F / ‖A − A_k‖_F."""
    return error_ratio(a.A, a.difference.norm("frobenius"), a.k, "frobenius")


@metric("within_twice_best")
def within_twice_best(a: Approximated) -> float:
    """1 if ‖A − Ã‖_F ≤ 2‖A − A_k‖_F, and else 0: its mean is a frequency."""
    return float(frobenius_ratio(a) <= 2)


@metric("leverage_error")
def leverage_error(a: Approximated) -> float | None:
    """For a range finder: the largest change in a column's sampling probability, from A to Ã."""
    return score_gap(a.A.top(a.k)[1], a.singular_vectors[1]) / a.k if a.singular_vectors else None


@metric("share_read")
def share_read(a: Approximated) -> float:
    """The share of the entries of A that were read."""
    return a.found.entries_read / (a.A.shape[0] * a.A.shape[1]) if isinstance(a.found, CUR) else 1.0


def score_gap(X: Array, Y: Array) -> float:
    """The largest difference between the leverage scores of two orthonormal bases."""
    return float(np.abs(column_norms2(X.T) - column_norms2(Y.T)).max())

"""Metrics of singular spaces and their leverage scores: how far they move, and what decides them."""

import numpy as np
import scipy.linalg as la

from cssbench.linalg.basics import Array, fixed_gaussian, svd
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.sketches import range_basis
from cssbench.metrics.approximations import Approximated, Described, matrix_metric, metric, score_gap
from cssbench.metrics.evaluator import FLOOR


@metric("left_leverage_error")
def left_leverage_error(a: Approximated) -> float | None:
    """For a range finder: the largest change in a row's sampling probability, from A to Ã."""
    return score_gap(_left_vectors(a.A, a.k), a.singular_vectors[0]) / a.k if a.singular_vectors else None


@metric("subspace_shift")
def subspace_shift(a: Approximated) -> float | None:
    """The move of the top k singular spaces over its bound 4‖A − Ã‖_F/g, if ‖A − Ã‖_F ≤ g/5; g = σ_k − σ_(k+1)."""
    gap, size = a.A.top(a.k)[0][-1] - a.A.best_error(a.k, "spectral"), a.difference.norm("frobenius")
    if not a.singular_vectors or not FLOOR * np.sqrt(a.A.total) < size <= gap / 5:
        return None
    U, V = a.singular_vectors
    return max(_distance(_left_vectors(a.A, a.k), U), _distance(a.A.top(a.k)[1], V)) * gap / (4 * size)


@metric("subspace_shift_without_gap")
def subspace_shift_without_gap(a: Approximated) -> float | None:
    """The same over 4‖A − Ã‖_F/σ₁, which is no bound."""
    shift, sigma = subspace_shift(a), a.A.top(a.k)[0]
    return None if shift is None else shift * sigma[0] / (sigma[-1] - a.A.best_error(a.k, "spectral"))


@matrix_metric("factor_score_gap")
def factor_score_gap(d: Described) -> float:
    """The largest gap between the scores of A and of G or H, where A = GH with k rows in H if its rank is k."""
    H = d.A.tdot(fixed_gaussian(d.A.shape[0], d.k)).T
    G = d.A.dot(la.pinv(H))
    return max(score_gap(d.A.top(d.k)[1], svd(H.T)[0]), score_gap(_left_vectors(d.A, d.k), svd(G)[0]))


@matrix_metric("norm_score_gap")
def norm_score_gap(d: Described) -> float | None:
    """For a wide m × n matrix: the largest gap between a column's score and ‖a_j‖²/n, over ‖AAᵀ/n − I‖²_F."""
    (m, n), square = d.A.shape, np.square(d.A.scale)
    if m > n or not (defect := np.sum((square * d.A.gram / n - np.eye(m)) ** 2)):
        return None
    return float(np.abs(d.A.leverage(m) - square * d.A.norms2 / n).max() / defect)


def _left_vectors(A: Matrix, k: int) -> Array:
    return A.memo(("left vectors", k), lambda: range_basis(A, A.top(k)[1]))


def _distance(X: Array, Y: Array) -> float:
    """The least ‖X − YZ‖_F over orthogonal Z."""
    U, _, Vt = svd(Y.T @ X)
    return float(la.norm(X - Y @ (U @ Vt)))

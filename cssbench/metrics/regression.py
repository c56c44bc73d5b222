"""Metrics of sampled least squares. β̃ is the sampled solution, β̂ the exact one and β the truth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cssbench.linalg.basics import Array, svd
from cssbench.linalg.matrix import Matrix
from cssbench.methods.least_squares.solvers import Attempt, column_sizes, row_scores, solve_exactly
from cssbench.registry import Registry

metric = Registry("metric", fixed=1)


@dataclass(frozen=True)
class Regressed:
    """The solutions of several runs, each with its own noise and sketch, and the whole of the last run."""

    X: Matrix
    truth: Array
    solutions: Array
    y: Array
    last: Attempt

    @cached_property
    def factors(self) -> tuple[Array, Array, Array]:
        """An orthonormal basis U of X's range, X's nonzero singular values, and (UᵀX)⁺."""
        return self.X.memo("regression factors", lambda: _factors(self.X))

    @cached_property
    def exact(self) -> Array:
        U, _, inverse = self.factors
        return inverse @ (self.y @ U)

    @cached_property
    def best_residual(self) -> Array:
        return self.y - self.X.dot(self.exact)

    @cached_property
    def least(self) -> float:
        """The least squared residual."""
        return _square(self.best_residual)

    @cached_property
    def displacement(self) -> float:
        """‖X(β̂ − β̃)‖²."""
        return _square(self.X.dot(self.exact - self.last.coef))

    @cached_property
    def sketched(self) -> tuple[Array, Array]:
        """SU and S(y − Xβ̂), for the last sketch S."""
        return self.last.sketch.apply(self.factors[0], self.best_residual)


def _factors(X: Matrix) -> tuple[Array, Array, Array]:
    """Columns are equilibrated, so their units do not decide the rank."""
    A = X.dense()
    sizes = column_sizes(A)
    U, sigma, Vt = svd(A / sizes)
    rank = np.sum(sigma > X.cutoff * sigma[0])
    B = sigma[:rank, None] * Vt[:rank] * sizes
    if rank == len(sizes):
        inverse = Vt.T / sigma / sizes[:, None]
    else:
        inverse = np.array([solve_exactly(B, unit)[0] for unit in np.eye(rank)]).reshape(rank, len(sizes)).T
    # With its largest columns first, B gives up its small singular values too.
    return U[:, :rank], np.linalg.svd(B[:, np.argsort(-sizes)], compute_uv=False), inverse


def _square(x: Array) -> float:
    return float(x @ x)


@metric("residual_ratio")
def residual_ratio(r: Regressed) -> float:
    """‖y − Xβ̃‖² / ‖y − Xβ̂‖²."""
    return _square(r.y - r.X.dot(r.last.coef)) / r.least


@metric
def excess(r: Regressed) -> float:
    """ε, that ratio minus 1."""
    return residual_ratio(r) - 1


@metric("coefficient_excess")
def coefficient_excess(r: Regressed) -> float:
    """‖β̂ − β̃‖² σ²_min / ‖y − Xβ̂‖², which Wang's theorems bound by the same ε."""
    return _square(r.exact - r.last.coef) * r.factors[1][-1] ** 2 / r.least


@metric("condition_excess")
def condition_excess(r: Regressed) -> float:
    """‖β̂ − β̃‖² / (κ²(γ⁻² − 1)‖β̂‖²) with γ = ‖Xβ̂‖/‖y‖: the theorems' weaker form, also at most ε."""
    sigma = r.factors[1]
    slack = (sigma[0] / sigma[-1]) ** 2 * r.least / _square(r.X.dot(r.exact))
    return _square(r.exact - r.last.coef) / (slack * _square(r.exact))


@metric("lemma_defect")
def lemma_defect(r: Regressed) -> float:
    """The worst relative violation among the four statements of Wang's Lemma 1: rounding, if it holds."""
    sigma = r.factors[1]
    identity = abs(excess(r) - r.displacement / r.least) / (1 + r.displacement / r.least)
    coefficients = (_square(r.exact - r.last.coef) * sigma[-1] ** 2 - r.displacement) / r.least
    signal = 1 - sigma[0] ** 2 * _square(r.exact) / _square(r.X.dot(r.exact))  # the fourth, with γ = ‖Xβ̂‖/‖y‖
    if r.last.rank < len(sigma):  # the third statement supposes that SU has full rank
        return max(identity, coefficients, signal)
    SU, Sr = r.sketched
    bound = _square(Sr @ SU) / np.linalg.eigvalsh(SU.T @ SU)[0] ** 2
    return max(identity, coefficients, signal, (r.displacement - bound) / r.least)


@metric
def variance(r: Regressed) -> float | None:
    """The trace of the covariance of β̃ over the runs."""
    return float(r.solutions.var(axis=0, ddof=1).sum()) if len(r.solutions) > 1 else None


@metric("half_log_variance")
def half_log_variance(r: Regressed) -> float | None:
    """½ ln of that trace, which Yang et al. plot as the "log variance"."""
    trace = variance(r)
    return None if trace is None else 0.5 * float(np.log(trace))


@metric("squared_bias")
def squared_bias(r: Regressed) -> float:
    """‖mean β̃ − β‖² over the runs. For an unbiased method it is the variance over the number of runs."""
    return _square(r.solutions.mean(axis=0) - r.truth)


@metric
def coherence(r: Regressed) -> float:
    """μ, the largest leverage score of a row over the mean one."""
    return float(row_scores(r.X).max() / row_scores(r.X).mean())


@metric("uniform_sample_size")
def uniform_sample_size(r: Regressed) -> float:
    """1000 μd(ln d + 7): the c from which Wang's Theorem 3.2 holds."""
    d = r.X.shape[1]
    return 1000 * coherence(r) * d * (np.log(d) + 7)

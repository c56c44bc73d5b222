"""Metrics of a column selection. One that does not apply to the method is None."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cssbench.linalg.basics import Norm
from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors.base import Choice
from cssbench.metrics.evaluator import Evaluator, error_ratio
from cssbench.registry import Entry, Registry

metric = Registry("metric", fixed=1)

#: The failure probability δ in the sampling-dependent bound.
DELTA = 0.1


@dataclass(frozen=True)
class Selected:
    A: Matrix
    k: int
    choice: Choice
    method: Entry
    options: Mapping[str, Any]
    #: Gives ‖A − P_C A‖₂ where that is found along with the errors of other samples.
    shared_spectral_error: Callable[[], float] | None = None

    def error(self, norm: Norm) -> float:
        if norm == "spectral" and self.shared_spectral_error:
            return self.shared_spectral_error()
        return Evaluator(self.A).error(self.choice.indices, norm)

    def ratio(self, norm: Norm, rank: int | None = None) -> float:
        if norm == "spectral" and rank is None and self.shared_spectral_error:
            return error_ratio(self.A, self.shared_spectral_error() / self.A.scale, self.k, norm)
        return Evaluator(self.A).ratio(self.choice.indices, self.k, norm, rank=rank)


@metric("spectral_ratio")
def spectral_ratio(s: Selected) -> float:
    """‖A − P_C A‖₂ / ‖A − A_k‖₂."""
    return s.ratio("spectral")


@metric("frobenius_ratio")
def frobenius_ratio(s: Selected) -> float:
    """‖A − P_C A‖_F / ‖A − A_k‖_F."""
    return s.ratio("frobenius")


@metric("rank_k_spectral_ratio")
def rank_k_spectral_ratio(s: Selected) -> float:
    """The spectral ratio of the rank-k approximation Q(QᵀA)_k."""
    return s.ratio("spectral", s.k)


@metric("rank_k_frobenius_ratio")
def rank_k_frobenius_ratio(s: Selected) -> float:
    """The Frobenius ratio of the rank-k approximation Q(QᵀA)_k."""
    return s.ratio("frobenius", s.k)


@metric("empty_spectral_ratio")
def empty_spectral_ratio(s: Selected) -> float:
    """‖A‖₂ / ‖A − A_k‖₂: the ratio of choosing no column, which a bound must exclude to say anything."""
    return error_ratio(s.A, s.A.best_error(0, "spectral"), s.k, "spectral")


@metric("empty_frobenius_ratio")
def empty_frobenius_ratio(s: Selected) -> float:
    """‖A‖_F / ‖A − A_k‖_F: the same in the Frobenius norm."""
    return error_ratio(s.A, s.A.norm("frobenius"), s.k, "frobenius")


@metric("spectral_error")
def spectral_error(s: Selected) -> float:
    """‖A − P_C A‖₂."""
    return s.error("spectral")


@metric("frobenius_error")
def frobenius_error(s: Selected) -> float:
    """‖A − P_C A‖_F."""
    return s.error("frobenius")


@metric
def captured(s: Selected) -> float:
    """The share of ‖A‖²_F that the columns reconstruct."""
    return Evaluator(s.A).captured(s.choice.indices)


@metric("distinct_columns")
def distinct_columns(s: Selected) -> float:
    """How many different columns were taken."""
    return len(s.choice.indices)


def _proven(s: Selected, norm: Norm) -> float | None:
    if norm not in s.method.bounds:
        return None
    bound = s.method.bounds[norm]
    named = list(inspect.signature(bound).parameters)[2:]
    options = {name: value for name, value in {**s.method.defaults, **s.options}.items() if name in named}
    with np.errstate(over="ignore", invalid="ignore"):
        return float(np.fmax(bound(s.k, s.A.shape[1], **options), 1.0))  # ∞ · 0 at k = n


@metric("spectral_bound")
def spectral_bound(s: Selected) -> float | None:
    """The method's proven bound on the spectral ratio."""
    return _proven(s, "spectral")


@metric("frobenius_bound")
def frobenius_bound(s: Selected) -> float | None:
    """The method's proven bound on the Frobenius ratio."""
    return _proven(s, "frobenius")


def _worst(s: Selected, power: float) -> float | None:
    """max (s*_i)^power / s_i, for the leverage scores s* and the distribution s scaled to the same sum."""
    if s.choice.probabilities is None:
        return None
    scores = s.A.leverage(s.k)
    with np.errstate(divide="ignore"):
        return float(np.max(scores[scores > 0] ** power / (scores.sum() * s.choice.probabilities[scores > 0])))


@metric("c_s")
def c_s(s: Selected) -> float | None:
    """c(s) = max s*_i / s_i of Yang et al., which leverage sampling minimises."""
    return _worst(s, 1)


@metric("q_s")
def q_s(s: Selected) -> float | None:
    """q(s) = max √s*_i / s_i of Yang et al., which square-root sampling minimises."""
    return _worst(s, 0.5)


@metric("sampling_bound")
def sampling_bound(s: Selected) -> float | None:
    """The bound of Yang et al.'s Theorem 1 on the spectral ratio, for δ = 0.1."""
    c, q, size = c_s(s), q_s(s), s.options.get("c")
    if c is None or q is None or size is None:
        return None
    rank = min(s.A.shape)  # an upper bound on the rank, with which the theorem holds all the more
    rate = s.k * np.log(rank / DELTA) / size
    return float(1 + 3 * (np.sqrt(c * max(rank + 1 - s.k, 0) * rate) + q * rate))


@metric("sampling_bound_probability")
def sampling_bound_probability(s: Selected) -> float | None:
    """The probability with which that bound is proven: 1 − δ − 2k exp(−ℓ/(8k c(s))), or 0."""
    c, size = c_s(s), s.options.get("c")
    return None if c is None or size is None else max(0.0, 1 - DELTA - 2 * s.k * np.exp(-size / (8 * s.k * c)))


def _adaptive_rounds(s: Selected) -> int | None:
    options = {**s.method.defaults, **s.options}
    return options.get("rounds") if options.get("c") and not options.get("at_once") else None


@metric("adaptive_error")
def adaptive_error(s: Selected) -> float | None:
    """‖A − (CC⁺A)_tk‖²_F / ‖A − A_k‖²_F after t rounds, whose mean ``adaptive_bound`` bounds."""
    t = _adaptive_rounds(s)
    return None if t is None else s.ratio("frobenius", t * s.k) ** 2


@metric("adaptive_bound")
def adaptive_bound(s: Selected) -> float | None:
    """The bound of Paul et al.'s Theorem 1 with ε = 2k/c, over ‖A − A_k‖²_F."""
    t = _adaptive_rounds(s)
    if t is None:
        return None
    epsilon = 2 * s.k / s.options["c"]
    tails = [error_ratio(s.A, s.A.best_error(i * s.k, "frobenius"), s.k, "frobenius") ** 2 for i in range(1, t + 1)]
    return (1 + epsilon) * tails[-1] + epsilon * sum((1 + epsilon) ** (t - i) * tails[i - 1] for i in range(1, t))

"""Selectors that draw columns independently from one distribution."""

from dataclasses import dataclass, field
from typing import Annotated, TypeAlias

import numpy as np
from annotated_types import Ge, Interval

from cssbench.linalg import sampling
from cssbench.linalg.basics import Array, Indices, Rng
from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors.base import Choice, selector
from cssbench.registry import Count

Gamma: TypeAlias = Annotated[float, Ge(1)]
Weight: TypeAlias = Annotated[float, Interval(ge=0, le=1)]

YANG = "Yang, Zhang, Jin and Zhu 2015"


@dataclass(frozen=True)
class Sample(Choice):
    """Independent draws. ``indices`` will lose its repeats, so ``draws`` keeps them."""

    draws: Indices = field(kw_only=True)


def _sample(weights: Array, k: int, c: int | None, rng: Rng) -> Choice:
    """c draws with replacement, as in the papers; without c, k draws without."""
    p = sampling.normalised(weights)
    if c is None:
        return Choice(sampling.random_order(p, rng)[:k], probabilities=p)
    draws = sampling.draw(p, c, rng)
    return Sample(draws, probabilities=p, draws=draws)


@selector(aliases=["U"])
def uniform(A: Matrix, k: int, rng: Rng, c: Count | None = None) -> Choice:
    """Sample uniformly."""
    return _sample(np.ones(A.shape[1]), k, c, rng)


@selector(aliases=["L"], citation="Drineas, Mahoney and Muthukrishnan 2008")
def leverage(A: Matrix, k: int, rng: Rng, c: Count | None = None) -> Choice:
    """Sample by the rank-k leverage scores."""
    return _sample(A.leverage(k), k, c, rng)


@selector(aliases=["sqL"], citation=YANG)
def sqrt_leverage(A: Matrix, k: int, rng: Rng, c: Count | None = None) -> Choice:
    """Sample by the square roots of the leverage scores."""
    return _sample(np.sqrt(A.leverage(k)), k, c, rng)


@selector(aliases=["Opt"], citation=YANG)
def optimized(A: Matrix, k: int, rng: Rng, c: Count | None = None, gamma: Gamma = 2) -> Choice:
    """Sample between leverage (γ = 1) and its square root (γ = ∞), minimising the error bound."""
    return _sample(A.memo(("optimized", k, gamma), lambda: sampling.optimized(A.leverage(k), gamma)), k, c, rng)


@selector(aliases=["LU"], citation="Ma, Mahoney and Yu 2014")
def mixed(A: Matrix, k: int, rng: Rng, c: Count | None = None, weight: Weight = 0.5) -> Choice:
    """Sample by a mixture: ``weight`` of leverage and the rest uniform."""
    return _sample(sampling.mixture(A.leverage(k), weight), k, c, rng)


@selector(citation="Frieze, Kannan and Vempala 2004")
def norm(A: Matrix, k: int, rng: Rng, c: Count | None = None) -> Choice:
    """Sample by the squared column norms."""
    return _sample(A.norms2, k, c, rng)

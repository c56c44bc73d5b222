"""Adaptive sampling: a loop that boosts any selector (Paul, Magdon-Ismail and Drineas 2015, Algorithm 1)."""

from typing import Literal

import numpy as np

from cssbench.linalg.basics import Indices, Rng, distinct
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.linalg.projection import best_subspace, column_basis
from cssbench.methods.selectors.base import SelectorName, propose, selector
from cssbench.registry import Count


@selector(
    aliases={
        "ADP-AE": {"base": "norm", "residual": "full"},
        "ADP-LVG": {"base": "leverage"},
        "ADP-Nopt": {"base": "near-optimal"},
        "SEQ-Nopt": {"base": "near-optimal", "at_once": True},
    },
    citation="Paul, Magdon-Ismail and Drineas 2015",
    guarantee="their Theorem 1: see the metric adaptive_bound",
    paired=("rounds", "base", "residual", "first", "at_once"),
)
def adaptive(
    A: Matrix,
    k: int,
    rng: Rng,
    c: Count | None = None,
    rounds: Count = 2,
    base: SelectorName = "near-optimal",
    residual: Literal["truncated", "full"] = "truncated",
    first: SelectorName | None = None,
    at_once: bool = False,
) -> Indices:
    """Rounds of c columns, each chosen by ``base`` from the residual of those before.

    After t rounds the residual is A − (CC⁺A)_tk, or A − CC⁺A if ``full``; it is never formed. The
    first round uses ``first`` if given. A base without a sample size takes c columns as its k.
    ``at_once`` is the baseline that takes the columns of all rounds in one.
    """
    size, seed = c or 2 * k + 2, int(rng.integers(2**63))
    size, rounds = (size * rounds, 1) if at_once else (size, rounds)

    def extended(J: Indices, done: int, name: str) -> Indices:
        E = A
        if done:
            Q = column_basis(A, J)
            E = Residual(A, Q if residual == "full" else best_subspace(A, Q, done * k))
        if E.is_negligible:
            return J
        method, stream = selector[name], np.random.default_rng([seed, done])
        sized = "c" in method.options and not method.always_k
        new = propose(E, k if sized else min(size, A.shape[1]), method, stream, {"c": size} if sized else {})
        return distinct(np.concatenate([J, new.indices]))

    # A run of t rounds begins with the run of t − 1, so a grid over the rounds pays for each once.
    J = np.empty(0, dtype=np.intp)
    for done in range(rounds):
        name = base if done else first or base
        key = ("adaptive", seed, k, size, name, done and residual, done, J.tobytes())
        J = A.recent(key, lambda: extended(J, done, name))  # noqa: B023  (called at once)
    return J

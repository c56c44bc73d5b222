"""Adaptive sampling: a loop that boosts any selector (Paul, Magdon-Ismail and Drineas 2015, Algorithm 1)."""

from typing import Literal

import numpy as np

from cssbench.linalg.basics import Array, Indices, Rng, distinct
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.projection import best_subspace, column_basis
from cssbench.methods.selectors.base import SelectorName, propose, selector
from cssbench.methods.selectors.dual_set import Remainder
from cssbench.registry import Count


def removed_subspace(A: Matrix, J: Indices, rank: int, residual: str) -> Array:
    """An orthonormal basis of what the next round no longer sees: the range of (CC⁺A)_rank, or of C if ``full``."""
    Q = column_basis(A, J)
    return Q if residual == "full" else best_subspace(A, Q, rank)


@selector(
    aliases={
        "ADP-AE": {"base": "norm", "residual": "full"},
        "ADP-LVG": {"base": "leverage"},
        "ADP-Nopt": {"base": "near-optimal"},
        "SEQ-Nopt": {"base": "near-optimal", "at_once": True},
    },
    citation="Paul, Magdon-Ismail and Drineas 2015",
    guarantee="their Theorem 1: see the metric adaptive_bound",
    paired=("rounds", "base", "residual", "first", "at_once", "avoid"),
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
    avoid: Literal["all-rounds", "this-round"] = "all-rounds",
) -> Indices:
    """Rounds of c columns, each chosen by ``base`` from the residual of those before.

    After t rounds the residual is A − (CC⁺A)_tk, or A − CC⁺A if ``full``; it is never formed. The
    first round uses ``first`` if given. A base without a sample size takes c columns as its k.
    ``at_once`` is the baseline that takes the columns of all rounds in one.

    A dual set prefers columns that are "not already selected" (the paper's footnote 3). If it is to
    ``avoid`` only those of ``this-round``, it takes earlier ones again, and fewer columns come back.
    """
    size, seed = c or 2 * k + 2, int(rng.integers(2**63))
    size, rounds = (size * rounds, 1) if at_once else (size, rounds)

    def extended(J: Indices, done: int, name: str) -> Indices:
        E = A
        if done:
            E = Remainder(A, removed_subspace(A, J, done * k, residual), list(J) if avoid == "all-rounds" else [])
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
        key = ("adaptive", seed, k, size, name, done and (residual, avoid), done, J.tobytes())
        J = A.recent(key, lambda: extended(J, done, name))  # noqa: B023  (called at once)
    return J

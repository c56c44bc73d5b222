"""Searching under limits: greedy with a look ahead, a descent by allowed moves, and rounds that ruin and rebuild.

A budget or overlapping quotas can bar every single exchange, so each round drops a few units, grows the set again
by another measure of worth, and descends from there.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from cssbench.linalg.basics import TIE, Array, Indices, Rng, first_max
from cssbench.search.groups import GroupTableau
from cssbench.search.limits import Limits, Lookahead
from cssbench.search.problem import Problem
from cssbench.search.tableau import Tableau
from cssbench.search.watching import report

Prices: TypeAlias = Tableau | GroupTableau

#: Rounds at an effort of 1, and the most units that one drops.
ROUNDS, RUINED = 60, 4

#: The next round starts from a set that is at most this share worse than the best.
WANDER = 0.02


@dataclass(frozen=True, eq=False)
class Limited:
    """A problem whose units are ``members``, as candidates. ``costs`` are the units', if there is a budget."""

    problem: Problem
    members: Sequence[Indices]
    limits: Limits
    costs: Array | None = None

    def candidates(self, units: Indices) -> Indices:
        return np.concatenate([np.empty(0, np.intp), *(self.members[u] for u in units)])

    def best(self, sets: Sequence[Indices]) -> Indices:
        """The set of least error, judged without Gram matrices."""
        return sets[first_max(-np.array([self.problem.error2(self.candidates(units)) for units in sets]))]

    def worth(self, gains: Array, power: float) -> Array:
        """Gain for its cost, to some power. What is free comes first."""
        if self.costs is None or not self.costs.any():
            return gains
        return gains / np.maximum(self.costs / self.costs.max(), 1e-30) ** power


def greedy(task: Limited) -> Indices:
    """Add the best unit that leaves a way to meet the limits. Under a budget, by gain and by gain for its cost."""
    prices = _prices(task)
    return task.best([_greedy(task, prices, power) for power in _powers(task)])


def search(task: Limited, rounds: int) -> Indices:
    """The best set of so many rounds. No allowed addition or exchange improves it."""
    prices, rng = _prices(task), np.random.default_rng(0)
    starts = [_greedy(task, prices, power) for power in _powers(task)]
    if any(len(start) > len(_independent(prices, start)) for start in starts):
        prices = GroupTableau(task.problem, task.members)  # the limits force columns that add nothing
    found = []
    for start in starts:
        prices.reset(start)
        found.append(_descend(task, prices))
    current = best = task.best(found)
    prices.reset(best)
    record = prices.error2
    for done in range(rounds if len(best) else 0):
        if _rebuilt(task, prices, current, rng):
            reached = _descend(task, prices)
            if prices.error2 < record - _margin(prices):
                best, record = reached, prices.error2
            current = reached if prices.error2 <= (1 + WANDER) * record else current
        report("rounds", done + 1, rounds, task.problem.columns[task.candidates(best)])
    return task.best([best, *found, *starts])


def _prices(task: Limited) -> Prices:
    singles = all(own.tolist() == [u] for u, own in enumerate(task.members))
    return Tableau(task.problem) if singles else GroupTableau(task.problem, task.members)


def _powers(task: Limited) -> tuple[float, ...]:
    return (0,) if task.costs is None else (1, 0)


def _independent(prices: Prices, units: Indices) -> Indices:
    prices.reset(units[:0])
    for j in units.tolist():
        if prices.add_gains()[j] > -np.inf:
            prices.add(j)
    return prices.chosen


def _greedy(task: Limited, prices: Prices, power: float) -> Indices:
    ahead = Lookahead(task.limits)
    prices.reset(np.empty(0, np.intp))
    while True:
        gains = prices.add_gains()
        useful = np.flatnonzero(task.limits.have_room(prices.chosen) & (gains > _margin(prices)))
        ranked = useful[np.argsort(-task.worth(gains, power)[useful], kind="stable")]
        if (j := ahead.first(prices.chosen, ranked)) is None:
            rest = [] if task.limits.hold(prices.chosen) else [u for u in ahead.witness if u not in prices.chosen]
            return np.array([*prices.chosen, *rest], dtype=np.intp)
        prices.add(j)


def _descend(task: Limited, prices: Prices) -> Indices:
    """Make the best allowed addition or exchange for as long as it gains."""
    seen = set()
    while (key := frozenset(prices.chosen.tolist())) not in seen:  # rounding could lead in a circle
        seen.add(key)
        gains = np.where(task.limits.have_room(prices.chosen), prices.add_gains(), -np.inf)[None]
        if len(prices.chosen):
            exchanges = np.where(task.limits.exchanges(prices.chosen), prices.exchange_gains(), -np.inf)
            gains = np.vstack([gains, exchanges])
        i, j = divmod(first_max(gains.ravel()), gains.shape[1])
        if gains[i, j] > _margin(prices):
            prices.exchange(i - 1, j) if i else prices.add(j)
    return prices.chosen


def _rebuilt(task: Limited, prices: Prices, units: Indices, rng: Rng) -> bool:
    """Drop a few units and grow without them, first where a lower limit is unmet. Whether the limits then hold."""
    limits, order = task.limits, rng.permutation(units)
    dropped, power = order[: rng.integers(1, RUINED + 1)], rng.uniform(0, 1.5)
    prices.reset(order[len(dropped) :])
    while True:
        gains = prices.add_gains()
        unmet = limits.used(prices.chosen) < limits.low
        allowed = limits.have_room(prices.chosen) & (gains > (-np.inf if unmet.any() else _margin(prices)))
        if unmet.any():
            allowed &= limits.W[np.flatnonzero(unmet)[-1]] > 0
        if not allowed.any():
            return limits.hold(prices.chosen)
        worth = task.worth(np.maximum(gains, 0), power) * rng.lognormal(0, 0.2, len(gains))
        worth[dropped] = 0
        prices.add(first_max(np.where(allowed, worth, -np.inf)))


def _margin(prices: Prices) -> float:
    return TIE * abs(prices.error2) + 10 * prices.noise()


def rounds_for(effort: float) -> int:
    return math.ceil(ROUNDS * effort)

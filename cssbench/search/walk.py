"""Searches that move by a tableau's prices: greedy growth, and a tabu walk (Glover 1989) over exchanges."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from cssbench.linalg.basics import TIE, Array, Indices, Rng, first_max
from cssbench.search.tableau import Tableau
from cssbench.search.watching import report

#: Given the chosen candidates, a mask of the allowed moves, which broadcasts to the table of their gains.
Allowed: TypeAlias = Callable[[Indices], Array]

#: A tableau is computed afresh after this many moves.
REFRESH = 100


def grow(tableau: Tableau, k: int, allowed: Allowed | None = None) -> Tableau:
    """Add the best allowed candidate until there are k, or none is useful."""
    while len(tableau.chosen) < k:
        gains = _masked(tableau.add_gains(), tableau, allowed)
        if gains[j := first_max(gains)] == -np.inf:
            break
        tableau.add(j)
        report("greedy", len(tableau.chosen), k)
    return tableau


def walk(tableau: Tableau, steps: int, rng: Rng, allowed: Allowed | None = None) -> Indices:
    """Always make the best allowed exchange, even a losing one, and return the best set that was met.

    A column that left may not return for a while, nor may one that came leave, unless that sets a record.
    """
    k, n = tableau.X.shape
    best, least = tableau.chosen, tableau.error2
    may_enter, may_leave = np.zeros(n, int), np.zeros(k, int)  # from which step on
    longest = max(1, min(3 * k, (n - k) // 2))
    for step in range(steps):
        gains = _masked(tableau.exchange_gains(), tableau, allowed)
        record = (1 - TIE) * least - tableau.noise()
        i, j = _best_move(gains)
        if gains[i, j] == -np.inf:
            break
        if tableau.error2 - gains[i, j] >= record:
            gains[may_leave > step] = gains[:, may_enter > step] = -np.inf
            i, j = _best_move(gains)
            if gains[i, j] == -np.inf:
                continue
        may_enter[tableau.chosen[i]] = step + 1 + rng.integers(-(-longest // 3), longest + 1)
        may_leave[i] = step + 1 + rng.integers(k // 3 + 1)
        tableau.exchange(i, j)
        if (step + 1) % REFRESH == 0:
            tableau.reset(tableau.chosen)
        if tableau.error2 < record:
            best, least = tableau.chosen, tableau.error2
        report("exchanges", step + 1, steps, tableau.problem.columns[best])
    return best


def _masked(gains: Array, tableau: Tableau, allowed: Allowed | None) -> Array:
    return gains if allowed is None else np.where(allowed(tableau.chosen), gains, -np.inf)


def _best_move(gains: Array) -> tuple[int, int]:
    return divmod(first_max(gains.ravel()), gains.shape[1])

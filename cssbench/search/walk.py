"""Searches that move by a tableau's prices: greedy growth, and a tabu walk (Glover 1989) over exchanges."""

import itertools
import math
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


def descend(tableau: Tableau, allowed: Allowed | None = None) -> Tableau:
    """Make the best allowed exchange for as long as it gains."""
    for step in itertools.count(1):
        i, j, gain = _best_move(_masked(tableau.exchange_gains(), tableau, allowed))
        if not gain > _margin(tableau):
            break
        tableau.exchange(i, j)
        if step % REFRESH == 0:
            tableau.reset(tableau.chosen)
    return tableau


def walk(tableau: Tableau, steps: int, rng: Rng, allowed: Allowed | None = None) -> Indices:
    """Always make the best allowed exchange, even a losing one, and return the best set that was met.

    A column that left may not return for a while, nor may one that came leave, unless that sets a record.
    """
    k, n = tableau.X.shape
    best, record = tableau.chosen, tableau.error2 - _margin(tableau)
    longest = max(1, min(int(P['ten'] * k), (n - k) // 2))
    away, stay = rng.integers(-(-longest // 3), longest + 1, steps), rng.integers(k // P['stay'] + 1, size=steps)
    barred, held = np.full(n, -1), np.full(k, -1)  # up to which step
    for step in range(steps):
        gains = _masked(tableau.exchange_gains(), tableau, allowed)
        i, j, gain = _best_move(gains)
        if tableau.error2 - gain >= record and (held[i] >= step or barred[j] >= step):
            gains[held >= step] = gains[:, (barred >= step).nonzero()[0]] = -np.inf
            i, j, gain = _best_move(gains)
        if not math.isfinite(gain):
            continue
        barred[tableau.chosen[i]], held[i] = step + away[step], step + stay[step]
        tableau.exchange(i, j)
        if (step + 1) % REFRESH == 0:
            tableau.reset(tableau.chosen)
        if tableau.error2 < record:
            best, record = tableau.chosen, tableau.error2 - _margin(tableau)
    return best


def _masked(gains: Array, tableau: Tableau, allowed: Allowed | None) -> Array:
    return gains if allowed is None else np.where(allowed(tableau.chosen), gains, -np.inf)


def _best_move(gains: Array) -> tuple[int, int, float]:
    i, j = divmod(first_max(gains.ravel()), gains.shape[1])
    return i, j, float(gains[i, j])


def _margin(tableau: Tableau) -> float:
    """The least gain that is neither a tie nor rounding."""
    return TIE * abs(tableau.error2) + 10 * tableau.noise()
P=dict(ten=3,stay=3)

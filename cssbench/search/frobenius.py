"""The whole search in the Frobenius norm: quick steps where Gram matrices can be trusted, careful ones elsewhere."""

import math
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from cssbench.linalg.basics import Indices, first_max
from cssbench.search import careful
from cssbench.search.data import Data, scoring_cost
from cssbench.search.problem import Problem
from cssbench.search.tableau import TRUSTED, Tableau
from cssbench.search.walk import descend, tour
from cssbench.search.watching import report, watching

#: While their rounding is below this share of the squared error, Gram matrices still guide a walk.
USABLE = 1e-3

#: Where one more column would remove this share of the squared error, the start matters more than the walk.
STEEP = 0.08

#: A step of the walk is worth about this many multiplications in a product of matrices.
STEP_COST = 2.5e7

#: Careful swaps settle long before this many sweeps.
SWEEPS = 100


def greedy_columns(data: Data, k: int) -> Indices:
    """Add the column that lowers the error most, k times."""
    return data.columns[careful.greedy(data, k).chosen]


def swap_columns(data: Data, k: int, sweeps: int = SWEEPS) -> Indices:
    """Greedy, then exchanges until none gains, but at most ``sweeps`` for each column."""
    first = careful.greedy(data, k)
    report("exchanges", 0, 1, data.columns[first.chosen])
    return data.columns[_descended(first, _tableau(data, first.chosen, TRUSTED), k, sweeps)]


def best_columns(
    data: Data, k: int, effort: float = 1, starts: Iterable[Indices] = (), rivals: Iterable[Indices] = ()
) -> Indices:
    """The best k columns that a search of this effort finds; fewer if the rank is lower.

    They are no worse than swap's, nor than the ``rivals``. Further ``starts`` are read only where greedy is a
    poor guide, so they may be lazy. Both are sets of independent candidates.
    """
    first = careful.greedy(data, k)
    report("exchanges", 0, 1, data.columns[first.chosen])
    tableau = _tableau(data, first.chosen, TRUSTED)
    is_steep = tableau is None or tableau.add_gains().max() > STEEP * tableau.error2
    swapped = _descended(first, tableau, k, SWEEPS)
    if len(first.chosen) < k or k == len(data.columns):
        return data.columns[swapped]
    if is_steep:
        best = _least(data, [swapped, *(_settled(data, k, S) for S in (*rivals, *starts))])
    else:
        best = _least(data, [swapped, *(S for S in rivals if not _is_surely_worse(data, S, tableau))])
    if tableau is None or set(best) != set(tableau.chosen):
        tableau = _tableau(data, best, USABLE) if len(best) == k else None
    if tableau:
        start, was_trusted = tableau.error2, tableau.is_trusted
        tableau = _toured(tableau, _steps(data, k, effort))
        if tableau:
            is_clear = was_trusted and tableau.is_trusted and tableau.error2 < (1 - 100 * TRUSTED) * start
            best = tableau.chosen if is_clear else _least(data, [best, tableau.chosen])
    elif effort > 1:
        best = _shaken(data, k, best, math.ceil(3 * (effort - 1)))
    if tableau is None or set(best) != set(tableau.chosen):
        tableau = _tableau(data, best, TRUSTED)
    is_settled = tableau and tableau.is_trusted and not len(tableau.unresolved())
    return data.columns[best if is_settled else _swapped(data, k, best)]


def _is_surely_worse(data: Data, S: Indices, tableau: Tableau | None) -> bool:
    """Whether Gram matrices settle it, which spares two products with the data."""
    own = _tableau(data.part(S), np.arange(len(S)), TRUSTED)
    return bool(tableau and own and tableau.is_trusted and own.error2 > (1 + 100 * TRUSTED) * tableau.error2)


def _toured(tableau: Tableau, steps: int) -> Tableau | None:
    """None if the walk met a set that only Gram matrices take for dependent."""
    with suppress(np.linalg.LinAlgError):
        return tour(tableau, steps)
    return None


def _steps(data: Data, k: int, effort: float) -> int:
    """Four steps to a column, and up to twice that where they are cheap beside scoring every column."""
    return math.ceil(effort * min(max(4 * k, scoring_cost(data.A) / STEP_COST), 8 * k))


def _tableau(data: Problem, S: Indices, share: float) -> Tableau | None:
    """The tableau of S, if its rounding is below this share of the squared error."""
    with suppress(np.linalg.LinAlgError):
        tableau = Tableau(data, S)
        return tableau if tableau.noise() < share * tableau.error2 else None
    return None


def _descended(first: careful.Span, tableau: Tableau | None, k: int, sweeps: int) -> Indices:
    """Greedy's set after the best exchanges, by its tableau as far as that sees, and else carefully."""
    if tableau is None or len(first.chosen) < k:
        return careful.swap(first, sweeps).chosen
    found = descend(tableau, sweeps * k).chosen
    return careful.swap(careful.greedy(first.data, k, found), sweeps).chosen if len(tableau.unresolved()) else found


def _swapped(data: Data, k: int, start: Indices) -> Indices:
    return careful.swap(careful.greedy(data, k, start), SWEEPS).chosen


def _settled(data: Data, k: int, start: Indices) -> Indices:
    """The start, made up to k columns that no exchange improves."""
    tableau = _tableau(data, start, TRUSTED) if len(start) == k else None
    return descend(tableau).chosen if tableau else _swapped(data, k, start)


def _shaken(data: Data, k: int, best: Indices, rounds: int) -> Indices:
    """In place of a walk: force random candidates into the best set, settle it carefully, and keep the better."""
    rng = np.random.default_rng(0)
    for done in range(rounds):
        report("restarts", done, rounds, data.columns[best])
        new = rng.choice(len(data.columns), 1 + k // 4, replace=False)
        start = np.concatenate([new, rng.permutation(best)])[:k]
        with watching(None):
            best = _least(data, [best, _swapped(data, k, start)])
    return best


def _least(data: Data, sets: list[Indices]) -> Indices:
    if all(set(S) == set(sets[0]) for S in sets):
        return sets[0]
    return sets[first_max(-np.array([data.error2(S) for S in sets]))]

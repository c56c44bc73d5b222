"""The whole search in the Frobenius norm: quick steps where Gram matrices can be trusted, careful ones elsewhere."""

import math
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from cssbench.linalg.basics import Indices, first_max
from cssbench.search import careful
from cssbench.search.data import Data, scoring_cost
from cssbench.search.tableau import Tableau
from cssbench.search.walk import descend, tour
from cssbench.search.watching import report, watching

#: Gram matrices are trusted while their rounding is below this share of the squared error.
TRUSTED = 1e-9

#: Up to this share they still guide a walk, and careful swaps finish it.
USABLE = 1e-3

#: Where one more column would remove this share of the squared error, the start matters more than the walk.
STEEP = 0.08

#: A step of the walk is worth about this many multiplications in a product of matrices.
STEP_COST = 2e7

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
    swapped = _descended(first, tableau and tableau.copy(), k, SWEEPS)
    if len(first.chosen) < k or k == len(data.columns):
        return data.columns[swapped]
    steps = _steps(data, k, effort)
    sets = [swapped, *(_settled(data, k, S) for S in (*rivals, *starts))] if is_steep else [first.chosen, *rivals]
    best = _least(data, sets)
    if tableau is None or not np.array_equal(best, first.chosen):
        tableau = _tableau(data, best, USABLE) if len(best) == k else None
    if tableau:
        tableau = _toured(tableau, steps)
        best = _least(data, [best, tableau.chosen]) if tableau else best
    elif effort > 1:
        best = _shaken(data, k, best, math.ceil(3 * (effort - 1)))
    best = _least(data, [best, swapped])
    if tableau is None or set(best) != set(tableau.chosen):
        tableau = _tableau(data, best, TRUSTED)
    is_settled = tableau and tableau.noise() < TRUSTED * tableau.error2 and not len(tableau.unresolved())
    return data.columns[best if is_settled else _swapped(data, k, best)]


def _toured(tableau: Tableau, steps: int) -> Tableau | None:
    """None if the walk met a set that only Gram matrices take for dependent."""
    with suppress(np.linalg.LinAlgError):
        return tour(tableau, steps)
    return None


def _steps(data: Data, k: int, effort: float) -> int:
    """Five steps to a column, and up to twice that where they are cheap beside scoring every column."""
    return math.ceil(effort * min(max(5 * k, scoring_cost(data.A) / STEP_COST), 10 * k))


def _tableau(data: Data, S: Indices, share: float) -> Tableau | None:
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
    return sets[first_max(-np.array([data.error2(S) for S in sets]))]

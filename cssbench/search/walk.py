"""Searches that move by a tableau's prices: a descent, and a tabu walk (Glover 1989) over exchanges."""

import itertools
import math

import numpy as np

from cssbench.linalg.basics import TIE, Array, Indices, Rng
from cssbench.search.problem import Part, Problem
from cssbench.search.tableau import Tableau
from cssbench.search.watching import report

#: A round of a tour walks among the chosen columns and this many others.
WORKING = 160

#: A round takes this many steps, or k if that is more, and longer ones follow those that set no record.
ROUND = 30

#: After this many rounds without a record, a tour goes back to its best set.
PATIENCE = 16

#: A tableau is computed afresh after this many moves.
REFRESH = 100


def descend(tableau: Tableau, most: float = math.inf) -> Tableau:
    """Make the best exchange for as long as it gains, but at ``most`` so many."""
    for step in itertools.count(1):
        i, j, gain = _best_move(tableau.exchange_gains())
        if step > most or not gain > _margin(tableau):
            break
        tableau.exchange(i, j)
        if step % REFRESH == 0:
            tableau.reset(tableau.chosen)
    return tableau


def walk(tableau: Tableau, steps: int, rng: Rng, hold: int, bar: int) -> Indices:
    """Always make the best exchange, even a losing one, and return the best set that was met.

    A column that left may not return for up to ``bar`` steps, nor one that came leave for up to ``hold``,
    unless that sets a record.
    """
    k, n = tableau.X.shape
    best, record = tableau.chosen, tableau.error2 - _margin(tableau)
    longest = max(1, min(bar, (n - k) // 2))
    away, stay = rng.integers(-(-longest // 3), longest + 1, steps), rng.integers(hold + 1, size=steps)
    barred, held = np.full(n, -1), np.full(k, -1)  # up to which step
    for step in range(steps):
        gains = tableau.exchange_gains()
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


def tour(whole: Tableau, steps: int) -> Tableau:
    """A long walk in rounds, each among the candidates that look best as it begins. No exchange improves the result.

    The longer a record stands, the longer columns are held and barred, which drives the walk further afield.
    """
    problem, start, rng = whole.problem, whole.chosen, np.random.default_rng(0)
    k = len(start)
    if len(everything := np.arange(len(problem.columns))) <= 2 * _working_size(k):
        whole.problem = problem = problem.part(everything)  # the same rows, from a table
    best, least, done, idle = start, whole.error2, 0, 0
    while done < steps:
        report("exchanges", done, steps, problem.columns[best])
        reach = 1 + min(idle // 2, 3)
        length = min(max(ROUND, k) * reach, steps - done)
        J, part = _working_set(whole)
        found = J[walk(part, length, rng, hold=min(math.ceil(k / 5) + idle, k // 3), bar=reach * k // 2)]
        done, idle = done + length, idle + 1
        if set(found) != set(best) and (error2 := _error2(part.problem, J, found)) < (1 - TIE) * least:
            best, least, idle = found, error2, 0
        whole.reset(best if done == steps or idle % PATIENCE == PATIENCE - 1 else J[part.chosen])
    report("exchanges", steps, steps, problem.columns[descend(whole).chosen])
    return whole


def _error2(part: Problem, J: Indices, S: Indices) -> float:
    """The squared error of some of a part's candidates J: afresh from its Gram matrices, if they can be trusted."""
    S = np.searchsorted(J, S)
    own = Tableau(Part(part, S), np.arange(len(S)))
    return own.error2 if own.is_trusted else part.error2(S)


def _working_size(k: int) -> int:
    return k + max(WORKING, 2 * k)


def _working_set(whole: Tableau) -> tuple[Indices, Tableau]:
    """The chosen candidates and those with the best exchanges, and a tableau that has no others."""
    k, n = whole.X.shape
    if n <= 2 * (size := _working_size(k)):
        return np.arange(n), whole
    promise = whole.exchange_gains().max(axis=0)
    promise[whole.chosen] = np.inf
    J = np.sort(np.argsort(-promise, kind="stable")[:size])
    return J, Tableau(whole.problem.part(J), np.searchsorted(J, whole.chosen))


def _best_move(gains: Array) -> tuple[int, int, float]:
    """The place, the candidate and the gain of ``first_max``, which only what precedes the maximum can change."""
    flat = gains.ravel()
    first = int(flat.argmax())
    if math.isfinite(gain := float(flat[first])):
        first = int((flat[: first + 1] >= gain - TIE * abs(gain)).argmax())
    i, j = divmod(first, gains.shape[1])
    return i, j, gain


def _margin(tableau: Tableau) -> float:
    """The least gain that is neither a tie nor rounding."""
    return TIE * abs(tableau.error2) + 10 * tableau.noise()

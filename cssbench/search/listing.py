"""The best set under limits, where all the sets that meet them can be listed in a moment."""

import numpy as np

from cssbench.linalg.basics import EPS, TIE, Array, Indices, blocks, r_factor
from cssbench.linalg.matrix import Residual
from cssbench.search.data import Data
from cssbench.search.limited import Limited
from cssbench.search.limits import Limits

#: A moment is this many sets, and this many multiplications.
SETS, WORK = 40_000, 2e8


def best_of_all(task: Limited, data: Data) -> Indices | None:
    """The best units, and the fewest of those that tie; None if that would take long. Nothing is squared."""
    n, widest = len(data.columns), max(map(len, task.members), default=1)
    rows = min(n, data.A.shape[0])
    each = rows * min(rows, data.B.shape[1]) + 1
    if not n or data.A.shape[0] * n * max(n, data.B.shape[1]) > 10 * WORK:
        return None
    levels = _sets(task.limits, int(min(SETS, WORK / (each * widest))))
    if levels is None or sum(level.size for level in levels) * each * widest > WORK:
        return None
    Q, C = np.linalg.qr(data.A.columns(data.columns))
    T, outside = r_factor(data.B.tdot(Q)), Residual(data.B, Q).total
    C, negligible = np.vstack([C.T, np.zeros(len(C))]), np.append(data.negligible, 0.0)
    padded = np.array([[*own, *[n] * (widest - len(own))] for own in task.members])
    errors2 = [_errors2(C, T, negligible, padded[level].reshape(len(level), -1)) for level in levels]
    errors = np.sqrt(outside + np.concatenate(errors2))
    tied = errors <= (1 + TIE) * errors.min() + 8 * EPS * np.sqrt(data.magnitude)
    return [units for level in levels for units in level][int(tied.argmax())]


def _sets(limits: Limits, most: int) -> list[Indices] | None:
    """The sets that meet the limits, as an array for each size; None if more than ``most`` had to be looked at."""
    later = np.cumsum(limits.W[:, ::-1], axis=1)[:, ::-1]  # the most that a unit and its followers can supply
    sets, used, found = np.empty((1, 0), np.intp), np.zeros((1, len(limits.low))), []
    while len(sets):
        if (met := np.all(used >= limits.low, axis=1)).any():
            found.append(sets[met])
        last, steps = sets.max(axis=1, initial=-1), []
        for part in blocks(len(sets), limits.W.size):
            so_far = used[part, :, None]
            within = (so_far + limits.W <= limits.high[:, None]) & (so_far + later >= limits.low[:, None])
            possible = within.all(axis=1) & (np.arange(later.shape[1]) > last[part, None])
            if (most := most - int(possible.sum())) < 0:
                return None
            steps.append(np.argwhere(possible) + np.array([part.start, 0]))
        parent, unit = np.concatenate(steps).T
        sets, used = np.column_stack([sets[parent], unit]), used[parent] + limits.W.T[unit]
    return found


def _errors2(C: Array, T: Array, negligible: Array, sets: Indices) -> Array:
    """What each set of rows of C leaves of the rows of T, by modified Gram-Schmidt on many sets at once."""
    errors2 = np.empty(len(sets))
    for part in blocks(len(sets), 16 * (len(T) + sets.shape[1]) * C.shape[1]):
        J = sets[part]
        E = np.concatenate([C[J], np.broadcast_to(T, (len(J), *T.shape))], axis=1)
        for step in range(J.shape[1]):
            e, E = E[:, 0], E[:, 1:]
            length2 = np.einsum("sr,sr->s", e, e)
            weights = (E @ e[:, :, None]) / np.where(length2 > negligible[J[:, step]], length2, np.inf)[:, None, None]
            E -= weights * e[:, None, :]
        errors2[part] = np.einsum("sir,sir->s", E, E)
    return errors2

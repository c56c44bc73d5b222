"""The best k columns in the Frobenius norm, by A* search (after Arai, Maung and Schweitzer 2015)."""

import heapq
import time
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from annotated_types import Ge

from cssbench.linalg.basics import TIE, Array, Indices, column_norms2, orthogonal_part, r_factor
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.projection import projection_error
from cssbench.methods.selectors.base import Choice, selector
from cssbench.search.data import Data
from cssbench.search.frobenius import swap_columns

#: Beyond this many entries a single node would use up any reasonable budget.
LARGEST = 2**21


@selector(citation="after Arai, Maung and Schweitzer 2015", guarantee="the least Frobenius error, or a bound on it")
def optimal(A: Matrix, k: int, budget: Annotated[float, Ge(0)] = 10) -> Choice:
    """Search from swap's answer for ``budget`` seconds; then give the best set and a proven lower bound."""
    deadline = time.monotonic() + budget
    best = swap_columns(Data(A), k)
    upper, lower = projection_error(A, best, "frobenius"), A.best_error(k, "frobenius")
    if min(A.shape) * A.shape[1] <= LARGEST and upper > 0:
        best, lower = _best_first(A, k, best, upper, lower, deadline)
        upper = projection_error(A, best, "frobenius")
    if lower >= (1 - 10 * TIE) * upper - A.cutoff * np.sqrt(A.total):
        return Choice(best, "proven optimal in the Frobenius norm", lower_bound=upper)
    note = f"not proven optimal in {budget:g} s: no {k} columns have an error below {lower / upper:.4f} of theirs"
    return Choice(best, note, lower_bound=lower)


def _best_first(A: Matrix, k: int, best: Indices, upper: float, lower: float, deadline: float) -> tuple[Indices, float]:
    """Sets grow in ascending order, so each is met once. The least bound in the queue bounds them all."""
    order = np.argsort(-A.leverage(k), kind="stable")
    B = (A.triangle if A.shape[0] > A.shape[1] else A.dense())[:, order]
    negligible = A.cutoff**2 * A.origin.norms2[order]
    queue: list[tuple[float, tuple[int, ...]]] = [(lower, ())]
    while queue and queue[0][0] < (1 - TIE) * upper:
        lower, S = heapq.heappop(queue)
        for children, bounds in _children(B, S, k, negligible):
            if time.monotonic() > deadline:
                return best, lower
            promising = bounds < (1 - TIE) * upper
            for j, bound in zip(children[promising].tolist(), bounds[promising].tolist(), strict=True):
                if len(S) + 1 < k:
                    heapq.heappush(queue, (bound, (*S, j)))
                elif bound < upper:
                    best, upper = order[[*S, j]], bound
    return best, upper


def _children(B: Array, S: tuple[int, ...], k: int, negligible: Array) -> Iterator[tuple[Indices, Array]]:
    """Batches of the columns that may follow S, with the error left if all further picks were singular vectors."""
    E = orthogonal_part(np.linalg.qr(B[:, S])[0], B)
    norms2, free = column_norms2(E), k - len(S) - 1
    later = np.arange(S[-1] + 1 if S else 0, B.shape[1] - free)
    later = later[norms2[later] > negligible[later]]
    T = r_factor(E.T).T  # the same left singular vectors and values as E
    for J in np.array_split(later, 1 + len(later) * T.size // 2**18):
        q = (E[:, J] / np.sqrt(norms2[J])).T
        left = T - q[:, :, None] * (q @ T)[:, None, :]
        tails = np.linalg.svd(left, compute_uv=False)[:, free:] if free else left.reshape(len(J), T.size)
        yield J, np.sqrt(column_norms2(tails.T))

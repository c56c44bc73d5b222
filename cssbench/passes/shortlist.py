"""The search on a matrix with too many columns to hold: search a shortlist, and let a pass add to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from cssbench.linalg.basics import Array, Indices, distinct, svd
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.linalg.projection import column_basis
from cssbench.linalg.qr import pivoted_columns
from cssbench.passes.blocks import Blocks
from cssbench.passes.factors import RESOLVED
from cssbench.search.data import Data
from cssbench.search.frobenius import best_columns

#: A shortlist is searched this many times as long as a matrix in memory, which is still little beside a pass.
EFFORT = 10


@dataclass(frozen=True, eq=False)
class Task:
    """Choose k of the ``free`` columns beside the ``kept`` ones, to rebuild the columns ``aim`` of the blocks."""

    blocks: Blocks
    aim: slice
    kept: Indices
    free: Indices
    k: int
    effort: float

    @cached_property
    def is_free(self) -> np.ndarray:
        return np.bincount(self.free, minlength=self.blocks.shape[1]).astype(bool)


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Sorted ``columns`` of the matrix, the kept ones included, as C. In the same coordinates, B is like the target."""

    columns: Indices
    C: Matrix
    B: Matrix

    def places(self, J: Indices) -> Indices:
        return np.searchsorted(self.columns, J)

    def basis(self, J: Indices) -> Array:
        return column_basis(self.C, self.places(J))

    def best(self, task: Task, rival: Indices | None = None) -> Indices:
        """The best free columns; fewer than k if no more help."""
        Q, free = self.basis(task.kept), np.flatnonzero(task.is_free[self.columns])
        if not task.k or not len(free):
            return free[:0]
        C, B = (Residual(own, Q) if Q.size else own for own in (self.C, self.B))
        data, k = Data(C, B, free), min(task.k, len(free))
        rivals = [] if rival is None or not len(rival) else [np.searchsorted(free, self.places(rival))]
        found = np.searchsorted(free, best_columns(data, k, task.effort, _pivots(data, k), rivals))
        if data.error2(found) > RESOLVED * B.total:  # below, more effort means careful restarts, which are slow
            found = np.searchsorted(free, best_columns(data, k, EFFORT * task.effort, rivals=[found]))
        return self.columns[free[found]]


def _pivots(data: Data, k: int) -> Iterator[Indices]:
    """Good starts where the spectrum falls fast: pivots on the target's leading directions, weighted and not."""
    U, sigma, _ = svd(data.B.dense())
    if rank := min(k, int(np.count_nonzero(sigma > data.cutoff * sigma[0]))):
        W = data.A.tdot(U[:, :rank])[data.among]
        yield from (pivoted_columns(np.ascontiguousarray(own.T), rank) for own in (W, W / sigma[:rank]))


class Source(Protocol):
    """A way to find columns for a shortlist."""

    shortlist: Shortlist

    #: How many times the default effort widens the list, at most.
    rounds: int

    def widen(self, chosen: Indices) -> None:
        """Add the columns that could improve on these."""

    def columns(self, J: Indices) -> Array:
        """The matrix's own columns."""


def search(source: Source, task: Task) -> Indices:
    """Exactly k free columns, once a round gains nothing. Where no more of them help, the list's first ones follow."""
    chosen = source.shortlist.best(task)
    for _ in range(max(round(source.rounds * task.effort), 1) if task.k else 0):
        source.widen(chosen)
        before, chosen = chosen, source.shortlist.best(task, chosen)
        if set(before) == set(chosen):
            break
    listed = source.shortlist.columns[np.argsort(source.shortlist.C.norms2 == 0, kind="stable")]
    return distinct(np.concatenate([chosen, listed[task.is_free[listed]], task.free[: task.k]]))[: task.k]

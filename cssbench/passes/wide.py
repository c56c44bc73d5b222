"""Shortlists of a matrix with few rows. One pass gives BBᵀ, and with it every price in a tile of whole columns."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from cssbench.linalg.basics import BLOCK, EPS, Array, Indices, blocks, orthogonal_part
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.passes.blocks import merged_each
from cssbench.passes.factors import BY_GRAM, BY_QR, RESOLVED, Factoring, require_range
from cssbench.passes.pricing import Priced, promising
from cssbench.passes.shortlist import Shortlist, Task
from cssbench.passes.tiles import Tile

#: A pass adds this many columns to the shortlist, or ten for each that is to be chosen.
ADDED = 1024

#: All passes but the last, which measures the answer.
PASSES = 4

#: The share of a squared error that its prices still resolve.
SEEN = 1e-8


@dataclass(frozen=True, eq=False)
class _Columns:
    numbers: Indices
    values: Array

    def __add__(self, other: "_Columns") -> "_Columns":
        return _Columns(np.concatenate([self.numbers, other.numbers]), np.hstack([self.values, other.values]))

    def take(self, J: Indices) -> "_Columns":
        return _Columns(self.numbers[J], self.values[:, J])


class Wide:
    """A ``Source`` whose list starts as a random sample."""

    def __init__(self, task: Task) -> None:
        self.task, self.count = task, max(ADDED, 10 * task.k)
        sample = np.random.default_rng(0).choice(task.free, min(self.count, len(task.free)), replace=False)
        self._start(BY_GRAM, listed := np.union1d(task.kept, sample))
        if self._is_steep():
            self._start(BY_QR, listed)
        self.rounds = max(PASSES - task.blocks.passes, 1)
        #: ‖Bᵀa‖² for each column a beside the kept ones, which is most of the work of the first pricing.
        self.scores: Array | None = None

    def _start(self, way: Factoring, listed: Indices) -> None:
        blocks, merge = self.task.blocks, partial(merged_each, (way.merge, _Columns.__add__, np.maximum))
        measure = partial(_started, way, self.task.aim, listed)
        merged, sample, largest = blocks.fold(way.what, measure, merge, whole="columns", dense=True)
        for own in largest:
            require_range(own, blocks.recipe is not None)
        self._hold(sample, Matrix(np.ascontiguousarray(way.factor(merged).T)))

    def _hold(self, listed: _Columns, B: Matrix) -> None:
        self.listed = listed.take(np.argsort(listed.numbers))
        C = Matrix(np.ascontiguousarray(self.listed.values))
        B.cutoff = C.cutoff = max(self.task.blocks.shape) * EPS
        self.shortlist = Shortlist(self.listed.numbers, C, B)

    def _is_steep(self) -> bool:
        """Whether so many columns could leave an error that the Gram matrix does not resolve."""
        B, k = self.shortlist.B, self.task.k + len(self.task.kept)
        is_thin = self.task.aim.stop - self.task.aim.start <= k  # then the best rank k says nothing
        return not is_thin and k < B.shape[0] and B.best_error(k, "frobenius") ** 2 < RESOLVED * B.total

    def widen(self, chosen: Indices) -> None:
        task, listed = self.task, self.shortlist
        allowed = task.is_free.copy()
        allowed[listed.columns] = False
        if not allowed.any():
            return
        held, chosen = self._unresolved(chosen)
        Q = listed.basis(np.concatenate([task.kept, held]))
        B, S = Residual(listed.B, Q).dense(), orthogonal_part(Q, self.columns(chosen))
        known = None if len(held) else self.scores
        pricing = _Pricing(Q, S, B @ B.T, known, allowed, task.k - len(held), self.count)
        merge = partial(merged_each, (pricing.merged, list.__add__))
        found, scores = task.blocks.fold("better columns", pricing.measured, merge, whole="columns", dense=True)
        if known is None and not len(held):
            self.scores = np.concatenate(scores)
        self._hold(self.listed + found, listed.B)

    def _unresolved(self, chosen: Indices) -> tuple[Indices, Indices]:
        """The chosen columns to hold fixed, and the others. Squared prices see an error only down to ``SEEN``."""
        listed = self.shortlist

        def error2(J: Indices) -> float:
            return Residual(listed.B, listed.basis(np.concatenate([self.task.kept, J]))).total

        order, least = np.random.default_rng(len(listed.columns)).permutation(chosen), error2(chosen)
        count = next((i for i in range(len(order) - 1) if SEEN * error2(order[:i]) <= least), max(len(order) - 1, 0))
        return (order[:count], order[count:]) if count else (chosen[:0], chosen)

    def columns(self, J: Indices) -> Array:
        return self.listed.values[:, self.shortlist.places(J)]


def _started(way: Factoring, aim: slice, listed: Indices, tile: Tile) -> tuple[Array, _Columns, Array]:
    """The tile's part of the factor and of the first list, and the largest squares of the matrix and the target."""
    A, (places, own) = tile.matrix, tile.among(listed)
    before = max(aim.start - tile.columns.start, 0)
    largest = [A.norms2[: before if aim.start else None].max(initial=0), A.norms2[before:].max(initial=0)]
    return way.measure(A.values[:, before:].T), _Columns(listed[places], A.columns(own)), np.array(largest)


@dataclass(frozen=True, eq=False)
class _Pricing:
    """Prices against the chosen columns S and the target with BBᵀ = K, all orthogonal to the kept ones, Q."""

    Q: Array
    S: Array
    K: Array
    scores: Array | None
    allowed: np.ndarray
    k: int
    count: int

    def measured(self, tile: Tile) -> tuple[_Columns, list[Array]]:
        own = _Columns(np.arange(tile.columns.start, tile.columns.stop), tile.matrix.values)
        found, scores = self._best(own, self.scores)
        return found, [scores] if self.scores is None else []

    def merged(self, a: _Columns, b: _Columns) -> _Columns:
        return both if len((both := a + b).numbers) <= self.count else self._best(both, self.scores)[0]

    def _best(self, columns: _Columns, known: Array | None) -> tuple[_Columns, Array]:
        first, allowed = self.S.shape[1], self.allowed[columns.numbers]
        C = np.hstack([self.S, columns.values])
        if self.Q.size:
            whole = Matrix(columns.values).norms2
            C = orthogonal_part(self.Q, C)
            allowed &= Matrix(C).norms2[first:] > (len(C) * EPS) ** 2 * whole
        f = self._scores(C) if known is None else np.concatenate([self._scores(self.S), known[columns.numbers]])
        allowed = np.concatenate([np.zeros(first, dtype=bool), allowed])
        J = promising(Priced(C, self.K, f), np.arange(first), allowed, self.k, self.count)
        return columns.take(J - first), f[first:]

    def _scores(self, C: Array) -> Array:
        f = np.empty(C.shape[1])
        for part in blocks(len(f), 4 * len(C), at_least=BLOCK // 2**14):
            f[part] = np.einsum("ij,ij->j", C[:, part], self.K @ C[:, part])
        return f

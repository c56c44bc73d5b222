"""A job on a Dask array: which passes it needs, and the small matrices that they leave in the large one's place."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from cssbench.data.gaps import nothing_to_fill_from
from cssbench.data.labelled import as_table
from cssbench.data.scaling import Scaling, is_constant
from cssbench.data.table import Table
from cssbench.errors import InputError, RankWarning, warn_caller
from cssbench.inputs import column_names, is_dask, plain_values
from cssbench.linalg.basics import EPS, Array, Indices, column_norms2
from cssbench.linalg.checks import as_float
from cssbench.linalg.matrix import CANCELLED, Matrix
from cssbench.linalg.projection import column_basis
from cssbench.memory import memory_limit
from cssbench.methods.selectors.greedy import is_spectral
from cssbench.metrics.evaluator import FLOOR, Evaluator
from cssbench.metrics.measured import Measured
from cssbench.passes import arrays
from cssbench.passes.blocks import Blocks
from cssbench.passes.factors import RESOLVED, Factoring, OutOfRange, require_range
from cssbench.passes.measuring import coordinates
from cssbench.passes.shortlist import Task, search
from cssbench.passes.sketched import NEW, Sketched
from cssbench.passes.survey import Moments, survey
from cssbench.passes.tiles import Recipe, Tile
from cssbench.passes.wide import Wide
from cssbench.selection.job import Job
from cssbench.selection.preparing import Learned, target_of
from cssbench.selection.rules import Rules

T = TypeVar("T")


#: A Dask array of up to this many entries is gathered, which is quicker than passes.
SMALL = 2**22


def settled(A: Any, job: Job) -> Any:
    """A as the job will read it. Only a table whose values are a Dask array is left to passes."""
    A = as_table(A)
    if not is_dask(values := A.values if isinstance(A, Table) else A):
        return A
    table = replace(A if isinstance(A, Table) else Table(A), values=(values := arrays.checked(values, "the matrix")))
    if values.size > SMALL:
        if (why := Streamed(table, job).obstacle()) is None:
            return table
        if 16.0 * values.size > memory_limit()[0]:
            raise InputError(f"{why}, and this one is too large")
        warn_caller(UserWarning(f"{why}, so its blocks are gathered"))
    return replace(table, values=plain_values(values))


def needs_tall(what: str) -> str:
    return f"{what} needs the matrix in memory, or tall with at most {arrays.SHORT:,} columns in blocks of whole rows"


def is_streamed(A: Any) -> bool:
    return isinstance(A, Table) and is_dask(A.values)


class Streamed:
    """The blocks of a matrix and of its target, side by side, and what is learned of them.

    Unless the job fills or centres, the pass that surveys them is spared until another finds that it was needed.
    """

    def __init__(self, table: Table, job: Job) -> None:
        A, target = table.values, None if job.target is None else target_of(table, job)
        self.job, self.sides = job, [A] if target is None else [A, _beside(A, target)]
        self.names = [column_names(table), column_names(job.target)][: len(self.sides)]
        self.blocks, self.n = Blocks(*self.sides), A.shape[1]
        self.aim = slice(0 if target is None else self.n, self.blocks.shape[1])
        self.learned, self.scales = [Learned()] * len(self.sides), [1.0] * len(self.sides)

    @property
    def is_tall(self) -> bool:
        m, n = self.blocks.shape
        return n <= min(m, arrays.SHORT) and self.blocks.has_whole("rows")

    @property
    def is_wide(self) -> bool:
        return self.blocks.shape[0] <= arrays.SHORT and self.blocks.has_whole("columns")

    def obstacle(self) -> str | None:
        """What the job asks for that passes cannot do, in words."""
        job = self.job
        asked = ["filling gaps at random"] * (job.missing == "random")
        asked += [f"the plug-in {job.label}"] * (not job.entry.function.__module__.startswith("cssbench."))
        if asked or self.is_tall:
            return f"{asked[0]} needs the matrix in memory" if asked else None
        asked = [f"the method {job.label}"] * (job.entry.name != "auto")
        asked += [f"a search with {name}" for name in job.demands.given if name != "exclude"]
        asked += ["a target error"] * (job.target_error is not None)
        asked += ["the spectral norm"] * is_spectral(job.options.get("norm", "frobenius"))
        return needs_tall(asked[0]) if asked else None

    def tall(self, way: Factoring) -> Evaluator:
        """An evaluator with all the errors of a tall matrix."""

        def factor() -> Array:
            merged = self.blocks.fold(way.what, partial(_of_rows, way), way.merge, whole="rows", dense=True)
            squares = merged.diagonal() if way.merge is np.add else column_norms2(merged)
            for side in self._split(squares):
                require_range(side, self.blocks.recipe is not None)
            return way.factor(merged)

        A, *B = self._matrices(self._prepared(factor))
        return self._named(Evaluator(A).aimed_at(B[0]) if B else Evaluator(A))

    def searched(self, k: int, rules: Rules) -> tuple[Indices, Evaluator]:
        """The columns that a search by shortlists finds, and their evaluator."""
        kept, effort = np.array(rules.kept, dtype=np.intp), self.job.options.get("effort", 1)
        task = Task(self.blocks, self.aim, kept, rules.columns, k - len(kept), effort)
        source = self._prepared(lambda: Wide(task) if self.is_wide else Sketched(task))
        J = np.concatenate([kept, search(source, task)])
        C, factor = source.columns(J), source.shortlist.B if self.is_wide else None
        del source
        Z = coordinates(self.blocks, C, self.aim)
        Z[-1, J] = 0
        sides = self._matrices(Z)
        whole = None if factor is None else Evaluator(C).aimed_at(Matrix(factor.values, self.scales[-1]))
        if (rank := column_basis(sides[0], J).shape[1]) < k:
            warn_caller(RankWarning(f"only {rank} of the {k} columns help, as the others depend on them"))
        measured = self._named(Measured(sides[0], sides[-1], J, whole))
        if not self.is_wide and FLOOR < measured.relative_error(J) < 10 * NEW**0.5:
            warn_caller(UserWarning("the error is too small for a sketch to resolve, so better columns may exist"))
        return J, measured

    def _named(self, evaluator: Evaluator) -> Evaluator:
        evaluator.names, evaluator.target_names = self.names[0], self.names[-1]
        return evaluator

    def _split(self, X: Array) -> list[Array]:
        return np.split(X, [self.n][: len(self.sides) - 1], axis=-1)

    def _matrices(self, F: Array) -> list[Matrix]:
        """The matrix and the target in these coordinates, with the rounding of the large ones."""
        matrices = [
            Matrix(np.ascontiguousarray(X), scale) for X, scale in zip(self._split(F), self.scales, strict=True)
        ]
        for own in matrices:
            own.cutoff = max(*self.blocks.shape, 16) * EPS
        return matrices

    def _prepared(self, work: Callable[[], T]) -> T:
        if self.blocks.recipe is None and (self.job.is_centred or self.job.missing != "refuse"):
            self._survey()
        try:
            return work()
        except OutOfRange:
            self._survey()
            return work()

    def _survey(self) -> None:
        found, m = survey(self.blocks), self.blocks.shape[0]
        if found.first_gap and self.job.missing == "refuse":
            i, j = found.first_gap
            what, j = ("the matrix", j) if j < self.n else ("the target", j - self.n)
            raise InputError(
                f"{what} has a missing or infinite value at row {i}, column {j} (from 0); "
                "pass --missing mean (missing='mean') or zero"
            )
        if self.job.missing == "mean" and not found.moments.count.all():
            j = int(found.moments.count.argmin())
            raise nothing_to_fill_from(j if j < self.n else j - self.n)
        moments = found.moments
        if self.job.missing == "zero":
            moments += Moments.of_zeros(m - moments.count)
        parts = zip(
            *(self._split(own) for own in (moments.low, moments.high, moments.mean, moments.spread)), strict=True
        )
        sides = [_Side.of(self.job, m, A.dtype, *own) for A, own in zip(self.sides, parts, strict=True)]
        self.learned, self.scales = [own.learned for own in sides], [own.scale for own in sides]
        fills = moments.mean * (self.job.missing == "mean") if found.first_gap else None
        means, divisors = (np.concatenate([getattr(own, name) for own in sides]) for name in ("means", "divisors"))
        self.blocks.recipe = Recipe(fills, means, divisors)


@dataclass(frozen=True, eq=False)
class _Side:
    """How the matrix, or the target, is prepared. As in memory, ``scale`` is a power of two that keeps it in range."""

    learned: Learned
    scale: float
    means: Array
    divisors: Array

    @classmethod
    def of(cls, job: Job, m: int, dtype: np.dtype, low: Array, high: Array, mean: Array, spread: Array) -> "_Side":
        fills = None if job.missing == "refuse" else mean * (job.missing == "mean")
        scaling, means, divisors = None, np.zeros(len(mean)), np.ones(len(mean))
        if job.is_centred:
            flat = is_constant(low, high, dtype)
            ranges = np.where(flat | (not job.standardize), 1.0, high - low)
            deviations = np.where(flat | (not job.standardize), 1.0, spread / ranges / np.sqrt(m))
            scaling = Scaling(np.where(flat, high, mean), ranges, deviations, flat)
            means, divisors = scaling.means, np.where(flat, np.inf, scaling.scales)
        largest = float((np.maximum(high - means, means - low) / divisors).max())
        scale = 1.0 if 1e-12 < largest < 1e12 or not largest else 2.0 ** max(int(np.frexp(largest)[1]) - 1, -1022)
        return cls(Learned(scaling, fills), scale, means, divisors * scale)


def is_resolved(evaluator: Evaluator, J: Indices) -> bool:
    """Whether a factor of the Gram matrix tells the truth about these columns: they and their error are not tiny."""
    unit = evaluator.matrix.columns(J) / evaluator.matrix.lengths[J]
    return np.linalg.eigvalsh(unit.T @ unit).min(initial=1) > CANCELLED and evaluator.relative_error(J) ** 2 > RESOLVED


def _beside(A: Any, target: Any) -> Any:
    """The target in A's chunks of rows."""
    if target.shape[0] != A.shape[0]:
        raise InputError(f"the target has {target.shape[0]:,} rows, and the matrix {A.shape[0]:,}")
    return arrays.in_rows_of(A, target if is_dask(target) else as_float(target, "the target"))


def _of_rows(way: Factoring, tile: Tile) -> Array:
    return way.measure(tile.matrix.values)

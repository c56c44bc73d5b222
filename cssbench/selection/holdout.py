"""Scoring a choice on rows that it has not seen. All that is learned from data is learned again in each fold."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from cssbench.data.scaling import Scaling
from cssbench.data.table import Table
from cssbench.errors import InputError, RankWarning
from cssbench.inputs import column_names
from cssbench.linalg.basics import Array, Indices, Rng, blocks
from cssbench.linalg.checks import as_count, as_float, require_finite
from cssbench.methods.selectors import selector
from cssbench.search.watching import watching
from cssbench.selection.job import Job
from cssbench.selection.preparing import rows_of, target_of
from cssbench.selection.restricted import HONOURS
from cssbench.selection.result import Selection
from cssbench.selection.solving import solve

#: The values that ridge="auto" chooses from.
RIDGES = (0.0, 1e-6, 1e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.5, 0.8, 1.3, 2, 4, 10, 100)


@dataclass(frozen=True, eq=False)
class Rows:
    """Data in the user's units, with its gaps, and the target if there is one."""

    values: Any
    names: Any
    target: Any

    @classmethod
    def of(cls, A: Any, job: Job) -> Self:
        values = rows_of(A)
        target = None if job.target is None else as_float(target_of(A, job), "the target")
        if target is not None and target.shape[0] != values.shape[0]:
            raise InputError(f"the target has {target.shape[0]:,} rows, and the matrix {values.shape[0]:,}")
        for own, what in ((values, "the matrix"), (target, "the target")):
            if own is not None and job.missing == "refuse" and not np.isfinite(own.sum()):
                require_finite(own, what)
        if sp.issparse(values):
            values = values.tocsr()
        return cls(values, column_names(A), target.tocsr() if target is not None and sp.issparse(target) else target)

    def __len__(self) -> int:
        return self.values.shape[0]

    def take(self, I: Indices) -> "Rows":
        return Rows(self.values[I], self.names, None if self.target is None else self.target[I])

    def seen_in(self, train: "Rows") -> "Rows":
        """These rows, with gaps in the columns of which those have no value at all, and so not even a mean."""
        return Rows(_seen_in(self.values, train.values), self.names, _seen_in(self.target, train.target))

    def choose(self, k: int | None, job: Job, rng: Rng) -> Selection:
        """The job's choice on these rows. A column that they lack altogether is a column of zeros."""
        values, target = (_without_empty_columns(own, job) for own in (self.values, self.target))
        with warnings.catch_warnings(), watching(None):
            warnings.simplefilter("ignore", RankWarning)
            return solve(Table(values, self.names), k, replace(job, target=target), rng)


def _seen_in(values: Any, train: Any) -> Any:
    if not isinstance(values, np.ndarray) or np.isfinite(train[0]).all():
        return values
    return np.where(np.isfinite(train).any(axis=0), values, np.nan)


def _without_empty_columns(values: Any, job: Job) -> Any:
    if job.missing == "refuse" or not isinstance(values, np.ndarray):
        return values
    return np.where(np.isfinite(values).any(axis=0), values, 0.0)


def default_folds(m: int, k: int) -> int:
    """With few rows for each column, every row that a fold takes away makes it more pessimistic."""
    return min(m, 5 if 10 * k <= m else 10 if 4 * k <= m else 20)


def splits(rows: Rows, folds: int, consecutive: bool, rng: Rng) -> Iterator[tuple[Rows, Rows]]:
    """For each fold, the rows that choose and the rows that are held out."""
    m = len(rows)
    if m < 3:
        raise InputError(f"holding rows out needs at least 3 of them, not {m}")
    if as_count(folds, "folds", m, "rows") < 2:
        raise InputError("folds must be at least 2")
    for held in np.array_split(np.arange(m) if consecutive else rng.permutation(m), int(folds)):
        train = rows.take(np.setdiff1d(np.arange(m), held))
        yield train, rows.take(np.sort(held)).seen_in(train)


def misses(
    found: Selection, new: Rows, job: Job, counts: Sequence[int], ridges: Sequence[float]
) -> tuple[Array, float]:
    """The squared errors on new rows, for the first so many chosen columns and each ridge; and the rows' squares.

    Both are in the scaled units of the rows that chose, and only over entries that were observed.
    """
    J, aim = found.indices, new.values if new.target is None else new.target
    errors, total = np.zeros((len(counts), len(ridges))), 0.0
    for part in blocks(len(new), aim.shape[1], at_least=64):
        X, T = (own.toarray() if sp.issparse(own) else own for own in (new.values[part][:, J], aim[part]))
        X = X if found.inputs.fills is None else np.where(np.isfinite(X), X, found.inputs.fills[J])
        X, T = _in_units(X, found.inputs.scaling, J, job), _in_units(T, found.outputs.scaling, slice(None), job)
        T[gaps := ~np.isfinite(T)] = 0
        total += float(np.vdot(T, T))
        for (i, count), (j, ridge) in product(enumerate(counts), enumerate(ridges)):
            E = found.evaluator.regression(J[:count]).predict(X[:, :count], ridge)
            E -= T
            E[gaps] = 0
            if new.target is None:
                E[:, J[:count]] = 0
            errors[i, j] += np.vdot(E, E)
    return errors, total


def _in_units(X: Array, scaling: Scaling | None, J: Any, job: Job) -> Array:
    """A scaled copy of new rows. A column that was constant has no standard deviation, so any departure counts as 1."""
    if scaling is None:
        return X.copy()
    scaled = (X - scaling.means[J]) / scaling.scales[J]
    if job.standardize:
        flat = scaling.constant[J] & np.isfinite(X)
        scaled[flat] = ~np.isclose(X, scaling.means[J], atol=0)[flat]
    return scaled


def best_ridges(rows: Rows, k: int | None, job: Job, rng: Rng, counts: Sequence[int] | None = None) -> list[float]:
    """The ridge of least held-out error, for all chosen columns or for each of these counts of the first ones.

    The columns are chosen anew in each fold, since those that were chosen on all rows need less ridge on them than on
    new ones. Greedy stands in for the longer searches.
    """
    if job.entry.name in HONOURS:
        job = replace(job, label="greedy", entry=selector["greedy"], options={})
    errors: Any = 0.0
    for train, test in splits(rows, min(default_folds(len(rows), k or 1), 10), job.consecutive, rng):
        found = train.choose(k, job, rng)
        errors += misses(found, test, job, counts or [len(found.indices)], RIDGES)[0]
    return [float(RIDGES[j]) for j in errors.argmin(axis=1)]

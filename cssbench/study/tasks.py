"""The kinds of trial. Each runs a method on a matrix, and returns what its metrics look at."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from annotated_types import Gt

from cssbench.errors import InputError
from cssbench.linalg.basics import Rng
from cssbench.linalg.checks import as_count
from cssbench.linalg.entries import as_entries
from cssbench.linalg.matrix import Matrix
from cssbench.methods.cur import decomposition
from cssbench.methods.least_squares.solvers import best_of, solver
from cssbench.methods.range_finders import range_finder
from cssbench.methods.selectors import choose, selector
from cssbench.metrics import (  # noqa: F401  (they register)
    approximations,
    columns,
    regression,
    rounds,
    sampling_matrix,
    singular_spaces,
    sketch_bounds,
    two_stage,
)
from cssbench.registry import Count, Entry, Registry

task = Registry("task", fixed=2)


@dataclass(frozen=True)
class Vocabulary:
    """The methods and metrics of a task, and the metric of an experiment that names none."""

    methods: Registry | None
    metrics: Registry
    default_metric: str


VOCABULARY: dict[str, Vocabulary] = {}


def _task(methods: Registry | None, metrics: Registry, default_metric: str) -> Callable[[Any], Any]:
    def register(function: Any) -> Any:
        VOCABULARY[function.__name__] = Vocabulary(methods, metrics, default_metric)
        return task(function)

    return register


@dataclass
class Method:
    """A method with its options, and the time that it has taken in this trial."""

    entry: Entry
    options: Mapping[str, Any]
    seconds: float = 0.0

    @contextmanager
    def timed(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - start


@_task(selector, columns.metric, "frobenius_ratio")
def select(A: Matrix, method: Method, rng: Rng, k: Count) -> columns.Selected:
    """Choose columns for the target rank k."""
    as_count(k, "k", A.shape[1], "columns of the matrix")
    with method.timed():
        choice = choose(A, k, method.entry, rng, method.options)
    return columns.Selected(A, k, choice, method.entry, method.options)


@_task(solver, regression.metric, "excess")
def regress(
    X: Matrix, method: Method, rng: Rng, noise: Annotated[float, Gt(0)] = 3, runs: Count = 1, repeats: Count = 1
) -> regression.Regressed:
    """Fit y = Xβ + noise, ``runs`` times. β is 1 on the first and last fifth of the columns, and 0.1 between."""
    n, d = X.shape
    if n <= d or X.scale != 1:
        raise InputError(f"regress needs more rows than columns, and entries of ordinary size; X is {n} x {d}")
    truth = np.ones(d)
    truth[d // 5 : d - d // 5] = 0.1
    signal, solutions = X.dot(truth), np.empty((runs, d))
    for run in range(runs):
        y = signal + noise * rng.standard_normal(n)
        with method.timed():
            found = best_of(X, y, lambda: method.entry(X, rng=rng, **method.options), repeats)
        solutions[run] = found.coef
    return regression.Regressed(X, truth, solutions, y, found)


@_task(decomposition, approximations.metric, "frobenius_ratio")
def cur(A: Matrix, method: Method, rng: Rng, k: Count) -> approximations.Approximated:
    """Approximate by columns and rows."""
    as_count(k, "k", min(A.shape), "rows or columns")
    with method.timed():
        found = method.entry(as_entries(A, None), k, rng=rng, **method.options)
    return approximations.Approximated(A, k, found)


@_task(range_finder, approximations.metric, "relative_error")
def lowrank(A: Matrix, method: Method, rng: Rng, k: Count) -> approximations.Approximated:
    """Approximate by QQᵀA, with Q from a range finder."""
    as_count(k, "k", min(A.shape), "rows or columns")
    with method.timed():
        found = method.entry(A, k, rng=rng, **method.options)
    return approximations.Approximated(A, k, found)


@_task(None, approximations.matrix_metric, "singular_value")
def describe(A: Matrix, method: None, k: Count = 1) -> approximations.Described:
    """Measure the matrix itself, with no method."""
    return approximations.Described(A, k)

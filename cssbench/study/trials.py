"""One trial: its description, its random streams, and how it is run. Descriptions are all that workers get."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from cssbench.errors import InputError
from cssbench.linalg.basics import Array, Rng
from cssbench.linalg.checks import as_matrix
from cssbench.linalg.matrix import Matrix
from cssbench.matrices import generator
from cssbench.methods.selectors.sampling import Sample
from cssbench.metrics.evaluator import Evaluator
from cssbench.registry import Entry
from cssbench.study.tasks import VOCABULARY, Method, task
from cssbench.study.versions import code_version, digest


def stream(name: str, trial: int) -> Rng:
    """The random stream of a trial, from the digest of the seed and its axes."""
    return np.random.default_rng(np.random.SeedSequence(int(name, 16), spawn_key=(trial,)))


def contents_digest(path: Path) -> str:
    """A digest of a data file and its companions."""
    from cssbench.data import source_files

    digests = []
    for file in source_files(path):
        try:
            with file.open("rb") as opened:
                digests.append(hashlib.file_digest(opened, "sha256").hexdigest())
        except OSError as error:
            raise InputError(f"{file} cannot be read: {error.strerror}") from None
    return digest(digests)


@dataclass(frozen=True, eq=False)
class Source:
    """A matrix: a generator's name, or a file's path and the digest of its contents as ``name``."""

    name: str
    options: dict[str, Any]
    seed: int
    redraw: bool = False
    draw: int = 0
    path: Path | None = None

    @cached_property
    def identity(self) -> str:
        return digest(self.seed, self.name, self.options, self.draw)

    @property
    def module(self) -> str:
        return "cssbench.data.loading" if self.path else generator[self.name].function.__module__

    def build(self, trial: int, contents: Callable[[Path], str] = contents_digest) -> Matrix:
        if self.path is None:
            rng = stream(self.identity, trial if self.redraw else 0)
            return as_matrix(generator[self.name](rng=rng, **self.options))
        from cssbench.data import load

        if contents(self.path) != self.name:
            raise InputError(f"{self.path} is not the file that the run began with")
        return as_matrix(load(self.path, **self.options))


@dataclass(frozen=True, eq=False)
class Cell:
    """All that decides a series of trials, and nothing else: no label, experiment or position."""

    source: Source
    task: str
    parameters: dict[str, Any]
    method: str | None
    options: dict[str, Any]
    metrics: tuple[str, ...]
    timed: bool
    #: The values of c that share this cell's random stream, its own among them, or none.
    nest: tuple[int, ...] = ()

    @property
    def entry(self) -> Entry | None:
        methods = VOCABULARY[self.task].methods
        return methods[self.method] if methods and self.method else None

    @cached_property
    def stream_name(self) -> str:
        paired = set(self.entry.paired if self.entry else ())
        if self.nest:
            paired.add("c")
        options = {name: value for name, value in self.options.items() if name not in paired}
        return digest(self.source.identity, self.task, self.parameters, self.method, options)

    def version(self) -> str:
        """The version of the code that this cell runs, in this process."""
        entries = [VOCABULARY[self.task].metrics[name] for name in self.metrics]
        entries += self.entry.called(self.options) if self.entry else ()
        return code_version([self.source.module, *(entry.function.__module__ for entry in entries)])

    @cached_property
    def key(self) -> str:
        own = self.stream_name, self.source.redraw, self.options, self.metrics, self.timed
        return digest(*own, self.version(), *self.nest)

    def run(self, A: Matrix, trial: int) -> tuple[float, list[float]]:
        """The method's seconds, and the metrics; NaN stands for one that does not apply."""
        A = Matrix(A.values, A.scale) if self.timed else A  # without the factorizations that other trials left
        method, outcome = self._perform(A, trial, self.options)
        if self.nest and not self.timed and isinstance(outcome.choice, Sample):
            outcome = replace(outcome, shared_spectral_error=partial(self._nested_error, A, trial))
        values = []
        for name in self.metrics:
            value = VOCABULARY[self.task].metrics[name].function(outcome)
            if value is not None and math.isnan(value):
                raise ArithmeticError(f"{name} is not a number")
            values.append(math.nan if value is None else value)
        if self.timed:
            A.forget()
        return method.seconds if method else 0.0, values

    def _perform(self, A: Matrix, trial: int, options: dict[str, Any]) -> tuple[Method | None, Any]:
        method = Method(entry, options) if (entry := self.entry) else None
        return method, task[self.task](A, method, rng=stream(self.stream_name, trial), **self.parameters)

    def _nested_error(self, A: Matrix, trial: int) -> float:
        """The spectral error. Whichever cell of a nest comes first finds those of all, so the order is immaterial."""

        def of_all() -> Array:
            samples = [self._perform(A, trial, self.options | {"c": c})[1].choice.indices for c in self.nest]
            return Evaluator(A).errors(samples, "spectral")

        errors = A.recent((self.stream_name, trial, repr(self.options | {"c": self.nest})), of_all)
        return float(errors[self.nest.index(self.options["c"])])

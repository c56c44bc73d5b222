"""The plan: every setting of a study, multiplied out and checked before any work."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from cssbench.errors import InputError, unknown
from cssbench.linalg.checks import as_count
from cssbench.matrices.base import generator_options, is_bundled
from cssbench.progress import Progress
from cssbench.registry import Entry
from cssbench.study.config_keys import Experiment
from cssbench.study.document import Document, Place
from cssbench.study.grids import (
    MAX_SETTINGS,
    Grid,
    MatrixGrid,
    MethodGrid,
    checked_grid,
    combinations,
    matrix_grids,
    method_grids,
    option_named,
    size,
)
from cssbench.study.loading import Study
from cssbench.study.plugins import load_plugin
from cssbench.study.tasks import VOCABULARY, task
from cssbench.study.trials import Cell, Source, contents_digest

MAX_TRIALS = 10**8


@dataclass(frozen=True)
class Setting:
    """A cell in its experiment, under the names and values of its axes."""

    experiment: str
    axes: dict[str, Any]
    cell: Cell
    trials: int
    place: Place


@dataclass(frozen=True)
class Plan:
    """``absent`` lists, for each data set that is not here, its experiment, its label and how to get it."""

    study: Study
    settings: list[Setting]
    absent: list[tuple[str, str, str]]
    plugins: tuple[Path, ...]
    #: The axes and the metrics of each experiment, whether or not this profile runs it.
    names: dict[str, tuple[set[str], tuple[str, ...]]]
    #: The labels and the registered names of its methods.
    methods: set[str]


@dataclass(frozen=True)
class _Block:
    """One entry of ``matrices`` with one of ``methods``, and the axes of the grid that apply to them."""

    name: str
    experiment: Experiment
    task: Entry
    metrics: tuple[str, ...]
    matrix: MatrixGrid
    method: MethodGrid
    grid: Grid

    @property
    def count(self) -> int:
        return self.matrix.count * size(self.grid) if self.experiment.trials else 0


def make_plan(study: Study) -> Plan:
    document, config = study.document, study.config
    plugins = tuple((study.folder / file).resolve() for file in config.plugins)
    for i, path in enumerate(plugins):
        with document.at("plugins", i):
            load_plugin(path)
    blocks, count, trials = [], 0, 0
    for block in (block for name in config.experiments for block in _blocks(study, name)):
        blocks.append(block)
        count, trials = count + max(block.count, 1), trials + block.count * block.experiment.trials
        if count > MAX_SETTINGS or trials > MAX_TRIALS:
            limits = f"the limit of {MAX_SETTINGS:,} settings or {MAX_TRIALS:,} trials"
            message = f"the grids make at least {count:,} settings and {trials:,} trials, over {limits}"
            raise document.error(("experiments", block.name), message)
    settings: dict[tuple[str, str], Setting] = {}
    names: dict[str, tuple[set[str], tuple[str, ...]]] = {}
    contents = cache(contents_digest)
    with Progress(f"Planning {config.name}", sum(block.count for block in blocks), "settings") as progress:
        for block in blocks:
            axes = names.setdefault(block.name, ({"matrix", "method", "member"}, block.metrics))[0]
            axes.update(map(str.lower, [*block.grid, *block.matrix.options]))
            for setting in _settings(document, block, config.seed, contents) if block.count else ():
                key = setting.cell.key  # most of a plan's time, so the bar must see it
                if settings.setdefault((block.name, repr(sorted(setting.axes.items()))), setting).cell.key != key:
                    raise document.error(block.method.place, "two different entries have the same label and options")
                axes.update(setting.axes)
                progress.advance()
    absent = {(b.name, b.matrix.label, b.matrix.absent): 0 for b in blocks if b.matrix.absent and b.experiment.trials}
    methods = {str(x) for b in blocks if b.method.entry for x in (b.method.label, b.method.entry.name)}
    return Plan(study, list(settings.values()), list(absent), plugins, names, methods)


def _blocks(study: Study, name: str) -> Iterator[_Block]:
    document, experiment, home = study.document, study.config.experiments[name], ("experiments", name)
    with document.at(*home, "task"):
        kind = task[experiment.task]
    if experiment.nested and kind.name != "select":
        raise document.error((*home, "nested"), f"nested is for the task select, not {kind.name}")
    words, metrics = VOCABULARY[kind.name], set()
    for i, metric in enumerate(experiment.metrics):
        with document.at(*home, "metrics", i):
            metrics |= set() if metric.lower() == "seconds" else {words.metrics[metric].name}
    if bool(experiment.methods) != bool(words.methods):
        raise document.error(
            (*home, "methods"), f"the task {kind.name} {'needs' if words.methods else 'has no'} methods"
        )
    methods = [MethodGrid(None, home, None, {}, {})]
    if words.methods:
        specs = enumerate(experiment.methods)
        methods = [m for i, spec in specs for m in method_grids(document, (*home, "methods", i), spec, words.methods)]
    if len(methods) * len(experiment.matrices) > MAX_SETTINGS:
        raise document.error(home, f"the matrices and methods are over the limit of {MAX_SETTINGS:,} settings")
    known = {option.lower() for entry in (kind, *(m.entry for m in methods if m.entry)) for option in entry.options}
    for i, spec in enumerate(experiment.matrices):
        for matrix in matrix_grids(document, (*home, "matrices", i), spec, study.folder):
            places: dict[str, Place] = {axis: (*home, "grid", axis) for axis in experiment.grid}
            places |= {axis: (*matrix.place, "grid", axis) for axis in matrix.own_grid}
            for axis in places.keys() - known - {"c"}:
                raise document.error(places[axis], unknown("axis", axis, known))
            for method in methods:
                grid = _applicable(document, experiment.grid | matrix.own_grid, places, kind, method)
                chosen = tuple(sorted(metrics)) or (words.default_metric,)
                yield _Block(name, experiment, kind, chosen, matrix, method, grid | method.options)


def _applicable(
    document: Document, grid: dict[str, Any], places: dict[str, Place], kind: Entry, method: MethodGrid
) -> Grid:
    """The axes of the grid that the task or this method takes, with checked values."""
    owners, given, homes = {}, {}, {}
    for axis, value in grid.items():
        owner = kind if axis in kind.options else method.entry
        if owner and (name := option_named(axis, owner)) in owner.options and name not in method.preset:
            owners[name], given[name], homes[name] = owner, value, places[axis]
    found = checked_grid(document, given, homes, lambda name, value: owners[name].option(name, value))
    for name in kind.options.keys() - kind.defaults.keys() - found.keys():
        raise document.error(method.place[:2], f"the task {kind.name} needs {name} in its grid")
    return found


def _settings(document: Document, block: _Block, seed: int, contents: Callable[[Path], str]) -> Iterator[Setting]:
    experiment, method = block.experiment, block.method
    with document.at(*block.matrix.place):
        sources = list(_sources(block.matrix, seed, experiment.redraw, contents))
    sizes = sorted({c for c in block.grid.get("c", ()) if isinstance(c, int)}) if experiment.nested else []
    for point in combinations(block.grid):
        nest = tuple(sizes) if point.get("c") in sizes else ()
        own = {name: value for name, value in point.items() if name not in block.task.options}
        with document.at(*method.place):
            parameters = block.task.validated({name: point[name] for name in point.keys() - own.keys()})
            options = method.entry.validated(method.preset | own) if method.entry else {}
        name = method.entry.name if method.entry else None
        axes = ({"method": method.label} if name else {}) | {axis.lower(): value for axis, value in point.items()}
        for source, matrix_axes, columns in sources:
            if columns and block.task.name != "describe":
                with document.at(*block.matrix.place):
                    as_count(parameters.get("k", 1), "k", columns, "columns of the matrix")
            cell = Cell(source, block.task.name, parameters, name, options, block.metrics, experiment.timed, nest)
            renamed = {f"matrix_{axis}" if axis in axes else axis: value for axis, value in matrix_axes.items()}
            yield Setting(block.name, renamed | axes, cell, experiment.trials, block.matrix.place)


def _sources(
    matrix: MatrixGrid, seed: int, redraw: bool, contents: Callable[[Path], str]
) -> Iterator[tuple[Source, dict[str, Any], int | None]]:
    """Each matrix with its axes, and its number of columns if that is known without building it."""
    for point in combinations(matrix.options):
        axes = {"matrix": matrix.label, **{axis.lower(): value for axis, value in point.items()}}
        if entry := matrix.entry:
            draw = 0 if "draw" in entry.options else point.pop("draw", 0)
            options = generator_options(entry, point)
            columns = (entry.defaults | options)["n"] if is_bundled(entry) else None
            yield Source(entry.name, options, seed, redraw, draw), axes, columns
        for member, path, options in matrix.members:
            if not os.path.exists(path):  # noqa: PTH110 (Path's raises for a name that is too long)
                raise InputError(f"there is no file {path}")
            source = Source(contents(path), options | point, seed, path=path)
            yield source, axes | ({"member": member} if member else {}), None

"""The entries under ``matrices:`` and ``methods:``, checked, with their lists of values not yet multiplied out."""

import inspect
import itertools
import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cssbench.errors import InputError, unknown
from cssbench.matrices import generator
from cssbench.registry import Entry, Registry, Whole, checked
from cssbench.study.config_keys import listed, lower_keys
from cssbench.study.document import Document, Place

MAX_SETTINGS = 200_000

Grid = dict[str, list[Any]]


def size(grid: Mapping[str, Sequence[Any]]) -> int:
    return math.prod(map(len, grid.values()))


def combinations(grid: Grid) -> Iterator[dict[str, Any]]:
    return (dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))


def _axis_values(value: Any) -> Sequence[Any]:
    """The values of an axis: a list, one value, or {from, to, step} with both ends included."""
    values: Sequence[Any] = listed(value)
    if isinstance(value, dict):
        ends = {"step": 1, **lower_keys(value)}
        whole = all(type(x) in (int, float) and x % 1 == 0 for x in ends.values())
        if ends.keys() != {"from", "to", "step"} or not whole or ends["step"] < 1:
            raise InputError("a range is written {from: 1, to: 9, step: 2}, in whole numbers")
        values = range(int(ends["from"]), int(ends["to"]) + 1, int(ends["step"]))
        if values[MAX_SETTINGS:]:
            raise InputError(f"the range is over the limit of {MAX_SETTINGS:,} settings")
    if not values:
        raise InputError("an axis needs at least one value")
    return values


def checked_grid(
    document: Document, spec: dict[str, Any], places: Mapping[str, Place], check: Callable[[str, Any], Any]
) -> Grid:
    """The checked values of each axis. They are counted first, so that a huge grid is refused at once."""
    axes, grid = {}, {}
    for name, value in spec.items():
        with document.at(*places[name]):
            axes[name] = _axis_values(value)
            if size(axes) > MAX_SETTINGS:
                raise InputError(f"with {name}, the grid is over the limit of {MAX_SETTINGS:,} settings")
    for name, values in axes.items():
        with document.at(*places[name]):
            grid[name] = [check(name, item) for item in values]
    return grid


@dataclass(frozen=True)
class MatrixGrid:
    """Matrices of one generator, file or data set. ``members`` are a collection's names, files and options."""

    label: str
    place: Place
    options: Grid
    own_grid: dict[str, Any]
    entry: Entry | None = None
    members: list[tuple[str | None, Path, dict[str, Any]]] = field(default_factory=list)
    absent: str | None = None

    @property
    def count(self) -> int:
        return size(self.options) * (1 if self.entry else len(self.members))


@dataclass(frozen=True)
class MethodGrid:
    label: str | None
    place: Place
    entry: Entry | None
    preset: dict[str, Any]
    options: Grid


def option_named(name: str, entry: Entry) -> str:
    """The option of this name in any letter case, or else the name."""
    return next((option for option in entry.options if option.lower() == name), name)


def _checked_grid(document: Document, place: Place, spec: dict[str, Any], check: Callable[[str, Any], Any]) -> Grid:
    return checked_grid(document, spec, {name: (*place, name) for name in spec}, check)


def _texts(document: Document, place: Place, values: list[Any]) -> list[str]:
    """One or more names, which YAML may have read as numbers."""
    if not values or any(isinstance(value, list | dict) or value in (None, "") for value in values):
        found = values[0] if len(values) == 1 else values
        raise document.error(place, f"{place[-1]} should be a name, not {str(found)[:60]!r}")
    return [str(value) for value in values]


def _names_and_label(document: Document, place: Place, spec: dict[str, Any], key: str) -> tuple[list[str], str | None]:
    """Take them out of an entry, which leaves its options."""
    names, label = _texts(document, (*place, key), listed(spec.pop(key))), spec.pop("label", None)
    return names, None if label is None else _texts(document, (*place, "label"), [label])[0]


def method_grids(document: Document, place: Place, spec: Any, registry: Registry) -> Iterator[MethodGrid]:
    spec = lower_keys(spec) if isinstance(spec, dict) else {"method": spec}
    if "method" not in spec:
        raise document.error(place, "a method is a name, or a mapping with the key method")
    names, label = _names_and_label(document, place, spec, "method")
    for name in names:
        with document.at(*place, "method"):
            spelled, entry, preset = registry.resolve(name)
        given = {option_named(option, entry): value for option, value in spec.items()}
        options = _checked_grid(document, place, given, entry.option)
        yield MethodGrid(label or spelled, place, entry, dict(preset), options)


def matrix_grids(document: Document, place: Place, spec: Any, folder: Path) -> Iterator[MatrixGrid]:
    spec = lower_keys(spec) if isinstance(spec, dict) else {"generator": spec}
    kinds = [kind for kind in ("generator", "file", "dataset") if kind in spec]
    if len(kinds) != 1:
        raise document.error(place, "a matrix needs exactly one of the keys generator, file and dataset")
    names, label = _names_and_label(document, place, spec, kinds[0])
    own_grid = lower_keys(spec.pop("grid", {}))
    if not isinstance(own_grid, dict):
        raise document.error((*place, "grid"), "grid should hold keys and values")
    for name in names:
        with document.at(*place, kinds[0]):
            if kinds == ["generator"]:
                name, entry, preset = generator.resolve(name)
                given = {**preset, **{option_named(option, entry): value for option, value in spec.items()}}
                found: dict[str, Any] = {"entry": entry}
                options = _checked_grid(document, place, given, _generator_check(entry))
            else:
                found = {"members": [(None, folder / os.path.expanduser(name), {})]}  # noqa: PTH111 (Path's raises)
                name, found = _dataset(name) if kinds == ["dataset"] else (name, found)
                # The columns to drop are one value, and no axis.
                given = {**spec, **({"drop": [tuple(map(str, listed(spec["drop"])))]} if "drop" in spec else {})}
                options = _checked_grid(document, place, given, _load_option)
        yield MatrixGrid(label or name, place, options, own_grid, **found)


def _generator_check(entry: Entry) -> Callable[[str, Any], Any]:
    def check(name: str, value: Any) -> Any:
        free = name in ("draw", "m") and name not in entry.options  # a square matrix may repeat n as m
        return checked(value, Whole, name) if free else entry.option(name, value)

    return check


def _dataset(name: str) -> tuple[str, dict[str, Any]]:
    from cssbench.data import Absent, data_folder, members

    try:
        found = members(name)
    except Absent as error:
        # The reason goes into verdicts that people share, so it should not show their folders.
        folder, own = str(data_folder()), os.environ.get("CSSBENCH_DATA")
        shown = "$CSSBENCH_DATA" if own else folder.replace(str(Path.home()), "~", 1)
        return name.lower(), {"absent": str(error).replace(folder, shown)}
    return name.lower(), {"members": [(m.name if len(found) > 1 else None, m.path, m.options) for m in found]}


def _load_option(name: str, value: Any) -> Any:
    from cssbench.data import load

    options = dict(list(inspect.signature(load).parameters.items())[1:])
    del options["stream"]  # a trial holds its matrix
    if name not in options:
        raise unknown("option of a file", name, options)
    return checked(value, options[name].annotation, name)

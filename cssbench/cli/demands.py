"""The flags of ``select`` that restrict the choice or change the problem, and the small files that they name."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from cssbench.errors import InputError

_FLAGS = [
    click.option("--keep", multiple=True, metavar="COLUMN", help="A column that must be chosen, or a file of names."),
    click.option("--exclude", multiple=True, metavar="COLUMN", help="One that is rebuilt but never chosen, likewise."),
    click.option("--costs", metavar="FILE", help="A CSV of column, cost."),
    click.option("--max-cost", type=float, help="The most that the columns may cost; k is then an optional limit."),
    click.option("--groups", metavar="FILE", help="A CSV of column, label. One label's columns come together."),
    click.option("--quotas", metavar="FILE", help="A CSV of at least, at most, then the columns that they count."),
]


def demand_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in reversed(_FLAGS):
        command = option(command)
    return command


def demands(flags: dict[str, Any], names: Sequence[str] | None, n: int) -> dict[str, Any]:
    """The arguments of `select` that these flags stand for, with columns as positions."""
    from cssbench.data.table import column_positions

    known: dict[str, list[int]] = {}
    for j, name in enumerate(names or ()):
        known.setdefault(name, []).append(j)

    def find(name: str, place: str = "") -> list[int]:
        try:
            return known.get(name) or sorted(column_positions([name], names, n))
        except InputError as error:
            raise InputError(f"{place}{error}") from None

    def is_column(word: str) -> bool:
        return word in known or (word.isdecimal() and int(word) < n)

    def columns(words: Sequence[str]) -> Iterator[int]:
        for word in words:
            if is_column(word):
                yield from find(word)
            elif Path(word).is_file():
                for place, cells in _rows(word, whole=is_column):
                    yield from (j for cell in cells for j in find(cell, place))
            else:
                yield from (j for part in word.split(",") for j in find(part.strip()))

    found = {"keep": list(columns(flags["keep"])), "exclude": list(columns(flags["exclude"]))}
    given: dict[str, Any] = {"max_cost": flags["max_cost"]}
    if flags["costs"]:
        given["costs"] = _by_position(flags["costs"], n, find, lambda cells: _number(cells[-1]) is None, _cost)
    if flags["groups"]:
        given["groups"] = _by_position(
            flags["groups"], n, find, lambda cells: _is_heading(cells, known), lambda x, _: x
        )
    if flags["quotas"]:
        given["quotas"] = list(_quotas(flags["quotas"], find))
    return found | given


def _rows(file: str, whole: Callable[[str], bool] = lambda line: False) -> list[tuple[str, list[str]]]:
    """The place and the cells of each line, less blank ones and comments. A line that is ``whole`` is one cell."""
    from cssbench.data.text.dialect import small_text

    lines = list(enumerate(small_text(Path(file)).splitlines(), start=1))
    lines = [(number, line) for number, line in lines if whole(line.strip()) or not line.startswith("#")]
    lines = [(number, line) for number, line in lines if line.strip(",;\t ")]
    delimiter = next((mark for mark in "\t;" if lines and mark in lines[-1][1]), ",")
    rows = []
    for number, line in lines:
        cells = (
            [line]
            if whole(line.strip())
            else next(csv.reader(io.StringIO(line), delimiter=delimiter, skipinitialspace=True))
        )
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        rows.append((f"{file}, line {number}: ", cells))
    if not rows:
        raise InputError(f"{file} is empty")
    return rows


def _by_position(
    file: str,
    n: int,
    find: Callable[[str, str], list[int]],
    is_header: Callable[[list[str]], bool],
    convert: Callable[[str, str], Any],
) -> list[Any]:
    values, rows = list[Any]([None] * n), _rows(file)
    for place, cells in rows[is_header(rows[0][1]) :]:
        if len(cells) > 2:
            raise InputError(f"{place}there are {len(cells)} cells, not a column and its value")
        value = convert(cells[1], place) if cells[1:] else None
        for j in find(cells[0], place):
            if values[j] not in (None, value):
                raise InputError(f"{place}the column {cells[0]!r} has another value above")
            values[j] = value
    return values


def _is_heading(cells: list[str], known: dict[str, list[int]]) -> bool:
    """Not a column, nor so near to one that it may be a misspelling."""
    import difflib

    return not (cells[0].isdecimal() or difflib.get_close_matches(cells[0], known, cutoff=0.8))


def _number(text: str) -> float | None:
    """Either decimal mark will do, but 1,200 could be two numbers."""
    whole, comma, fraction = text.partition(",")
    try:
        return None if comma and len(fraction) == 3 else float(f"{whole}.{fraction}" if comma else text)
    except ValueError:
        return None


def _cost(text: str, place: str) -> float:
    if (cost := _number(text)) is None:
        raise InputError(f"{place}the cost {text!r} is not a plain number")
    return cost


def _quotas(file: str, find: Callable[[str, str], list[int]]) -> Iterator[tuple[list[int], Any, Any]]:
    rows = _rows(file)
    for place, cells in rows[all(cell and _number(cell) is None for cell in rows[0][1][:2]) :]:
        if len(cells) < 3 or any(cell and _number(cell) is None for cell in cells[:2]):
            raise InputError(f"{place}a quota is at least, at most, then its columns, as in 2,5,height,weight")
        yield [j for cell in cells[2:] if cell for j in find(cell, place)], _number(cells[0]), _number(cells[1])

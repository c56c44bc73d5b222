"""The flags of ``select`` that restrict the choice or change the problem, and the small files that they name."""

import csv
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from cssbench.errors import InputError

#: A comment, unlike the cells #REF! and #1; or the line in which Excel is told the delimiter.
_REMARK = re.compile(r"#+(\s|$)|sep=.$")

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
            elif os.path.isfile(word):  # noqa: PTH113 (Path.is_file raises on a list too long for a name)
                for place, cells in _rows(word, whole=is_column):
                    yield from (j for cell in cells for j in find(cell, place))
            else:
                yield from (j for part in word.split(",") for j in find(part.strip()))

    found = {"keep": list(columns(flags["keep"])), "exclude": list(columns(flags["exclude"]))}
    given: dict[str, Any] = {"max_cost": flags["max_cost"]}
    if flags["costs"]:
        rows = _body(flags["costs"], lambda first, rest: _number(first[-1]) is None and not is_column(first[0]))
        given["costs"] = _by_position(rows, n, find, _cost)
    if flags["groups"]:  # if the first line is a misspelt column, it matters only where another has its label
        rows = _body(flags["groups"], lambda first, rest: not is_column(first[0]) and first[1:] not in rest)
        given["groups"] = _by_position(rows, n, find, lambda label, place: label)
    if flags["quotas"]:
        rows = _body(flags["quotas"], lambda first, rest: _are_words(first[:2]) and not any(map(is_column, first[2:])))
        given["quotas"] = list(_quotas(rows, find))
    return found | given


def _rows(file: str, whole: Callable[[str], bool] = lambda line: False) -> list[tuple[str, list[str]]]:
    """The place and the cells of each line, less blank ones and comments. A line that is ``whole`` is one cell."""
    from cssbench.data.text.dialect import small_text

    lines = list(enumerate(small_text(Path(file)).splitlines(), start=1))
    lines = [(number, line) for number, line in lines if whole(line.strip()) or not _REMARK.match(line)]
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
        while cells[1:] and not cells[-1]:
            cells.pop()
        rows.append((f"{file}, line {number}: ", cells))
    if not rows:
        raise InputError(f"{file} is empty")
    return rows


def _body(file: str, is_header: Callable[[list[str], list[list[str]]], bool]) -> list[tuple[str, list[str]]]:
    """The rows below any header. ``is_header`` sees the first row, and the others without their first cells."""
    rows = _rows(file)
    first, rest = rows[0][1], [cells[1:] for _, cells in rows[1:]]
    if first != ["", "0"] and not is_header(first, rest):  # the header that pandas gives a series
        return rows
    if not rest:
        raise InputError(f"{file} has only the line {','.join(first)!r}, which was taken as its header")
    return rows[1:]


def _are_words(cells: list[str]) -> bool:
    return all(cell and _number(cell) is None for cell in cells)


def _by_position(
    rows: list[tuple[str, list[str]]], n: int, find: Callable[[str, str], list[int]], convert: Callable[[str, str], Any]
) -> list[Any]:
    values = list[Any]([None] * n)
    for place, cells in rows:
        if len(cells) > 2:
            raise InputError(f"{place}there are {len(cells)} cells, not a column and its value")
        value = convert(cells[1], place) if cells[1:] else None
        for j in find(cells[0], place):
            if values[j] not in (None, value):
                raise InputError(f"{place}the column {cells[0]!r} has another value above")
            values[j] = value
    return values


def _number(text: str) -> float | None:
    """Either decimal mark will do, but 1,200 could be two numbers."""
    whole, comma, fraction = text.partition(",")
    try:
        return (
            None if comma and len(fraction) == 3 and whole != "0" else float(f"{whole}.{fraction}" if comma else text)
        )
    except ValueError:
        return None


def _cost(text: str, place: str) -> float:
    if (cost := _number(text)) is None:
        raise InputError(f"{place}the cost {text!r} is not a plain number")
    return cost


def _quotas(
    rows: list[tuple[str, list[str]]], find: Callable[[str, str], list[int]]
) -> Iterator[tuple[list[int], Any, Any]]:
    for place, cells in rows:
        if len(cells) < 3 or any(cell and _number(cell) is None for cell in cells[:2]):
            raise InputError(f"{place}a quota is at least, at most, then its columns, as in 2,5,height,weight")
        yield [j for cell in cells[2:] if cell for j in find(cell, place)], _number(cells[0]), _number(cells[1])

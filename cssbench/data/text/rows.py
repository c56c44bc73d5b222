"""The rows of a text file or a sheet, as the search for the table sees them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from cssbench.data.text.cells import is_missing, is_number
from cssbench.errors import InputError

NUMBER, WORD, GAP = "n", "w", " "


@dataclass(frozen=True)
class Row:
    """A row that is not empty."""

    noun: str  # "line" or "sheet row"
    number: int  # from 1
    cells: list[str]
    quoted: Sequence[bool] = (False,)  # for each cell, whether the file marks it as text
    apart: bool = False  # whether an empty row is above it
    marks: frozenset[str] = frozenset()  # the user's own marks of missing values

    @property
    def place(self) -> str:
        return f"{self.noun} {self.number}"

    @cached_property
    def kinds(self) -> str:
        """A letter for each cell."""
        return "".join(
            GAP if is_missing(cell) or cell in self.marks else NUMBER if is_number(cell) else WORD
            for cell in self.cells
        )

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @cached_property
    def span(self) -> int:
        """The number of cells up to the last filled one."""
        return next((j + 1 for j in reversed(range(len(self.cells))) if self.cells[j]), 0)

    def fits(self, width: int) -> bool:
        return self.span <= width <= len(self.cells)

    def over(self, columns: Sequence[int], kind: str) -> list[str]:
        """The cells of a kind in some of the columns."""
        return [self.cells[j] for j in columns if self.kinds[j : j + 1] == kind]


def skipped_as(what: str, rows: Sequence[Row]) -> list[str]:
    """The note on rows that are no part of the table."""
    if not rows:
        return []
    where = rows[0].place if len(rows) == 1 else f"{rows[0].noun}s {rows[0].number} to {rows[-1].number}"
    return [f"skipped {where} as {what}: {' '.join(rows[0].filled)[:60]!r}{', ...' if rows[1:] else ''}"]


def ragged(place: str, count: int, width: int) -> InputError:
    has = f"{count} of the table's {width} fields" if count < width else f"{count} fields, and the table has {width}"
    return InputError(f"ragged rows: {place} has {has}; mend it, or pass --skip-rows {place.split()[-1]}")


def row_numbers(given: int | str | Sequence[int | str]) -> frozenset[int]:
    """The numbers in 2, "1-3,7" or a sequence of such."""
    numbers: set[int] = set()
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for part in (part for item in items for part in str(item).split(",")):
        found = re.fullmatch(r"([1-9]\d{0,9})(?:-(\d{1,10}))?", part.strip())
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
        if not 0 < len(span) <= 10**7:
            raise InputError(f"--skip-rows (skip_rows=) takes row numbers from 1, such as 2 or 1-3,7, not {part!r}")
        numbers.update(span)
    return frozenset(numbers)


def spelled(numbers: Sequence[int]) -> str:
    """Rising numbers as ``row_numbers`` reads them.

    >>> spelled([1, 2, 3, 7])
    '1-3,7'
    """
    known = set(numbers)
    firsts, lasts = ([n for n in numbers if n + step not in known] for step in (-1, 1))
    return ",".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


def require_rows(skip: frozenset[int], last: int) -> None:
    if max(skip, default=0) > last:
        raise InputError(f"--skip-rows names row {max(skip)}, and the last one is {last}")

"""Where the table is among the first rows of a text file or a sheet: title, header and index column."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from cssbench.data.text.cells import POINT, is_missing, is_number, is_word
from cssbench.errors import InputError
from cssbench.text import spreadsheet_text

ASK = "pass --header or --no-header (header=True or False)"


class Row(NamedTuple):
    """A row that is not empty. ``quoted`` holds a flag for each cell, where the format has quotes."""

    place: str
    cells: list[str]
    quoted: Sequence[bool] = (False,)

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def span(self) -> int:
        """The number of cells up to the last filled one."""
        return next((j + 1 for j in reversed(range(len(self.cells))) if self.cells[j]), 0)


@dataclass(frozen=True)
class Layout:
    """The data is the first ``width`` cells of the rows from ``start`` on; column ``index`` labels them."""

    start: int
    width: int
    names: tuple[str, ...] | None = None
    index: int | None = None
    notes: tuple[str, ...] = ()


def find_layout(rows: Sequence[Row], header: bool | None, *, prose: bool = False) -> Layout:
    """Find the table in its first rows. With ``prose``, a title may have been split at its spaces."""
    numeric = [row for row in rows if any(map(is_number, row.cells))] or list(rows)
    count = usual_count(rows, numeric)
    width = max(row.span for row in rows if len(row.cells) == count)
    start = _count_titles(rows, width, prose)
    notes = [f"skipped {row.place} as a title: {' '.join(row.filled)[:60]!r}" for row in rows[:start]]
    first, body = rows[start], rows[start + 1 :]
    columns = _columns(body, width)

    if header is not False and len(first.cells) == width - 1 and _has_r_labels(first, body, columns[0]):
        first, header = first._replace(cells=["", *first.cells]), True
    if len(first.cells) < width or first.span > width:
        raise ragged(first.place, len(first.cells), width)
    if header is None:
        header = _is_header(first, body, columns)
        if not header and _may_be_names(first, columns):
            notes.append(f"took {first.place} as data; pass --header (header=True) if it names the columns")
    if not header:
        return Layout(start, width, notes=tuple(notes))
    if not body:
        raise InputError(f"there are no rows of numbers below {first.place}")

    names = tuple(unguarded(cell) for cell in first.cells[:width])
    j = next(j for j in range(width) if names[j] or any(columns[j]))
    unnamed = names[j] in ("", "Unnamed: 0") and not any("." in c and is_number(c) for c in columns[j])
    return Layout(start + 1, width, names, j if unnamed else None, tuple(notes))


def usual_count(rows: Sequence[Row], numeric: Sequence[Row]) -> int:
    """The commonest number of cells in the rows with numbers; the other rows break a tie."""
    votes, all_votes = (Counter(len(row.cells) for row in group) for group in (numeric, rows))
    return max(votes, key=lambda count: (votes[count], all_votes[count]))


def ragged(place: str, count: int, width: int) -> InputError:
    return InputError(
        f"ragged rows: {place} has {count} of the table's {width} fields"
        if count < width
        else f"ragged rows: {place} has {count} fields, and the table has {width}"
    )


def unguarded(label: str) -> str:
    """Take back the apostrophe that keeps a label from being run as a formula."""
    return label[1:] if spreadsheet_text(label[1:]) == label else label


def _columns(body: Sequence[Row], width: int) -> list[list[str]]:
    full = [row.cells for row in body if len(row.cells) >= width]
    return [[cells[j] for cells in full] for j in range(width)]


def _is_numeric(column: Sequence[str]) -> bool:
    head = column[:20]
    return sum(map(is_number, head)) >= max(1, sum(map(is_word, head)))


def _counts_by_one(cells: Sequence[str], starts: range) -> bool:
    if not cells or not all(cell.isdecimal() for cell in cells):
        return False
    return int(cells[0]) in starts and all(int(b) == int(a) + 1 for a, b in pairwise(cells))


def _count_titles(rows: Sequence[Row], width: int, prose: bool) -> int:
    """Above a header, any row of words that does not fit the table is a title. Above numbers, only prose."""

    def is_lone(row: Row) -> bool:
        return len(row.filled) == 1 and width > 1 and (row.span < width or len(row.cells) < width)

    def is_misfit(row: Row) -> bool:
        return row.span != width and any(map(is_word, row.cells))

    def is_wording(row: Row) -> bool:
        return row.span == width and not any(map(is_number, row.cells)) and not any(map(is_missing, row.cells))

    if prose and len(rows) > 2 and is_wording(rows[0]) and is_wording(rows[1]):
        return 1
    misfits = next((i for i, row in enumerate(rows) if not is_misfit(row)), len(rows) - 1)
    if misfits == 0:
        return 0
    words, numbers = _over_numbers(rows[misfits], _columns(rows[misfits + 1 :], width))
    if words > numbers:
        return misfits
    for i, row in enumerate(rows[:misfits]):
        sentence = prose and len(row.cells) != width - 1 and not _is_numeric(row.cells)
        if not is_lone(row) and not sentence:
            return i
    return misfits


def _has_r_labels(first: Row, body: Sequence[Row], column: Sequence[str]) -> bool:
    """R's ``write.table`` labels each row, and leaves that column out of the header."""
    if not body or not (all(first.quoted) or any(map(is_word, first.cells))):
        return False
    if all(row.quoted[0] for row in body) or _counts_by_one(column, range(2)):
        return all(first.quoted) or not _is_numeric(first.cells)
    return not _is_numeric(column) and not _is_numeric(first.cells)


def _over_numbers(row: Row, columns: Sequence[Sequence[str]]) -> tuple[int, int]:
    """How many words and how many numbers a row has above the numeric columns."""
    cells = [cell for cell, column in zip(row.cells, columns, strict=False) if _is_numeric(column)]
    return sum(map(is_word, cells)), sum(map(is_number, cells))


def _is_header(first: Row, body: Sequence[Row], columns: Sequence[Sequence[str]]) -> bool:
    """Words above numbers make a header. Where the evidence is mixed, the user must say."""
    if not body:
        return not any(map(is_number, first.cells))
    if all(first.quoted) and not any(all(row.quoted) for row in body):
        return True
    words, numbers = _over_numbers(first, columns)
    if words > numbers or (not any(map(is_number, first.cells)) and any(map(is_word, first.cells))):
        return True
    if words:
        word = next(c for c, column in zip(first.cells, columns, strict=False) if is_word(c) and _is_numeric(column))
        raise InputError(
            f"{first.place} has {word!r} among numbers: mend it, or if the row names the columns "
            "pass --header (header=True)"
        )
    if first.cells[0] == "" and all(columns[0]):
        if not _is_numeric(columns[0]) or _counts_by_one(first.cells[1 : len(columns)], range(1)):
            return True
        if _counts_by_one(columns[0], range(2)):
            raise InputError(f"{first.place} may be a header above an index column, or data: {ASK}")
    labels = [cell for cell in first.cells if is_number(cell)]
    fractional = all(not all(c.lstrip("-").isdecimal() for c in col) for col in columns if _is_numeric(col))
    years = _counts_by_one(labels, range(1900, 2100))
    if len(labels) > 1 and (years or (fractional and _counts_by_one(labels, range(1)))):
        raise InputError(f"{first.place} counts {labels[0]}, {labels[1]}, ... like column names: {ASK}")
    return False


def _may_be_names(first: Row, columns: Sequence[Sequence[str]]) -> bool:
    """Whether a first row taken as data has words, or rises like a scale of times or wavelengths."""
    values = [POINT.number(cell) for cell in first.filled]
    numbers = [value for value in values if value is not None]
    rising = len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))
    return bool(columns[0]) and (rising or any(map(is_word, first.cells)))

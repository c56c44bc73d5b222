"""The extent of the table in a text file or a sheet: preamble, header, units, rows of data and footnotes.

The rows that are richest in numbers show the table's width and its numeric columns. Every other row is
judged by what it has in those columns.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from cssbench.data.text import headers
from cssbench.data.text.rows import NUMBER, WORD, Row, ragged, skipped_as
from cssbench.errors import InputError
from cssbench.text import spreadsheet_text

TAIL = 100  # the most rows of footnotes

_NOTE = re.compile(r"((data )?sources?|(foot)?notes?|quelle|fuente|fonte|last updated?)\s*:|©|copyright\b", re.I)
_REMARK = re.compile(r"(?i:sources?|notes?)\b|.*\w: +\S|.*\w:$|[*†]+ ?\w|[(\[]\w[)\]] |https?://|\(\d+ rows?\b")


@dataclass(frozen=True)
class Layout:
    """The data is the first ``width`` cells of the rows from ``start`` on; column ``index`` labels them."""

    start: int
    width: int
    names: tuple[str, ...] | None = None
    index: int | None = None
    notes: tuple[str, ...] = ()
    numeric: Sequence[int] = ()  # the columns with numbers in the first rows

    def noting(self, *notes: str) -> "Layout":
        return replace(self, notes=(*self.notes, *notes))


def find_layout(rows: Sequence[Row], header: bool | None, *, prose: bool = False) -> Layout:
    """Find the table in its first rows. With ``prose``, a title may have been split at its spaces."""
    width, numeric, solid = find_numbers(rows)
    top, start = _heading(rows, solid, width, numeric, prose)
    first, body = rows[top], [row for row in rows[max(start, top + 1) :] if row.fits(width)]
    notes = skipped_as("a title" if top == 1 else "a preamble", rows[:top])

    if header is not False and len(first.cells) == width - 1 and headers.has_r_labels(first, body):
        first, header = replace(first, cells=["", *first.cells]), True
    if not first.fits(width):
        raise ragged(first.place, len(first.cells), width)
    if header is None:
        header = start > top or headers.is_header(first, body, numeric)
        if header and NUMBER in first.kinds and start == top and not all(first.quoted):
            notes.append(f"took {first.place} as the header; pass --no-header (header=False) if it is data")
        if not header and body and headers.may_be_header(first):
            notes.append(f"took {first.place} as data; pass --header (header=True) if it names the columns")
    for row in rows[:top]:
        if _may_be_data(row, numeric, has_header=header or rows[top].apart):
            raise ragged(row.place, row.span, width)
    if not header:
        return Layout(top, width, notes=tuple(notes), numeric=numeric)
    start = max(start, top + 1)
    if start == len(rows):
        raise InputError(f"there are no rows of numbers below {first.place}")
    notes += skipped_as("units or descriptions", rows[top + 1 : start])
    return _with_header(Layout(start, width, notes=tuple(notes), numeric=numeric), first.cells, body)


def _with_header(layout: Layout, cells: Sequence[str], body: Sequence[Row]) -> Layout:
    """Name the columns. The first one is an index if it has no name and no fractions."""
    names = tuple(unguarded(cell) for cell in cells[: layout.width])
    j = next(j for j in range(layout.width) if names[j] or any(row.cells[j] for row in body))
    unnamed = names[j] in ("", "Unnamed: 0") and not any("." in r.cells[j] and r.kinds[j] == NUMBER for r in body)
    return replace(layout, names=names, index=j if unnamed else None)


def count_footnotes(last: Sequence[Row], head: Sequence[Row], layout: Layout) -> int:
    """How many of the ``last`` rows are remarks below the table, whose first rows of data are ``head``.

    A label without numbers may as well be a row whose values are all missing, so it must read like a remark.
    """
    loose = list(takewhile(lambda row: not is_data(row, layout), reversed(last[1:])))[::-1]
    data = [row for row in head if is_data(row, layout)]
    is_packed = not any(row.apart for row in data[1:])
    for i, row in enumerate(loose):
        j = row.cells.index(row.filled[0]) if row.filled else 0
        labels = [other.cells[j] for other in data if j < layout.width and other.kinds[j] == WORD]
        if row.kinds[j] != WORD:
            continue
        text = " ".join(row.filled)
        if _NOTE.match(text) and not any(map(_NOTE.match, labels)):
            return len(loose) - i
        if NUMBER in row.kinds and not row.apart:
            continue
        is_lone = len(row.filled) == 1 or not row.fits(layout.width)
        most = max((label.count(" ") for label in labels), default=0)
        is_long = text.count(" ") > (2 + 2 * most if row.fits(layout.width) else 1 + most)
        is_remark = _REMARK.match(text) and not any(map(_REMARK.match, labels))
        is_misplaced = not labels and layout.width > 1 and row.kinds.strip() == WORD
        if is_lone and (is_long or is_remark or is_misplaced or (row.apart and is_packed and NUMBER not in row.kinds)):
            return len(loose) - i
    return 0


def is_data(row: Row, layout: Layout) -> bool:
    """Whether a row has numbers where the table has them, and is no note with a date or a page in it."""
    numbers, words = len(row.over(layout.numeric, NUMBER)), len(row.over(layout.numeric, WORD))
    if numbers and _NOTE.match(row.filled[0]):
        return numbers > 1 and row.fits(layout.width)
    return numbers > words or (numbers > 0 and row.fits(layout.width) and row.span == layout.width)


def unguarded(label: str) -> str:
    """Take back the apostrophe that keeps a label from being run as a formula."""
    return label[1:] if spreadsheet_text(label[1:]) == label else label


def _width(rows: Sequence[Row]) -> int:
    """The commonest length of the rows with numbers, unless those are metadata above a wider table."""
    numeric = [row for row in rows if NUMBER in row.kinds] or list(rows)
    votes, all_votes = (Counter(len(row.cells) for row in group) for group in (numeric, rows))
    count = max(votes, key=lambda count: (votes[count], all_votes[count]))
    last = len(numeric[-1].cells)
    opening = next(i for i, row in enumerate(rows) if len(row.cells) == last)
    is_headed = rows[opening].kinds.count(WORD) > rows[opening].kinds.count(NUMBER) or rows[opening].apart
    if last > count and is_headed and all_votes[last] > 2 and all(len(r.cells) != count for r in rows[opening:]):
        count = last
    return max(row.span for row in rows if len(row.cells) == count)


def find_numbers(rows: Sequence[Row]) -> tuple[int, list[int], int]:
    """The table's width, its numeric columns, and the position of the first row with a fair share of numbers."""
    width = _width(rows)
    counts = [row.kinds.count(NUMBER) * row.fits(width) for row in rows]
    usual = sorted(counts)[-2:][0]  # the very richest may be a header of years
    rich = [i for i, count in enumerate(counts) if 2 * count > usual]
    kinds = ["".join(column) for column in zip(*(rows[i].kinds[:width] for i in rich), strict=True)]
    numeric = [j for j, column in enumerate(kinds) if column.count(NUMBER) > 2 * column[1:].count(WORD)]
    numeric = numeric or [j for j, column in enumerate(kinds) if NUMBER in column]
    solid = (i for i in rich if not _is_wording(rows[i], numeric))
    return width, numeric, next(solid, len(rows))


def _is_wording(row: Row, numeric: Sequence[int]) -> bool:
    return len(row.over(numeric, WORD)) > len(row.over(numeric, NUMBER))


def _heading(rows: Sequence[Row], solid: int, width: int, numeric: Sequence[int], prose: bool) -> tuple[int, int]:
    """The positions of the table's first row and of its data. They are equal unless words head the numbers."""
    body = [row for row in rows[solid:] if row.fits(width)]
    worded = (i for i, row in enumerate(rows[:solid]) if row.fits(width) and _is_wording(row, numeric))
    named = [i for i in worded if not _is_lone(rows[i], width)] if body else []
    if solid and len(body) > 1 and headers.is_scale(body[0], body[1:], numeric):
        is_complete = named and named[-1] == solid - 1 and len(rows[solid - 1].over(numeric, WORD)) == len(numeric)
        if rows[solid].apart or not is_complete:
            return solid, solid
    if not named:
        last = min(solid, len(rows) - 1)
        top = next((i for i in range(last) if not _is_title(rows[i], rows[i + 1], width, numeric, prose)), last)
        return top, top

    top = named[-1]
    while top - 1 in named and _belongs_to(rows[top], rows[top - 1], body, numeric, prose):
        top -= 1
    top = next((i for i in named if i + 1 < top and _heads_data(rows[i], rows[i + 1], width, numeric)), top)
    start = top + 1
    while start < solid and _is_subheading(rows[start], rows[top], body, width, numeric):
        start += 1
    return top, start


def _is_lone(row: Row, width: int) -> bool:
    return len(row.filled) == 1 and width > 1 and (row.span < width or len(row.cells) < width)


def _is_title(row: Row, below: Row, width: int, numeric: Sequence[int], prose: bool) -> bool:
    """Whether a row above a table without words for a header is a title, a sentence, or a key with its value."""
    if _is_lone(row, width):
        return WORD in row.kinds
    if len(row.cells) == width - 1 and below.fits(width) and headers.has_r_labels(row, [below]):
        return False
    if prose and len(row.cells) not in (width - 1, width) and not headers.is_numeric(row.cells):
        return True
    is_pair = len(row.filled) == 2 and row.kinds[0] == WORD and (row.span < width - 1 or below.apart)
    return is_pair and (0 in numeric or not row.fits(width) or NUMBER not in row.kinds)


def _belongs_to(lower: Row, upper: Row, body: Sequence[Row], numeric: Sequence[int], prose: bool) -> bool:
    """Whether, of two rows of words, the upper one is part of the table, and not a title above its header."""
    above, below = (len(row.over(numeric, WORD)) for row in (upper, lower))
    if headers.is_units(lower) and 2 * above > below:
        return True
    if lower.apart or above < below:
        return False
    is_wordier = prose or headers.spaces(upper) > headers.spaces(lower)
    return not is_wordier or not headers.continues_header(lower, upper, body, numeric)


def _heads_data(row: Row, below: Row, width: int, numeric: Sequence[int]) -> bool:
    """Whether a row is a complete header, which faulty rows further down do not overrule."""
    is_complete = len(row.over(numeric, WORD)) == len(numeric) and len(row.filled) >= max(3, width - 1)
    return is_complete and below.fits(width) and not below.apart and not _is_wording(below, numeric)


def _is_subheading(row: Row, header: Row, body: Sequence[Row], width: int, numeric: Sequence[int]) -> bool:
    if set("".join(row.cells)) <= set("-=_+:") and len(row.filled[0]) > 3:  # a rule
        return True
    if set(row.filled) == {"-"} and not row.cells[0] and body[0].kinds[0] == WORD:  # no label, and no units either
        return True
    has_numbers = any(cell != "1" for cell in row.over(numeric, NUMBER))
    return (
        row.span <= width
        and _is_wording(row, numeric)
        and not has_numbers
        and headers.continues_header(row, header, body, numeric)
    )


def _may_be_data(row: Row, numeric: Sequence[int], has_header: bool) -> bool:
    """Whether a row above the table has too many numbers to be passed over."""
    numbers = row.kinds.count(NUMBER)
    if WORD not in row.kinds:
        return numbers == len(row.cells) > 1
    return not has_header and len(row.over(numeric, NUMBER)) > len(row.over(numeric, WORD))

"""Lines that start with # and are no comments: a header such as #OTU ID, or a label such as #9 Tune."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from cssbench.data.text import headers
from cssbench.data.text.dialect import SPACES, Record, as_rows, is_comment
from cssbench.data.text.layout import find_numbers
from cssbench.data.text.rows import NUMBER, WORD, Row


def is_tight(text: str) -> bool:
    """Whether a word follows the # at once, as it does in a label and seldom in a comment."""
    return bool(re.match(r"#\w", text))


@dataclass(frozen=True)
class HashedLabels:
    """Tells whether a line fits a table that starts with labels, and remembers those that do."""

    delimiter: str
    width: int
    numeric: Sequence[int]
    below: int
    lines: set[int] = field(default_factory=set)

    def __call__(self, record: Record) -> bool:
        if 0 not in self.numeric and record.line > self.below and is_tight(record.text):
            (row,) = as_rows([record], self.delimiter)
            if row.fits(self.width) and set(row.kinds) != {WORD}:
                self.lines.add(record.line)
        return record.line in self.lines


def false_comments(
    rows: Sequence[Row], passed: Sequence[Record], delimiter: str, header: bool | None
) -> tuple[list[Record], HashedLabels]:
    """The header among the comments of a table that has no other, and the test for its rows of data."""
    width, numeric, solid = find_numbers(rows)
    body = [row for row in rows[solid:] if row.fits(width)]
    above = [row for row in rows[:solid] if _names_all(row, width, numeric) and not is_tight(row.cells[0])]
    if body[1:] and (body[0].over(numeric, WORD) or headers.is_scale(body[0], body[1:], numeric)):
        above += [] if is_tight(body[0].cells[0]) else body[:1]
    if above or not body or header is False:
        return [], HashedLabels(delimiter, width, numeric, below=above[-1].number if above else 0)

    heading: list[Record] = []
    comments = [record for record in passed if record.line <= body[0].number and is_comment(record.text)]
    for line, text in reversed(comments):
        is_prose = not is_tight(text) and (delimiter == SPACES or f"{delimiter} " in text or width == 1)
        record = Record(line, text.lstrip("# ") if is_prose and delimiter == SPACES else text)
        (row,) = as_rows([record], delimiter)
        if row.fits(width) and len(row.filled) >= width - 1 and (header or not is_prose):
            if not re.match(r"#? ?[^\W\d]", record.text) or not _is_header(row, body, numeric):
                continue
            heading.insert(0, record)
            if headers.is_units(row):
                continue
        break
    return heading, HashedLabels(delimiter, width, numeric, below=heading[-1].line if heading else 0)


def _names_all(row: Row, width: int, numeric: Sequence[int]) -> bool:
    """Whether a row may be a header, perhaps without a name for the labels."""
    is_full = width - 1 <= row.span <= width and row.kinds.count(WORD) >= max(width - 1, len(numeric), 1)
    is_pair = row.span == 2 and width == 3 and len(row.cells) == 3
    return is_full and not is_pair and not headers.is_units(row)


def _is_header(row: Row, body: Sequence[Row], numeric: Sequence[int]) -> bool:
    words = len(row.over(numeric, WORD))
    return words > len(row.over(numeric, NUMBER)) or headers.is_corner(row) or headers.is_scale(row, body, numeric)

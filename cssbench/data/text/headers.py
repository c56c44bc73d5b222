"""What a row above the numbers is: names, a scale of years or wavelengths, units, or data after all."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from cssbench.data.text.cells import COMMA, POINT, count_digits
from cssbench.data.text.rows import GAP, NUMBER, WORD, Row
from cssbench.errors import InputError

ASK = "pass --header or --no-header (header=True or False)"
YEARS = range(1700, 2201)

_UNIT = re.compile(
    r"[(\[{].*[)\]}]|.*[%°‰²³^$€£].*|[^\W\d]{1,5}-?\d?([/·*][^\W\d]{1,5}-?\d?)+|1/\w+"
    r"|[kMGhdcmµμun]?(m|g|s|l|L|A|C|K|V|W|Wh|J|N|Hz|Pa|bar|mol|eV|B|cal)(-?[123])?"
    r"|(?i:units?|secs?|min|hr?|yr|mo|dy|mn|deg\w*|rad|pp[mb]|psu|rpm|psi|mph|kts?|ft|in|lbs?|pct|usd|eur|utc|a\.u\."
    r"|(second|minute|hour|day|month|year|(kilo|centi|milli)?(met(er|re)|gram)|tonne|knot|volt|watt|kelvin|celsius|dollar|euro|percent)s?)"
)


def is_units(row: Row) -> bool:
    words = row.over(range(len(row.cells)), WORD)
    return 2 * sum(bool(_UNIT.fullmatch(word)) for word in words) >= max(1, len(words) + (len(words) > 2))


def is_corner(row: Row) -> bool:
    """Whether a row starts like #OTU ID, which heads a table even if its other names are numbers."""
    return bool(re.fullmatch(r"#.*\b(id|name)", row.cells[0], re.IGNORECASE))


def spaces(row: Row) -> int:
    """A measure of how much a row reads like prose."""
    return sum(cell.count(" ") for cell in row.cells)


def continues_header(row: Row, header: Row, body: Sequence[Row], numeric: Sequence[int]) -> bool:
    """Whether words between a header and the numbers are units or descriptions, and not a row of faulty data."""
    words = {j: row.cells[j] for j in numeric if row.kinds[j : j + 1] == WORD}
    if any(below.cells[j] == word for below in body for j, word in words.items()):
        return False
    if is_units(row):
        return True
    labels = [j for j, kind in enumerate(body[0].kinds[: len(row.cells)]) if kind == WORD and j not in numeric]
    if labels and not any(row.cells[j] for j in labels):
        return True
    has_label = any(
        row.kinds[j] == WORD and (count_digits(row.cells[j]) or count_digits(body[0].cells[j]) < 4) for j in labels
    )  # words above dates are no label
    is_prose = 2 * sum(" " in word for word in words.values()) > len(words)
    return len(set(words.values())) > 1 and (not has_label or is_prose or spaces(header) > spaces(row))


def is_header(first: Row, body: Sequence[Row], numeric: Sequence[int]) -> bool:
    """Whether a row with numbers names the columns. Where the evidence is mixed, the user must say."""
    if not body:
        return NUMBER not in first.kinds
    if all(first.quoted) and not any(all(row.quoted) for row in body):
        return True
    if (NUMBER not in first.kinds and WORD in first.kinds) or is_corner(first) or is_scale(first, body, numeric):
        return True
    words, labels = first.over(numeric, WORD), first.over(range(len(first.cells)), NUMBER)
    quantiles = [j for j in numeric if first.cells[j].endswith("%") and not any("%" in row.cells[j] for row in body)]
    if len(words) + 2 * len(first.over(quantiles, NUMBER)) > len(first.over(numeric, NUMBER)):
        return True
    if words:
        raise InputError(
            f"{first.place} has {words[0]!r} among numbers: mend it, pass --header (header=True) if the row "
            f"names the columns, or --skip-rows {first.number} if it is no part of the table"
        )
    column = [row.cells[0] for row in body]
    if first.cells[0] == "" and all(column):
        if not is_numeric(column) or counts_by_one(first.cells[1 : first.span], range(1)):
            return True
        if counts_by_one(column, range(2)):
            raise InputError(f"{first.place} may be a header above an index column, or data: {ASK}")
    if len(labels) > 1 and (
        counts_by_one(labels, range(1900, 2100))
        or (counts_by_one(labels, range(1)) and all(_has_fractions(body, j) for j in numeric))
    ):
        raise InputError(f"{first.place} counts {labels[0]}, {labels[1]}, ... like column names: {ASK}")
    return False


def may_be_header(first: Row) -> bool:
    """Whether a first row taken as data has words, or rises or falls like a scale."""
    values = _values(first, range(len(first.cells)))
    return WORD in first.kinds or (_is_monotone(values) and (len(values) > 2 or values[0] < values[1]))


def has_r_labels(first: Row, body: Sequence[Row]) -> bool:
    """R's ``write.table`` labels each row, and leaves that column out of the header."""
    if not body or not (all(first.quoted) or WORD in first.kinds):
        return False
    column = [row.cells[0] for row in body]
    if all(row.quoted[0] for row in body) or counts_by_one(column, range(2)):
        return all(first.quoted) or not is_numeric(first.cells)
    return not is_numeric(column) and not is_numeric(first.cells)


def is_numeric(cells: Sequence[str]) -> bool:
    kinds = Row("", 0, list(cells[:20])).kinds
    return kinds.count(NUMBER) >= max(1, kinds.count(WORD))


def counts_by_one(cells: Sequence[str], starts: range) -> bool:
    if not cells or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    return int(cells[0]) in starts and all(int(b) == int(a) + 1 for a, b in pairwise(cells))


def _has_fractions(body: Sequence[Row], j: int) -> bool:
    return any(row.kinds[j] != GAP and not row.cells[j].lstrip("-").isdecimal() for row in body)


def _values(row: Row, columns: Sequence[int]) -> np.ndarray:
    cells = row.over(columns, NUMBER)
    values = np.array([POINT.number(cell) or COMMA.number(cell) or 0.0 for cell in cells])
    return values[np.abs(values) < 1e300]


def _is_monotone(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())


def _is_even(values: np.ndarray) -> bool:
    steps = np.abs(np.diff(values))
    return len(values) > 2 and _is_monotone(values) and bool(np.ptp(steps) <= 0.1 * steps.max())


def is_scale(first: Row, body: Sequence[Row], numeric: Sequence[int]) -> bool:
    """Whether the numbers of a row are years or wavelengths: in order, and unlike the numbers below them."""
    columns = [j for j in numeric if first.kinds[j] == NUMBER]
    scale = _values(first, columns[:200])
    are_years = _are_years(first.over(columns, NUMBER))
    if not are_years and not _is_monotone(scale):
        return False
    rows = [_values(row, columns[:200]) for row in body]
    below = np.concatenate(rows)
    if not len(below):
        return False
    is_named, has_fractions = WORD in first.kinds, bool((below % 1).any())
    is_regular = _is_even(scale) and 2 * sum(map(_is_even, rows)) < len(rows)
    if are_years:
        is_far = np.mean((below > scale.min() / 2) & (below < 2 * scale.max())) <= 0.1
        if not _is_monotone(scale):
            return bool(is_far and is_named and len(rows) > 1 and (has_fractions or len(scale) > 2))
        is_unlike = np.mean((np.abs(below - scale.mean()) < 150) & (below % 1 == 0)) < 0.3
        is_round = scale[0] % 5 == scale[1] % 5 == 0 or abs(scale[1] - scale[0]) == 1
        return bool(is_far or is_regular or (is_unlike and (has_fractions or is_round or len(scale) > 3)))
    is_far = len(rows) > 1 and scale.min() > 10 * np.abs(below).max()
    is_long = len(scale) >= 8 and not any(map(_is_monotone, rows))
    if is_long:
        return bool(is_far or (is_named and is_regular) or first.over(numeric, WORD))
    return is_regular and bool((is_far and has_fractions) or (len(scale) > 3 and first.over(numeric, WORD)))


def _are_years(cells: Sequence[str]) -> bool:
    return bool(cells) and all(len(cell) == 4 and cell.isdecimal() and int(cell) in YEARS for cell in cells)

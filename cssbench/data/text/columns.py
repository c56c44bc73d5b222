"""From the columns of a table, numeric or not, to a matrix and its labels."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cssbench.data.table import Reading, column_positions, counted, listed
from cssbench.data.text.cells import Notation, is_ambiguous, is_complex, is_number, is_word, resembles_number
from cssbench.data.text.layout import Layout, unguarded
from cssbench.errors import InputError

TRUTH = {"true": 1.0, "false": 0.0}
SAMPLE = 200
TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


def from_columns(
    names: Sequence[str],
    columns: Sequence[np.ndarray],
    drop: Sequence[str],
    row_names: Sequence[str] | None = None,
    row_header: str = "",
) -> Reading:
    """The matrix of columns that have their types already: numbers, dates or objects, which are judged like cells.

    ``row_names`` come from an index that is not among ``columns``, and positions do not count it.
    """
    column_positions(drop, names, len(names))
    index = None if row_names is None else len(columns)
    if row_names is not None:
        names, columns = [*names, row_header], [*columns, np.array(row_names, dtype=object)]
    return assemble(columns, Layout(0, len(columns), tuple(names), index), Notation(), drop, lambda i: f"row {i}")


def assemble(
    columns: Sequence[np.ndarray],
    layout: Layout,
    notation: Notation,
    drop: Sequence[str],
    place: Callable[[int], str],
) -> Reading:
    """Keep the numeric columns, take row names from an index or a leading text column, and say so."""
    names = layout.names
    labels: Sequence[str | int] = [(names and names[j]) or j for j in range(len(columns))]
    dropped = column_positions(drop, names, len(columns))
    numeric: dict[int, np.ndarray] = {}
    text, empty = [], []
    for j, column in enumerate(columns):
        if j in dropped or j == layout.index:
            continue
        values = _numbers(column, notation, labels[j], place)
        if values is None:
            text.append(j)
        elif labels[j] == j and _is_blank(column):
            empty.append(j)
        else:
            numeric[j] = values
    if not numeric:
        others = f"; the text columns are {listed([labels[j] for j in text])}" if text else ""
        raise InputError(f"no column of numbers is left{others}" if dropped else f"no column holds numbers{others}")

    notes = list(layout.notes)
    index = layout.index
    if index is not None:
        notes.append("took the row names from the index column")
    elif text and text[0] < min(numeric) and _starts_without_repeats(columns[text[0]]):
        index = text[0]
        notes.append(f"took the row names from the text column {labels[index]!r}")
    for kind, group in (("text", [j for j in text if j != index]), ("empty", empty)):
        if group:
            notes.append(f"left out {counted(len(group), f'{kind} column')}: {listed([labels[j] for j in group])}")
    if dropped:
        notes.append(f"dropped {counted(len(dropped), 'column')}: {listed([labels[j] for j in sorted(dropped)])}")

    reading = Reading(
        np.array(list(numeric.values()), dtype=np.float64).T,
        names and tuple(names[j] for j in numeric),
        None if index is None else _labels(columns[index]),
        tuple(notes),
        place=place,
    )
    last_words = [as_text(columns[j][-1]) for j in [*text, index] if j is not None and len(columns[j])]
    return _without_totals(reading) if any(map(TOTAL.fullmatch, last_words)) else reading


def as_text(cell: object) -> str:
    """A cell as a spreadsheet shows it: nothing for a missing one, no point in a whole number."""
    if cell is None or cell != cell:
        return ""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _starts_without_repeats(column: np.ndarray) -> bool:
    head = _labels(column[:10_000])
    return len(set(head)) == len(head)


def _labels(column: np.ndarray) -> tuple[str, ...]:
    """``as_text`` of every cell, with shortcuts for columns of integers and of strings."""
    if column.dtype.kind in "iu":
        return tuple(map(str, column.tolist()))
    cells = column.tolist() if column.dtype == object else list(column)
    try:
        joined = "".join(cells)
    except TypeError:
        cells = list(map(as_text, cells))
        joined = "".join(cells)
    if joined.split(maxsplit=1) != [joined]:  # there is white space somewhere
        cells = list(map(str.strip, cells))
    return tuple(map(unguarded, cells) if "'" in joined else cells)


def _is_plainly_text(column: np.ndarray) -> bool:
    """Whether a sample of a long column is nearly all words, so that the rest need not be judged."""
    if len(column) <= SAMPLE:
        return False
    cells = map(as_text, np.random.default_rng(0).choice(column, SAMPLE))
    words = sum(is_word(cell) and not resembles_number(cell) and cell.lower() not in TRUTH for cell in cells)
    return words > 0.8 * SAMPLE


def _is_blank(column: np.ndarray) -> bool:
    return not any(map(as_text, column))


def _numbers(
    column: np.ndarray, notation: Notation, label: str | int, place: Callable[[int], str]
) -> np.ndarray | None:
    """The values of a numeric column, None for a text column, and an error for a mixture."""
    if column.dtype.kind in "biuf":
        return column
    if _is_plainly_text(column):
        return None
    cells = [cell if type(cell) in (float, int) else as_text(cell) for cell in column]
    meaning = {cell: notation.number(cell) for cell in set(cells)}
    words = {cell for cell, value in meaning.items() if value is None}
    if not words:
        return np.array([meaning[cell] for cell in cells])

    numbers = {cell for cell, value in meaning.items() if value is not None and value == value}
    if not numbers and all(word.lower() in TRUTH for word in words):
        return np.array([TRUTH[cell.lower()] if cell in words else np.nan for cell in cells])
    near = numbers | set(filter(resembles_number, words))
    if sum(cell in near for cell in cells) < sum(cell in words and cell not in near for cell in cells):
        return None

    i = next(i for i, cell in enumerate(cells) if cell in words)
    found = f"{place(i)}, column {label!r}: {cells[i][:40]!r}"
    if is_ambiguous(cells[i]):
        raise ambiguous(found)
    if is_complex(cells[i]):
        raise InputError(f"{found} is complex, and only real matrices are supported")
    if is_number(cells[i]):
        raise InputError(f"{found} does not fit the decimal mark {notation.decimal!r}; mend it or pass --decimal")
    raise InputError(f"{found} is not a number; mend it, or leave the column out with --drop {label!r}")


def ambiguous(found: str) -> InputError:
    return InputError(
        f"{found} is ambiguous, as its mark may separate decimals or thousands; "
        "pass --decimal . or --decimal , (decimal='.' or ',')"
    )


def _without_totals(reading: Reading) -> Reading:
    """Leave out a last row that is labelled as a total, if it is one."""
    A, m = reading.values, len(reading.values)
    if m < 3 or not (np.isclose(np.nansum(A[:-1], axis=0), A[-1], rtol=1e-3, atol=0) & (A[-1] != 0)).any():
        return reading
    kept = replace(reading.keeping_rows(np.arange(m) < m - 1), place=reading.place)
    return kept.noting("left out the last row, which holds totals")

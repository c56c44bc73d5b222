"""From the columns of a table, numeric or not, to a matrix and its labels."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cssbench.data.table import Reading, column_positions, counted, listed
from cssbench.data.text.cells import Notation, as_text
from cssbench.data.text.kinds import Fault, Numbers, column_kind, refusal
from cssbench.data.text.layout import Layout, unguarded
from cssbench.data.text.summaries import is_leading, summarises, summary_labels
from cssbench.errors import InputError

__all__ = ["as_text", "assemble", "from_columns", "reads_as_row_names"]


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
    count = len(columns)
    if row_names is not None:
        names, columns = [*names, row_header], [*columns, np.array(row_names, dtype=object)]
    layout = Layout(0, len(columns), tuple(names), None if row_names is None else count)
    reading = assemble(columns, layout, Notation(), drop, lambda i: f"row {i}")
    return replace(reading, positions=None) if reading.values.shape[1] == count else reading


def assemble(
    columns: Sequence[np.ndarray],
    layout: Layout,
    notation: Notation,
    drop: Sequence[str],
    place: Callable[[int], str],
) -> Reading:
    """The matrix of a table's rows of data, without the rows at its foot that sum them up."""
    if layout.names and "\\time" in layout.names[0].lower():  # Eurostat's corner, as in geo\TIME_PERIOD
        notation = replace(notation, flagged=True)
    labels = summary_labels(columns) if columns else []
    for count in range(len(labels), 0, -1):
        last = labels[-count:]
        if not any(is_leading(label) for _, label in last):
            break
        body = [column[:-count] for column in columns]
        reading = _matrix(body, layout, notation, drop, place)
        kept = reading.positions or range(len(columns))
        foot = np.array([[notation.number(as_text(cell)) for cell in columns[j][-count:]] for j in kept], dtype=float)
        if all(
            summarises(label, row, reading.values)  # type: ignore[arg-type]
            or (j != layout.index and isinstance(column_kind(body[j], notation), Numbers))  # it cannot be data
            for (j, label), row in zip(last, foot.T, strict=True)
        ):
            rows = "row, which holds" if count == 1 else f"{count} rows, which hold"
            return reading.noting(f"left out the last {rows} totals or the like: {listed([x for _, x in last])}")

    reading = _matrix(columns, layout, notation, drop, place)
    if labels and is_leading(labels[-1][1]):
        doubt = f"its numbers are not the {labels[-1][1]!r} of the other rows"
    elif len(reading.values) > 1 and np.isnan(reading.values[-1]).all():
        doubt = "it has no numbers but does not read like a footnote"
    else:
        return reading
    where = place(len(reading.values) - 1)
    advice = "" if where.startswith("row") else f"; --skip-rows {where.split()[-1]} leaves it out"
    return reading.noting(f"took {where} as data, as {doubt}{advice}")


def reads_as_row_names(labels: Sequence[str]) -> bool:
    """Whether a first column of these cells gives the row names even if it has a heading."""
    column = np.array(labels, dtype=object)
    return column_kind(column, Notation()) == "text" and _starts_without_repeats(column)


def _matrix(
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
    kinds = {j: column_kind(c, notation) for j, c in enumerate(columns) if j not in dropped and j != layout.index}
    numeric = {j: kind for j, kind in kinds.items() if isinstance(kind, Numbers)}
    text, empty = ([j for j, kind in kinds.items() if kind == wanted] for wanted in ("text", "empty"))
    faults = {
        labels[j] if labels.count(labels[j]) == 1 else j: kind for j, kind in kinds.items() if isinstance(kind, Fault)
    }
    if faults:
        raise refusal(faults, place, may_drop=bool(numeric))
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
    for how in dict.fromkeys(how for kind in numeric.values() for how in kind.readings):
        notes.append(f"{how} in {listed([labels[j] for j, kind in numeric.items() if how in kind.readings])}")

    return Reading(
        np.array([kind.values for kind in numeric.values()], dtype=np.float64).T,
        names and tuple(names[j] for j in numeric),
        None if index is None else _labels(columns[index]),
        tuple(notes),
        positions=tuple(numeric) if len(numeric) < len(columns) else None,
        row_header=names[index] if names and index is not None and names[index] != "Unnamed: 0" else "",
        place=place,
    )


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

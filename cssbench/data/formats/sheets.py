"""Spreadsheets."""

import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from cssbench.data.table import Reading, listed, require_dense
from cssbench.data.text.cells import as_text, infer_notation, is_number
from cssbench.data.text.columns import assemble
from cssbench.data.text.kinds import written_numbers
from cssbench.data.text.layout import TAIL, count_footnotes, find_layout
from cssbench.data.text.rows import Row, require_rows, skipped_as
from cssbench.errors import InputError, require_extra, unknown


def read_spreadsheet(
    path: Path,
    *,
    sheet: int | str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip_rows: frozenset[int] = frozenset(),
    missing_values: frozenset[str] = frozenset(),
    drop: Sequence[str] = (),
) -> Reading:
    """Read one sheet of a workbook. Formulas give the values that were saved with them."""
    calamine = require_extra("python_calamine", "formats", "reading a spreadsheet")
    _require_sheets_fit(path)
    with path.open("rb") as file:
        book = calamine.CalamineWorkbook.from_filelike(file)
    names = book.sheet_names if sheet is None else [_sheet_name(sheet, book.sheet_names)]
    sheets = {name: _rows(book.get_sheet_by_name(name)) for name in names}
    useful = [name for name, rows in sheets.items() if any(map(_has_number, rows.values()))]
    if not useful:
        raise InputError(f"there are no numbers in the sheet {listed(names)}")
    if len(useful) > 1:
        raise InputError(f"the sheets {listed(useful)} all hold numbers; pass --sheet NAME (sheet='NAME')")

    cells = sheets[useful[0]]
    require_rows(skip_rows, max(cells))
    numbers = [number for number in cells if number not in skip_rows]
    if not numbers:
        raise InputError("--skip-rows leaves no row")

    def as_row(number: int) -> Row:
        is_text = [isinstance(cell, str) for cell in cells[number]]
        texts = list(map(as_text, cells[number]))
        is_text = is_text if all(texts[1:]) else [False]
        return Row("sheet row", number, texts, is_text, number - 1 not in cells, missing_values)

    head = list(map(as_row, numbers[:200]))
    layout = find_layout(head, header)
    numbers = numbers[layout.start :]
    last = list(map(as_row, numbers[-TAIL:]))
    if count := count_footnotes(last, head[layout.start :], layout):
        layout, numbers = layout.noting(*skipped_as("a footnote", last[-count:])), numbers[:-count]
    columns = list(np.array([cells[number] for number in numbers], dtype=object).T)
    extra = ("",) * (len(columns) - layout.width)  # columns that begin below the first rows
    layout = replace(layout, names=layout.names and layout.names + extra)
    notation = infer_notation(written_numbers([c for j, c in enumerate(columns) if j != layout.index]), decimal)
    if decimal is None and notation.decimal == ",":
        layout = layout.noting("read commas as decimal marks")
    reading = assemble(
        columns, layout, replace(notation, marks=missing_values), drop, lambda i: f"sheet row {numbers[i]}"
    )
    return reading.noting(f"read the sheet {useful[0]!r}, the only one with numbers") if len(names) > 1 else reading


def _require_sheets_fit(path: Path) -> None:
    """The reader allocates a sheet's whole rectangle, and ends the process if it cannot."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as file:
                    corner = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', file.read(4096))
                if corner and int(corner[2]) * _column_number(corner[1]) > 10**6:
                    with archive.open(name) as file:
                        require_dense(_filled_shape(file), itemsize=40)


def _filled_shape(xml: IO[bytes]) -> tuple[int, int]:
    """The rectangle of the cells with values. The size that a sheet declares also counts those with only a format."""
    rows: set[bytes] = set()
    letters: set[bytes] = set()
    text = b""
    while chunk := xml.read(2**20):
        text = text[-500:] + chunk
        cells = re.findall(rb' r="([A-Z]+)(\d+)"[^<>]*(?<!/)>\s*<(?!/)', text)
        letters.update(column for column, _ in cells)
        rows.update(row for _, row in cells)
    return max(map(int, rows), default=0), max(map(_column_number, letters), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _sheet_name(sheet: int | str, names: list[str]) -> str:
    if isinstance(sheet, str) and sheet in names:
        return sheet
    if not str(sheet).isdecimal():
        raise unknown("sheet", sheet, names)
    if int(sheet) >= len(names):
        raise InputError(f"there is no sheet {sheet}; counted from 0, the sheets are {listed(names)}")
    return names[int(sheet)]


def _rows(sheet: Any) -> dict[int, list[object]]:
    """The rows that are neither empty nor comments, by their number."""
    rows = {}
    for number, row in enumerate(sheet.to_python(), start=sheet.start[0] + 1 if sheet.start else 1):
        is_comment = as_text(row[0]).startswith("# ") and not any(map(as_text, row[1:]))
        if any(map(as_text, row)) and not is_comment:
            rows[number] = row
    return rows


def _has_number(row: list[object]) -> bool:
    return any(is_number(as_text(cell)) for cell in row)

"""Spreadsheets."""

import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cssbench.data.table import Reading, listed, require_dense
from cssbench.data.text.cells import infer_notation, is_number
from cssbench.data.text.columns import as_text, assemble
from cssbench.data.text.layout import Row, find_layout
from cssbench.errors import InputError, require_extra, unknown


def read_spreadsheet(
    path: Path,
    *,
    sheet: int | str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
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

    places, cells = zip(*sheets[useful[0]].items(), strict=True)
    sample = [Row(place, list(map(as_text, row))) for place, row in zip(places[:200], cells, strict=False)]
    layout = find_layout(sample, header)
    grid = np.array(cells[layout.start :], dtype=object)
    if grid.shape[1] > layout.width:  # columns that begin below the sample
        extra = ("",) * (grid.shape[1] - layout.width)
        layout = replace(layout, names=layout.names and layout.names + extra)
    notation = infer_notation((cell for cell in grid[:200].flat if isinstance(cell, str)), decimal)
    reading = assemble(list(grid.T), layout, notation, drop, lambda i: places[layout.start + i])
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
                if corner:
                    width = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(corner[1])))
                    require_dense((int(corner[2]), width), itemsize=40)


def _sheet_name(sheet: int | str, names: list[str]) -> str:
    if isinstance(sheet, str) and sheet in names:
        return sheet
    if not str(sheet).isdecimal():
        raise unknown("sheet", sheet, names)
    if int(sheet) >= len(names):
        raise InputError(f"there is no sheet {sheet}; counted from 0, the sheets are {listed(names)}")
    return names[int(sheet)]


def _rows(sheet: Any) -> dict[str, list[object]]:
    """The rows that are neither empty nor comments, by their place."""
    rows = {}
    for number, row in enumerate(sheet.to_python(), start=sheet.start[0] + 1 if sheet.start else 1):
        is_comment = as_text(row[0]).startswith("# ") and not any(map(as_text, row[1:]))
        if any(map(as_text, row)) and not is_comment:
            rows[f"sheet row {number}"] = row
    return rows


def _has_number(row: list[object]) -> bool:
    return any(is_number(as_text(cell)) for cell in row)

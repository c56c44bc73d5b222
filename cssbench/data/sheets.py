"""Tables with typed cells: spreadsheets and Parquet."""

import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cssbench.data.cells import infer_notation, is_number
from cssbench.data.columns import as_text, assemble
from cssbench.data.layout import Layout, Row, find_layout
from cssbench.data.table import Reading, column_positions, listed, require_dense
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


def read_parquet(path: Path, *, drop: Sequence[str] = ()) -> Reading:
    """Read a Parquet file. An index that pandas stored gives the row names."""
    parquet = require_extra("pyarrow.parquet", "formats", "reading Parquet")
    with parquet.ParquetFile(path) as file:
        require_dense((file.metadata.num_rows, file.metadata.num_columns), itemsize=8)
        table = file.read()
    names = tuple(table.column_names)
    dropped = column_positions(drop, names, len(names))
    for j, field in enumerate(table.schema):
        if field.type.num_fields and j not in dropped:
            raise InputError(f"column {field.name!r} holds lists or records; spread it over columns, or pass --drop")
    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    levels = [names.index(name) for name in stored if name in names]
    columns = [_column(column) for column in table.columns]
    if levels:  # they come last
        labels = zip(*(map(as_text, columns[j]) for j in levels), strict=True)
        columns[levels[0] :] = [np.array([" ".join(parts) for parts in labels], dtype=object)]
    layout = Layout(0, len(columns), names[: len(columns)], levels[0] if levels else None)
    return assemble(columns, layout, infer_notation((), None), drop, lambda i: f"row {i}")


def _column(column: Any) -> np.ndarray:
    """An Arrow column in NumPy, with NaN or None for its nulls."""
    if hasattr(column.type, "value_type") and hasattr(column.type, "index_type"):  # categories
        column = column.cast(column.type.value_type)
    return column.to_numpy()

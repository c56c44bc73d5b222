"""``save``: write a table in the format that the file's extension names."""

import codecs
import csv
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from cssbench.data.files import write_new
from cssbench.data.table import Table, require_dense
from cssbench.data.text.columns import reads_as_row_names
from cssbench.errors import InputError, require_extra
from cssbench.inputs import is_dask, plain_values
from cssbench.text import one_line, spreadsheet_text, visible


def save(table: Table, path: str | Path) -> None:
    """Write a table to a new file, which appears whole or not at all.

    Parameters
    ----------
    table : Table
        The matrix and its labels. The values come back exactly from every format.
    path : str or Path
        Its extension is the format. ``.csv``, ``.tsv``, ``.xlsx`` and ``.parquet`` keep the names of
        columns and rows; ``.npz`` and ``.mtx`` keep a sparse matrix sparse; ``.npy`` is the bare dense array.

    Raises
    ------
    InputError
        If the file exists, cannot be written, or has another extension.
    """
    path = Path(path).expanduser()
    if (write := WRITERS.get(path.suffix.lower())) is None:
        raise InputError(one_line(f"{path}: the name must end in one of {', '.join(WRITERS)}"))
    write_new(path, partial(write, replace(table, values=plain_values(table)) if is_dask(table.values) else table))


def _dense(table: Table) -> np.ndarray:
    A = table.values
    if isinstance(A, np.ndarray):
        return A
    require_dense(A.shape, A.dtype.itemsize)
    return A.toarray()


def _header(table: Table) -> list[str]:
    """The first row. Row names that would be read back as a column of numbers go without their heading."""
    names = list(table.names or map(str, range(table.values.shape[1])))
    if not table.row_names:
        return names
    is_clear = table.row_header and reads_as_row_names(table.row_names)
    return [table.row_header if is_clear else "", *names]


def _write_text(table: Table, file: IO[bytes], delimiter: str) -> None:
    """Labels are quoted and numbers have a point, so that neither is taken for the other."""
    A, row_names = _dense(table), table.row_names
    writer = csv.writer(
        codecs.getwriter("utf-8")(file), delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
    )
    if table.names or row_names:
        writer.writerow(spreadsheet_text(name) for name in _header(table))
    for i, row in enumerate(A):
        values = row.astype(np.float64).tolist()
        writer.writerow([spreadsheet_text(row_names[i]), *values] if row_names else values)


def _write_workbook(table: Table, file: IO[bytes]) -> None:
    """Each cell is given its type, so that no label becomes a formula and no number is rounded to 16 digits."""
    openpyxl = require_extra("openpyxl", "formats", "writing xlsx")
    header = _header(table)
    if table.values.shape[0] >= 2**20 or len(header) > 2**14:
        raise InputError("a sheet holds at most 1,048,576 rows and 16,384 columns; write .csv instead")
    A = _dense(table)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("data")

    def cell(value: str | float) -> Any:
        if value != value:
            return None
        made = openpyxl.cell.WriteOnlyCell(sheet, visible(str(value)))
        made.data_type = "n" if isinstance(value, float) and math.isfinite(value) else "s"
        return made

    sheet.append(list(map(cell, header)))
    for i, row in enumerate(A):
        labels = table.row_names[i : i + 1] if table.row_names else ()
        sheet.append([*map(cell, labels), *map(cell, row.astype(np.float64).tolist())])
    book.save(file)


def _write_npy(table: Table, file: IO[bytes]) -> None:
    np.save(file, _dense(table), allow_pickle=False)


def _write_npz(table: Table, file: IO[bytes]) -> None:
    if isinstance(table.values, np.ndarray):
        np.savez_compressed(file, A=table.values)
    else:
        sparse.save_npz(file, table.values)


def _write_market(table: Table, file: IO[bytes]) -> None:
    from scipy.io import mmwrite

    mmwrite(file, table.values.astype(np.float64), symmetry="general")


def _write_parquet(table: Table, file: IO[bytes]) -> None:
    require_extra("pyarrow", "formats", "writing Parquet")
    import pandas as pd

    A = _dense(table)
    names = list(table.names or map(str, range(A.shape[1])))
    if len(set(names)) < len(names):
        raise InputError("Parquet needs distinct column names; write .csv instead")
    index = pd.Index(table.row_names, name=table.row_header or None) if table.row_names else None
    pd.DataFrame(A, index=index, columns=names).to_parquet(file)


WRITERS: dict[str, Callable[[Table, IO[bytes]], None]] = {
    ".csv": partial(_write_text, delimiter=","),
    ".tsv": partial(_write_text, delimiter="\t"),
    ".xlsx": _write_workbook,
    ".npy": _write_npy,
    ".npz": _write_npz,
    ".mtx": _write_market,
    ".parquet": _write_parquet,
}

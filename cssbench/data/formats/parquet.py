"""Parquet and Feather files, which are Arrow's tables."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cssbench.data.formats.row_groups import streamed_parquet
from cssbench.data.streaming import Streams, never
from cssbench.data.table import Reading, column_positions, counted, listed, require_dense
from cssbench.data.text.columns import as_text, from_columns
from cssbench.errors import InputError, require_extra

SUFFIXES = (".parquet", ".pq")

#: A streamed table has row names up to this many rows, since they are held in memory.
NAMED = 10**7


def read_parquet(path: Path, *, drop: Sequence[str] = (), streams: Streams = never) -> Reading:
    """A file, or the files of a folder one below the other."""
    parquet = require_extra("pyarrow.parquet", "formats", "reading Parquet")
    files = parquet_files(path)
    described = [parquet.read_metadata(file) for file in files]
    schemas = [own.schema.to_arrow_schema() for own in described]
    indexes = [_index(schema) for schema in schemas]
    names, *others = ([x for x in schema.names if x not in own] for schema, own in zip(schemas, indexes, strict=True))
    for file, own in zip(files[1:], others, strict=True):
        if odd := sorted(set(names) ^ set(own)):
            raise InputError(f"only one of {files[0].name} and {file.name} has the column {listed(odd)}")
    index = indexes[0] if all(own == indexes[0] for own in indexes) else []
    shape = sum(own.num_rows for own in described), len(names)
    if streams(8.0 * shape[0] * shape[1]):
        reading = streamed_parquet(files, described, names, drop)
        labels = [*index, *names[: (reading.positions or [0])[0] + 1]]  # those that could name the rows
        if len(labels) > 1 and shape[0] > NAMED:
            reading = reading.noting(f"read no names for the {shape[0]:,} rows, so a target's rows go by position")
        elif len(labels) > 1:
            unwanted = [names[j] for j in column_positions(drop, names, len(names)) if names[j] in labels]
            named = from_arrow(_joined(files, labels), unwanted)
            reading = replace(reading, row_names=named.row_names, row_header=named.row_header)
    else:
        require_dense(shape, itemsize=8)
        reading = from_arrow(_joined(files, None if len(files) == 1 else [*index, *names]), drop)
    keys = {part.split("=")[0]: None for file in files for part in file.relative_to(path).parent.parts if "=" in part}
    return reading.noting(*[f"left out the folders' partition keys: {listed(list(keys))}"] * bool(keys))


def _index(schema: Any) -> list[str]:
    """The columns in which pandas stored an index."""
    return [name for name in (schema.pandas_metadata or {}).get("index_columns", []) if name in schema.names]


def _joined(files: list[Path], columns: list[str] | None) -> Any:
    import pyarrow.parquet

    first, *others = (pyarrow.parquet.ParquetFile(file).read(columns) for file in files)
    return pyarrow.concat_tables([first, *others], promote_options="permissive") if others else first


def parquet_files(path: Path) -> list[Path]:
    """The file, or the folder's with numbers in order, so that part 10 follows part 9. Spark's own are passed over."""
    if not path.is_dir():
        return [path]
    found = [file for file in path.rglob("*") if file.suffix.lower() in SUFFIXES and file.is_file()]
    found = [file for file in found if not any(part[0] in "._" for part in file.relative_to(path).parts)]
    return sorted(found, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(file)))


def read_feather(path: Path, *, drop: Sequence[str] = ()) -> Reading:
    table = require_extra("pyarrow.feather", "formats", "reading Feather").read_table(str(path))
    require_dense(table.shape, itemsize=8)
    return from_arrow(table, drop)


def from_arrow(table: Any, drop: Sequence[str]) -> Reading:
    """Every column, as pandas reads it: an index that it stored gives the row names, wherever it stands."""
    levels = [table.column_names.index(name) for name in _index(table.schema)]
    data = [j for j in range(table.num_columns) if j not in levels]
    names = [table.field(j).name for j in data]
    dropped = {data[i] for i in column_positions(drop, names, len(names))}
    if nested := [table.field(j).name for j in data if table.field(j).type.num_fields and j not in dropped]:
        flags = " ".join(f"--drop {shlex.quote(name)}" for name in nested)
        verb = "holds" if len(nested) == 1 else "hold"
        raise InputError(f"column {listed(nested)} {verb} lists or records; spread them over columns, or pass {flags}")
    columns = [_column(table, j) for j in range(table.num_columns)]
    labels = [" ".join(parts) for parts in zip(*(map(as_text, columns[j]) for j in levels), strict=True)]
    header = " ".join(name for j in levels if not (name := table.field(j).name).startswith("__index_level_"))
    reading = from_columns(names, [columns[j] for j in data], drop, labels if levels else None, header)
    texts = {
        table.field(j).name for j in data if columns[j].dtype == object and any(isinstance(x, str) for x in columns[j])
    }
    if digits := [name for name in reading.names or () if name in texts]:
        return reading.noting(f"read {counted(len(digits), 'column')} of text as numbers: {listed(digits)}")
    return reading


def _column(table: Any, j: int) -> np.ndarray:
    """An Arrow column in NumPy, with NaN or None for its nulls."""
    column, described = table.column(j), (table.schema.pandas_metadata or {}).get("columns", [])
    kind = next((own["numpy_type"] for own in described if own.get("field_name") == table.field(j).name), "")
    if str(kind).startswith("period["):  # stored as counts since 1970, and no more numbers than dates are
        import pandas as pd

        counts = getattr(whole := column.combine_chunks(), "storage", whole).fill_null(pd.NaT.value).to_numpy()
        return pd.PeriodIndex.from_ordinals(counts, freq=pd.PeriodDtype(kind).freq).to_timestamp().to_numpy()
    if hasattr(column.type, "value_type") and hasattr(column.type, "index_type"):  # categories
        column = column.cast(column.type.value_type)
    return column.to_numpy()

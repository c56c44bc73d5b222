"""Parquet files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cssbench.data.table import Reading, column_positions, require_dense
from cssbench.data.text.columns import as_text, from_columns
from cssbench.errors import InputError, require_extra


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
    labels = [" ".join(parts) for parts in zip(*(map(as_text, columns[j]) for j in levels), strict=True)]
    data = [j for j in range(len(names)) if j not in levels]
    return from_columns([names[j] for j in data], [columns[j] for j in data], drop, labels if levels else None)


def _column(column: Any) -> np.ndarray:
    """An Arrow column in NumPy, with NaN or None for its nulls."""
    if hasattr(column.type, "value_type") and hasattr(column.type, "index_type"):  # categories
        column = column.cast(column.type.value_type)
    return column.to_numpy()

"""The one door for data in memory: arrays, masks, frames and labelled arrays, and the names of their columns.

No library is imported to recognise its objects, since an object of one that was never imported cannot exist.
"""

import numbers
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from cssbench.errors import InputError, require_memory, unknown

_NUMERIC_OBJECTS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean")


def is_a(value: Any, module: str, *classes: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name, ()) for name in classes))


def is_dask(value: Any) -> bool:
    return is_a(value, "dask.array", "Array")


def plain_values(A: Any, what: str = "the matrix") -> Any:
    """A NumPy or SciPy array of real numbers, with NaN wherever an entry is masked or null."""
    if is_a(A, "cssbench.linalg.gram", "Gram") or is_a(A, "cssbench.linalg.kernel", "Kernel"):
        raise InputError(f"a {type(A).__name__} has no rows of data, which this needs; select takes one")
    if is_a(A, "cssbench.data.table", "Table") or is_a(A, "xarray", "DataArray"):
        A = A.values
    elif is_a(A, "anndata", "AnnData", "Raw"):
        A = A.X
    if is_dask(A):
        require_memory(0 if sp.issparse(A._meta) else 2 * np.nan_to_num(A.nbytes), f"{what}, gathered from its blocks,")
        A = A.compute()
    elif is_a(A, "polars", "DataFrame", "Series"):
        A = _polars_values(A)
    elif is_a(A, "pandas", "DataFrame", "Series"):
        A = _pandas_values(A)
    elif hasattr(A, "to_pandas"):  # Arrow's tables and arrays, and the frames of other libraries
        A = _pandas_values(A.to_pandas())
    if not sp.issparse(A):
        masked = np.ma.isMaskedArray(A) or (isinstance(A, list | tuple) and any(map(np.ma.isMaskedArray, A)))
        try:
            A = np.ma.asarray(A) if masked else np.asarray(A)
        except ValueError:
            raise InputError(f"{what} has rows of different lengths") from None
    if A.dtype.kind == "c":
        raise InputError(f"{what} is complex, and only real matrices are supported")
    if A.dtype.kind in "MmV":
        raise InputError(f"{what} holds {A.dtype}, not real numbers; convert it")
    if np.ma.isMaskedArray(A):
        return np.where(A.mask, np.nan, A.data) if np.ma.is_masked(A) else A.data
    return A


def as_columns(B: Any, what: str) -> Any:
    """Like ``plain_values``, with a vector as one column."""
    values = plain_values(B, what)
    return values.reshape(-1, 1) if values.ndim == 1 else values


def _pandas_values(data: Any) -> np.ndarray:
    from pandas.api.types import infer_dtype

    frame = data.to_frame() if data.ndim == 1 else data
    _refuse(
        (name, dtype)
        for j, (name, dtype) in enumerate(frame.dtypes.items())
        if dtype.kind not in "biuf" and infer_dtype(frame.iloc[:, j]) not in _NUMERIC_OBJECTS
    )
    if any(dtype.kind == "O" for dtype in frame.dtypes):
        data = data.where(data.notna(), np.nan)
    return data.to_numpy(dtype=float, na_value=np.nan)


def _polars_values(data: Any) -> np.ndarray:
    import polars

    schema = data.schema if hasattr(data, "schema") else {data.name: data.dtype}
    _refuse((name, dtype) for name, dtype in schema.items() if not (dtype.is_numeric() or dtype == polars.Boolean))
    return data.cast(polars.Float64).to_numpy()


def _refuse(columns: Iterable[tuple[Any, Any]]) -> None:
    if faults := [f"column {name!r} holds {dtype}" for name, dtype in columns]:
        more = f" and {len(faults) - 20:,} more" if len(faults) > 20 else ""
        them = "it" if len(faults) == 1 else "them"
        raise InputError(f"{', '.join(faults[:20])}{more}, not real numbers; drop or convert {them}")


def column_names(A: Any) -> list[Any] | None:
    """The labels of a matrix's columns, if it has any."""
    if is_a(A, "xarray", "DataArray"):
        return list(A.indexes[A.dims[-1]]) if A.ndim == 2 and A.dims[-1] in A.indexes else None
    if is_a(A, "anndata", "AnnData", "Raw"):
        return list(A.var_names)
    if is_a(A, "pyarrow", "Table", "RecordBatch"):
        return list(A.column_names)
    if is_a(A, "pandas", "Series"):
        return None
    names = A.columns if hasattr(A, "to_numpy") and hasattr(A, "columns") else getattr(A, "names", None)
    return None if names is None else list(names)


def row_names(A: Any) -> list[Any] | None:
    """The labels of a matrix's rows, if it has any."""
    labels = A.index if is_a(A, "pandas", "DataFrame", "Series") else getattr(A, "row_names", None)
    return None if labels is None else list(labels)


def column_positions(columns: Any, names: Sequence[Any] | None, n: int, *, namesakes: bool = True) -> list[int]:
    """Distinct positions of columns that are given by name, by position from 0, or as a boolean mask.

    A whole number is always a position, so the label 20 is written "20". A name that several columns share
    means all of them, or the first without ``namesakes``.

    >>> column_positions(["b", 0, "20"], ["a", "b", 20], 3), column_positions([False, True], None, 2)
    ([1, 0, 2], [1])
    """
    given = list(columns) if isinstance(columns, Iterable) and not isinstance(columns, str) else [columns]
    if given and all(isinstance(column, bool | np.bool_) for column in given):
        if len(given) != n:
            raise InputError(f"a mask of columns needs {n:,} entries, not {len(given):,}")
        return np.flatnonzero(given).tolist()
    by_name: dict[str, list[int]] = {}
    if not all(isinstance(column, numbers.Integral) for column in given):
        for j, name in enumerate(() if names is None else names):
            by_name.setdefault(str(name), []).append(j)
    found: list[int] = []
    for column in given:
        if isinstance(column, numbers.Integral) and not isinstance(column, bool):
            if not 0 <= int(column) < n:
                raise InputError(f"column index {column} is outside 0 to {n - 1}")
            found.append(int(column))
        elif str(column) in by_name:
            found += by_name[str(column)][: None if namesakes else 1]
        elif isinstance(column, str):
            raise unknown("column", column, by_name)
        else:
            raise InputError(f"columns are given by names or whole numbers, not by {column!r:.40}")
    return list(dict.fromkeys(found))

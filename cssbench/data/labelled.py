"""The objects of other libraries that are tables only after some reading: AnnData, xarray's, and Dask's frames."""

from dataclasses import replace
from functools import partial
from typing import Any

from cssbench.data.formats.detection import ANNDATA, XARRAY, Format
from cssbench.data.streaming import streams_if
from cssbench.data.table import Table
from cssbench.errors import warn_caller
from cssbench.inputs import column_names, is_a, plain_values


def format_of(data: Any) -> Format | None:
    if is_a(data, "anndata", "AnnData", "Raw"):
        return ANNDATA
    return XARRAY if is_a(data, "xarray", "DataArray", "Dataset") else None


def as_table(A: Any) -> Any:
    """Such an object as a table, which stays lazy if it is so and large. Anything else comes back as it is."""
    if is_a(A, "dask.dataframe", "DataFrame"):
        plain_values(A._meta)
        return Table(A.astype(float).to_dask_array(lengths=True), tuple(A.columns))
    if (found := format_of(A)) is None:
        return A
    if not (found is XARRAY and getattr(A, "ndim", None) == 2):
        return found.read(A, streams=partial(streams_if, "auto"))
    table = found.read(A, samples=str(A.dims[0]), streams=partial(streams_if, "auto"))
    if table.positions:
        warn_caller(UserWarning(f"{table.notes[-1]}; the indices do not count those, so use names or coordinates"))
    if (labels := column_names(A)) is None:
        return table
    return replace(table, names=tuple(labels[j] for j in table.positions or range(len(labels))))

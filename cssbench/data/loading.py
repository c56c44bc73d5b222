"""``load``: read a file, then apply the options that every format shares."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from cssbench.data.files import blaming
from cssbench.data.formats.detection import detect
from cssbench.data.gaps import split_marks, with_codes_missing, without_gaps
from cssbench.data.labelled import format_of
from cssbench.data.reshaping import reshaped
from cssbench.data.streaming import lazily_without_gaps, streams_if
from cssbench.data.table import Reading, Table, as_matrix, column_positions, counted, dimensions, listed
from cssbench.data.text.rows import row_numbers, spelled
from cssbench.errors import InputError, unknown
from cssbench.inputs import is_dask, plain_values

Missing = Literal["refuse", "mean", "zero", "random", "drop-rows", "drop-columns", "keep"]
Decimal = Literal[".", ","]
Coding = Literal["count", "signed"]


def load(
    path: Any,
    *,
    variable: str | None = None,
    sheet: int | str | None = None,
    delimiter: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    chromosome: int | str | None = None,
    coding: Coding | None = None,
    min_word_length: int | None = None,
    drop: Sequence[str | int] = (),
    missing: Missing = "refuse",
    transpose: bool = False,
    center: bool = False,
    standardize: bool = False,
    rng: int = 0,
    skip_rows: int | str | Sequence[int | str] = (),
    missing_values: float | str | Sequence[float | str] = (),
    layer: str | None = None,
    raw: bool = False,
    samples: str | None = None,
    stream: bool | Literal["auto"] = False,
) -> Table:
    """Read a real matrix from a file, with the names of its columns and rows.

    The formats are delimited text, spreadsheets, Parquet, npy, npz, MATLAB, Matrix Market, PLINK bed,
    h5ad, 10x, netCDF, Zarr, the HGDP archive and TechTC folders. An option that does not apply to
    the format is refused.
    ``drop`` and ``missing`` act on the file's own columns; then come ``transpose``, and ``center`` or
    ``standardize``.

    Parameters
    ----------
    path : str, Path, AnnData, DataArray or Dataset
        A file or a folder; or such an object, to which the options of its file apply.
    variable : str, optional
        The array of a file that has several. By default the only matrix, else ``X`` or ``A`` of MATLAB and npz.
    sheet : int or str, optional
        The sheet of a workbook, by name or by position from 0. By default the only one with numbers.
    delimiter : str, optional
        The separator of a text file: one character, ``"tab"`` or ``"space"``. Detected by default.
    decimal : {".", ","}, optional
        The decimal mark; the other one may then separate thousands. Detected by default.
    encoding : str, optional
        The encoding of a text file without a byte-order mark. By default UTF-8, else Windows-1252.
    header : bool, optional
        Whether the first row of the table names the columns. Detected by default.
    chromosome : int or str, optional
        Keep only this chromosome of PLINK or HGDP genotypes.
    coding : {"count", "signed"}, optional
        PLINK genotypes as 2, 1, 0 copies of the first allele (the default), or as +1, 0, -1.
    min_word_length : int, optional
        Keep only the words of at least this many characters in a document-term matrix.
    drop : sequence of str or int
        Columns to leave out, by name or by position in the file from 0.
    missing : {"refuse", "mean", "zero", "random", "drop-rows", "drop-columns", "keep"}
        What to do with missing and infinite values. ``"random"`` draws from the column's own values,
        and ``"keep"`` leaves NaN, for `validate` to fill inside each fold.
    transpose : bool
        Exchange rows and columns.
    center : bool
        Subtract each column's mean. A sparse matrix becomes dense, with a note.
    standardize : bool
        Centre each column and divide it by its standard deviation, the root of its mean square.
    rng : int
        The seed for ``missing="random"``.
    skip_rows : int, str or sequence of them
        Lines of a text file or rows of a sheet to pass over, numbered from 1: ``2``, ``[1, 2]`` or ``"1-3,7"``.
    missing_values : float, str or sequence of them
        More marks of missing values. A number such as -9999 applies to every format, a word to text and sheets.
    layer : str, optional
        The layer of an AnnData, in place of its ``X``.
    raw : bool
        Read an AnnData's ``raw``, with its own genes.
    samples : str, optional
        The dimension of a netCDF or xarray variable that gives the rows. By default time, else the first.
    stream : bool or "auto"
        Leave the values in the file, as a Dask array; "auto" does so if they would take a quarter of the memory.
        Gaps are then refused only when they are met.

    Returns
    -------
    Table
        Its ``notes`` say what was decided, changed or left out.

    Raises
    ------
    InputError
        In one line, if the file cannot be read or can be read in more than one way.
    """
    _check_choice("missing", missing, Missing)
    if missing == "keep" and (center or standardize):
        raise InputError("gaps that are kept cannot be centred; select and validate fill and centre them")
    _check_choice("decimal", decimal or ".", Decimal)
    _check_choice("coding", coding or "count", Coding)
    for name, value, least in (("rng", rng, 0), ("min_word_length", min_word_length, 1)):
        if value is not None and not (isinstance(value, Integral) and value >= least):
            raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if stream not in (True, False, "auto"):
        raise InputError(f"stream must be true, false or 'auto', not {stream!r}")
    if header not in (None, True, False):
        raise InputError(f"header must be true or false, not {header!r}")
    columns = [str(drop)] if isinstance(drop, str | Integral) else [str(name) for name in drop]
    codes, words = split_marks(missing_values)
    skipped = row_numbers(skip_rows)
    options: dict[str, Any] = {
        "variable": variable,
        "sheet": sheet,
        "delimiter": delimiter,
        "decimal": decimal,
        "encoding": encoding,
        "header": header,
        "chromosome": chromosome,
        "coding": coding,
        "min_word_length": min_word_length,
        "skip_rows": skipped or None,
        "missing_values": words or None,
        "layer": layer,
        "raw": raw or None,
        "samples": samples,
    }
    given = {name: value for name, value in options.items() if value is not None}
    own = format_of(path)
    source = path if own else Path(path).expanduser()
    path = type(path).__name__ if own else source
    with blaming(path, "be opened"):
        found = own or detect(source)
        for name in given.keys() - set(found.options):
            if name == "missing_values":
                raise InputError(f"--missing-value (missing_values=) must be a number for {found.name}")
            raise InputError(f"--{name.replace('_', '-')} ({name}=) does not apply to {found.name}")
        needs_all = "center" if center or standardize else "missing='random'" if missing == "random" else None
        if stream is True and (needs_all or "streams" not in found.options):
            raise _unstreamable(needs_all or found.name)
        if "streams" in found.options and not needs_all:
            given["streams"] = partial(streams_if, stream)

    with blaming(path, f"be read as {found.name}; it may be truncated or damaged"):
        if "drop" in found.options:  # these readers must not parse a dropped column
            reading = found.read(source, **given, drop=columns)
        else:
            reading = _without_columns(found.read(source, **given), columns)
        if 0 in reading.values.shape:
            raise InputError(f"the matrix is empty ({dimensions(reading.values.shape)})")
        if skipped:
            reading = replace(reading, notes=(f"skipped row {spelled(sorted(skipped))}, as asked", *reading.notes))
        if words:
            reading = reading.noting(f"took {listed(sorted(words))} as missing")
        if is_dask(reading.values) and (needs_all or not stream):  # an object that was lazy already
            reading = replace(reading, values=as_matrix(plain_values(reading.values)))
        if is_dask(reading.values):
            reading = lazily_without_gaps(reading, codes, missing)
        else:
            reading = without_gaps(with_codes_missing(_unshared(reading) if own else reading, codes), missing, rng)
        table = Table(**{field.name: getattr(reading, field.name) for field in fields(Table)})
        return reshaped(table, transpose, center, standardize)


def _unstreamable(what: str) -> InputError:
    return InputError(
        f"{what} needs the whole table in memory; npy, Parquet, Zarr, h5ad, netCDF and PLINK are streamed, "
        "and select centres them and fills their gaps with means or zeros"
    )


def _unshared(reading: Reading) -> Reading:
    """Gaps are filled in place wherever that is allowed, and these values are the caller's."""
    if not isinstance(A := reading.values, np.ndarray):
        return reading
    (A := A.view()).flags.writeable = False
    return replace(reading, values=A)


def _check_choice(option: str, value: str, choices: Any) -> None:
    if value not in get_args(choices):
        raise unknown(f"value of {option}", value, get_args(choices))


def _without_columns(reading: Reading, drop: Sequence[str]) -> Reading:
    if not drop:
        return reading
    n = reading.values.shape[1]
    dropped = sorted(column_positions(drop, reading.names, n))
    labels = [reading.names[j] if reading.names else j for j in dropped]
    kept = reading.keeping_columns(~np.isin(np.arange(n), dropped))
    return kept.noting(f"dropped {counted(len(dropped), 'column')}: {listed(labels)}")

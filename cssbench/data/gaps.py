"""Missing and infinite values: refusing, filling or dropping them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cssbench.data.table import Reading, counted, listed, require_dense
from cssbench.errors import InputError

FILLINGS = {"mean": "their column's mean", "zero": "zero", "random": "random values of their column"}


def split_marks(marks: float | str | Sequence[float | str]) -> tuple[list[float], frozenset[str]]:
    """The user's marks of missing values: those that are numbers, and those that are words."""
    codes, words = [], set()
    for mark in marks if isinstance(marks, Iterable) and not isinstance(marks, str) else [marks]:
        try:
            codes.append(float(mark))
        except ValueError:
            words.add(str(mark).strip())
        except TypeError:
            raise InputError(f"missing_values must be numbers or words, not {mark!r}") from None
    return codes, frozenset(words)


def with_codes_missing(reading: Reading, codes: Sequence[float]) -> Reading:
    """Turn the entries that equal a code, such as -9999, into gaps."""
    if not codes:
        return reading
    A = reading.values
    if not isinstance(A, np.ndarray) and 0 in codes:
        require_dense(A.shape, itemsize=8)
        A = A.toarray()
    stored = A if isinstance(A, np.ndarray) else A.data
    with np.errstate(over="ignore"):  # in float32, the code -999.9 was rounded when it was stored
        coded = np.isin(stored, np.array(codes, dtype=A.dtype if A.dtype.kind == "f" else float))
    count = int(np.count_nonzero(coded))
    if count:
        dtype = A.dtype if A.dtype.kind == "f" or reading.gap is not None else np.dtype(float)
        require_dense(stored.shape, dtype.itemsize)
        A = np.array(A, dtype=dtype) if isinstance(A, np.ndarray) else A.astype(dtype)
        (A if isinstance(A, np.ndarray) else A.data)[coded] = np.nan if reading.gap is None else reading.gap
    shown = " or ".join(f"{code:.15g}" for code in codes)
    return replace(reading, values=A).noting(f"took {counted(count, 'value')} of {shown} as missing")


def without_gaps(reading: Reading, missing: str, rng: int) -> Reading:
    """Apply the policy ``missing`` to the entries that are not finite numbers."""
    m, n = reading.values.shape
    rows, columns, count = np.zeros(m, dtype=bool), np.zeros(n, dtype=bool), 0
    first = (m, n)
    for i, j in _gaps(reading):
        rows[i], columns[j] = True, True
        count += len(i)
        first = min(first, (int(i.min()), int(j[i == i.min()].min())))
    if count == 0:
        return reading
    if missing == "keep":
        return (
            reading
            if reading.gap is None
            else replace(reading, values=np.where(reading.values == reading.gap, np.nan, reading.values))
        )
    if missing == "refuse":
        raise _refusal(reading, *first, count, np.flatnonzero(columns).tolist())
    if missing in FILLINGS:
        filled = _filled(reading, np.flatnonzero(columns), missing, np.random.default_rng(rng))
        return filled.noting(f"filled {counted(count, 'missing or infinite value')} with {FILLINGS[missing]}")
    return dropping(reading, missing, rows, columns)


def dropping(reading: Reading, missing: str, rows: np.ndarray, columns: np.ndarray) -> Reading:
    """Without the rows or the columns that these masks say have gaps."""
    noun, lost, labels = (
        ("row", rows, reading.row_names) if missing == "drop-rows" else ("column", columns, reading.names)
    )
    if lost.all():
        raise InputError(f"every {noun} has a missing value, so --missing {missing} leaves nothing")
    kept = reading.keeping_rows(~lost) if noun == "row" else reading.keeping_columns(~lost)
    which = [labels[k] if labels else k for k in np.flatnonzero(lost).tolist()]
    return kept.noting(f"dropped {counted(len(which), noun)} with missing or infinite values: {listed(which)}")


def nothing_to_fill_from(column: str | int) -> InputError:
    return InputError(f"column {column!r} has no values to fill from; pass --drop or --missing zero")


def _is_gap(values: np.ndarray, gap: int | None) -> np.ndarray:
    return ~np.isfinite(values) if gap is None else values == gap


def _gaps(reading: Reading) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of the gaps, in batches, so that no mask is as large as the matrix."""
    A = reading.values
    if reading.gap is None and A.dtype.kind != "f":
        return
    if not isinstance(A, np.ndarray):
        if len(stored := np.flatnonzero(_is_gap(A.data, None))):
            yield A.indices[stored], np.searchsorted(A.indptr, stored, side="right") - 1
        return
    by_columns = A.flags.f_contiguous
    B = A.T if by_columns else A
    step = max(1, 2**20 // B.shape[1])
    for start in range(0, len(B), step):
        mask = _is_gap(B[start : start + step], reading.gap)
        if mask.any():
            major, minor = np.nonzero(mask)
            yield (minor, major + start) if by_columns else (major + start, minor)


def _refusal(reading: Reading, i: int, j: int, count: int, columns: list[int]) -> InputError:
    what = "an infinite value" if np.isinf(reading.values[i, j]) else "a missing value (NaN)"
    row = reading.place(i) if reading.place else f"row {i}"
    column = f"column {reading.names[j]!r}" if reading.names else f"column {j}"
    if isinstance(reading.values, np.ndarray) and _is_gap(reading.values[:, j], reading.gap).all():
        column += ", which has no finite value at all (--drop leaves it out)"
    origin = "" if reading.place and reading.names else " (indices count from 0)"
    more = f", the first of {count:,}" if count > 1 else ""
    if reading.names and len(columns) > 1:
        more += f" in the columns {listed([reading.names[k] for k in columns], most=20)}"
    return InputError(
        f"{what} at {row}, {column}{origin}{more}; pass --missing mean (missing='mean'), "
        "or zero, random, drop-rows or drop-columns"
    )


def _filled(reading: Reading, columns: np.ndarray, missing: str, rng: np.random.Generator) -> Reading:
    """Fill the gaps of these columns, in place where the array and its type allow it."""
    A = reading.values
    if (missing == "mean" and A.dtype != np.float64) or (isinstance(A, np.ndarray) and not A.flags.writeable):
        dtype = np.dtype(np.float64) if missing == "mean" else A.dtype
        if isinstance(A, np.ndarray):
            require_dense(A.shape, dtype.itemsize)
        A = np.array(A, dtype=dtype, order="F") if isinstance(A, np.ndarray) else A.astype(dtype)
    for j in columns:
        stored = A[:, j] if isinstance(A, np.ndarray) else A.data[A.indptr[j] : A.indptr[j + 1]]
        gaps = _is_gap(stored, reading.gap)
        if missing == "zero":
            stored[gaps] = 0
            continue
        observed = np.concatenate([stored[~gaps], np.zeros(A.shape[0] - len(stored), dtype=A.dtype)])
        if not len(observed):
            raise nothing_to_fill_from(reading.names[j] if reading.names else int(j))
        stored[gaps] = observed.mean() if missing == "mean" else rng.choice(observed, np.count_nonzero(gaps))
    return replace(reading, values=A)

"""Input is checked once, here, on its way into the numerical code."""

import numbers
from typing import Any

import numpy as np
import scipy.sparse as sp

from cssbench.errors import InputError, require_memory
from cssbench.inputs import plain_values
from cssbench.linalg.basics import Indices, Rng, Seed
from cssbench.linalg.matrix import Matrix


def as_matrix(A: Any, what: str = "the matrix") -> Matrix:
    """Wrap an array, sparse matrix, data frame or loaded table, refusing what has no right answer.

    A matrix of extreme size is rescaled by a power of two, which is exact, so that fourth powers of
    its entries neither overflow nor underflow.
    """
    if isinstance(A, Matrix):
        return A
    M = Matrix(as_float(A, what))
    with np.errstate(over="ignore", invalid="ignore"):
        if 1e-30 < M.norms2.max() < 1e30:
            return M
    require_finite(M.values, what)
    largest = float(abs(M.values).max())
    if largest == 0:
        return M
    scale = 2.0 ** max(int(np.frexp(largest)[1]) - 1, -1022)
    return Matrix(M.values / scale, scale)


def as_float(A: Any, what: str = "the matrix") -> Any:
    """A C-ordered float64 array or a canonical CSC array with A's values, copied only if need be."""
    A = plain_values(A, what)
    if A.ndim != 2 or 0 in A.shape:
        raise InputError(f"{what} must have two axes and at least one row and column; its shape is {A.shape}")
    if sp.issparse(A):
        A = sp.csc_array(A.astype(float, copy=False))
        if not A.has_canonical_format:
            A = A.copy()
            A.sum_duplicates()
        return A
    if A.dtype != np.float64 or not A.flags.c_contiguous:
        require_memory(8.0 * A.size, f"{what} in double precision")
    try:
        return np.ascontiguousarray(A, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold real numbers: {error}") from None


def require_finite(values: Any, what: str = "the matrix") -> None:
    """Refuse NaN and infinity, naming the first such entry."""
    if sp.issparse(values):
        entries = values.tocoo()
        bad = ~np.isfinite(entries.data)
        rows, columns = entries.row[bad], entries.col[bad]
    else:
        rows, columns = np.nonzero(~np.isfinite(values))
    if len(rows):
        i, j = min(zip(rows.tolist(), columns.tolist(), strict=True))
        raise InputError(
            f"{what} holds {'NaN' if np.isnan(values[i, j]) else 'infinity'} at row {i}, column {j} (from 0); "
            "fill or drop such entries, as cssbench.load does with missing='mean' or missing='drop-rows'"
        )


def as_count(value: Any, name: str, most: int | None = None, of: str = "") -> int:
    """A whole number from 1 to ``most``."""
    whole = isinstance(value, numbers.Real) and not isinstance(value, bool) and float(value).is_integer()
    if not whole or value < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {value!r}")
    if most is not None and value > most:
        raise InputError(f"{name} = {int(value)} exceeds the {most} {of}")
    return int(value)


def as_indices(indices: Any, n: int) -> Indices:
    """Column indices from 0 to n − 1."""
    J = np.asarray(indices)
    if J.ndim != 1 or (J.size and J.dtype.kind not in "iu"):
        raise InputError(f"column indices must be a flat list of whole numbers, not {J.dtype} of shape {J.shape}")
    if J.size and (J.min() < 0 or J.max() >= n):
        raise InputError(f"column index {J.min() if J.min() < 0 else J.max()} is outside 0 to {n - 1}")
    return J.astype(np.intp, copy=False)


def as_rng(rng: Seed) -> Rng:
    """A generator from a seed, by SciPy's convention."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"the seed must be a whole number of at least 0 or a Generator, not {rng!r}") from None

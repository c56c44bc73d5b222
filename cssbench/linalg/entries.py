"""A matrix that is read only where it is asked for: a function of its entries, a memory map or an array."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cssbench.errors import InputError, require_memory
from cssbench.linalg.basics import Array, Indices, blocks
from cssbench.linalg.checks import as_count, as_float, as_matrix
from cssbench.linalg.matrix import Matrix


@dataclass(frozen=True)
class Entries:
    """``fetch(I, J)`` gives the block of rows I and columns J; ``source`` is the matrix, if it is in memory."""

    shape: tuple[int, int]
    fetch: Callable[[Indices, Indices], Any]
    source: Matrix | None = None

    def block(self, I: Indices | None = None, J: Indices | None = None) -> Array:
        """A checked dense block; all rows or all columns by default."""
        I, J = np.arange(self.shape[0]) if I is None else I, np.arange(self.shape[1]) if J is None else J
        require_memory(8.0 * len(I) * len(J), f"a {len(I)} x {len(J)} block of the matrix")
        B = np.empty((len(I), len(J)))
        for part in blocks(len(I), len(J)):
            B[part] = as_float(self.fetch(I[part], J))
        if not np.isfinite(B).all():
            i, j = np.argwhere(~np.isfinite(B))[0]
            raise InputError(f"the matrix holds {B[i, j]} at row {I[i]}, column {J[j]} (from 0); fill it")
        return B

    def whole(self) -> Matrix:
        return self.source or as_matrix(self.block())


def as_entries(A: Any, shape: tuple[int, int] | None) -> Entries:
    """Wrap a function f(i, j) of broadcast index arrays, or a memory map, without reading it; or any matrix."""
    A = A.values if hasattr(A, "row_names") else A
    if callable(A):
        if not isinstance(shape, tuple | list) or len(shape) != 2:
            raise InputError("a matrix given as a function needs shape=(m, n)")
        return Entries((as_count(shape[0], "m"), as_count(shape[1], "n")), lambda I, J: _evaluated(A, I, J))
    if isinstance(A, np.memmap) and A.ndim == 2 and A.size:
        entries = Entries((A.shape[0], A.shape[1]), lambda I, J: A[np.ix_(I, J)])
    else:
        M = as_matrix(A)
        entries = Entries(M.shape, lambda I, J: M.scale * _stored(M, I, J), M)
    if shape is not None and tuple(shape) != entries.shape:
        raise InputError(f"shape = {shape} is not the matrix's, which is {entries.shape}")
    return entries


def _stored(M: Matrix, I: Indices, J: Indices) -> Array:
    return M.values[:, J][I].toarray() if M.is_sparse else M.values[np.ix_(I, J)]


def _evaluated(function: Callable[..., Any], I: Indices, J: Indices) -> Any:
    values = np.asarray(function(I[:, None], J[None, :]))
    if values.shape not in {(len(I), len(J)), (len(I), 1), (1, len(J)), ()}:
        raise InputError(f"the function gave shape {values.shape} for {len(I)} rows and {len(J)} columns")
    return np.broadcast_to(values, (len(I), len(J)))

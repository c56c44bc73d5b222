"""A matrix that is read only where it is asked for: a function of its entries, a memory map or an array."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cssbench.errors import InputError, require_memory
from cssbench.inputs import plain_values
from cssbench.linalg.basics import Array, Indices, blocks
from cssbench.linalg.checks import as_count, as_float, as_matrix
from cssbench.linalg.matrix import Matrix


@dataclass(frozen=True)
class Entries:
    """``fetch(I, J)`` gives the block of rows I and columns J; ``source()`` the matrix, where that needs no fetching.

    ``seen`` marks the rows and the columns that have been read, each of them whole.
    """

    seen: tuple[NDArray[np.bool_], NDArray[np.bool_]]
    fetch: Callable[[Indices, Indices], Array]
    source: Callable[[], Matrix] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.seen[0]), len(self.seen[1])

    def rows(self, I: Indices) -> Array:
        self.seen[0][I] = True
        return self.fetch(I, np.arange(self.shape[1]))

    def columns(self, J: Indices) -> Array:
        self.seen[1][J] = True
        return self.fetch(np.arange(self.shape[0]), J)

    def whole(self) -> Matrix:
        self.seen[0][:] = True
        return self.source() if self.source else as_matrix(self.rows(np.arange(self.shape[0])))

    def combined(self, G: Any, I: Indices | None = None) -> Array:
        """G times the rows I, or all rows, which are read by blocks."""
        I, n = np.arange(self.shape[0]) if I is None else I, self.shape[1]
        return sum((G[:, part] @ self.rows(I[part]) for part in blocks(len(I), n)), np.zeros((G.shape[0], n)))

    def transposed(self) -> "Entries":
        """What is read of the transpose counts as read of this matrix."""

        def source() -> Matrix:
            A = self.whole()
            return A.memo("transposed", lambda: Matrix(as_matrix(A.values.T).values, A.scale))

        return Entries((self.seen[1], self.seen[0]), lambda I, J: self.fetch(J, I).T, source)

    def count_read(self) -> int:
        """The number of distinct entries that have been read."""
        (m, n), rows, columns = self.shape, int(self.seen[0].sum()), int(self.seen[1].sum())
        return rows * n + columns * (m - rows)


def as_entries(A: Any, shape: tuple[int, int] | None) -> Entries:
    """Wrap a function f(i, j) of broadcast index arrays, or a memory map, without reading it; or any matrix."""
    A = A.values if hasattr(A, "row_names") else A
    if callable(A):
        if not isinstance(shape, tuple | list) or len(shape) != 2:
            raise InputError("a matrix given as a function needs shape=(m, n)")
        return _unread(as_count(shape[0], "m"), as_count(shape[1], "n"), lambda I, J: _evaluated(A, I, J))
    if isinstance(A, np.memmap) and A.ndim == 2 and A.size:
        entries = _unread(A.shape[0], A.shape[1], lambda I, J: A[np.ix_(I, J)])
    else:
        M = as_matrix(A)
        entries = replace(_unread(*M.shape, lambda I, J: M.scale * _stored(M, I, J)), source=lambda: M)
    if shape is not None and tuple(shape) != entries.shape:
        raise InputError(f"shape = {shape} is not the matrix's, which is {entries.shape}")
    return entries


def _unread(m: int, n: int, fetch: Callable[[Indices, Indices], Any]) -> Entries:
    """A matrix whose blocks are fetched in parts, and checked."""
    require_memory(8.0 * max(m, n), f"a row or column of a {m} x {n} matrix")

    def block(I: Indices, J: Indices) -> Array:
        require_memory(8.0 * len(I) * len(J), f"a {len(I)} x {len(J)} block of the matrix")
        B = np.empty((len(I), len(J)))
        for part in blocks(len(I), len(J)):
            B[part] = as_float(fetch(I[part], J))
        if not np.isfinite(B).all():
            i, j = np.argwhere(~np.isfinite(B))[0]
            raise InputError(f"the matrix holds {B[i, j]} at row {I[i]}, column {J[j]} (from 0); fill it")
        return B

    return Entries((np.zeros(m, bool), np.zeros(n, bool)), block)


def _stored(M: Matrix, I: Indices, J: Indices) -> Array:
    return M.values[:, J][I].toarray() if M.is_sparse else M.values[np.ix_(I, J)]


def _evaluated(function: Callable[..., Any], I: Indices, J: Indices) -> Any:
    values = plain_values(function(I[:, None], J[None, :]))
    if values.shape not in {(len(I), len(J)), (len(I), 1), (1, len(J)), ()}:
        raise InputError(f"the function gave shape {values.shape} for {len(I)} rows and {len(J)} columns")
    return np.broadcast_to(values, (len(I), len(J)))

"""The problem as a matrix of data poses it, and the cheapest way to each product."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.linalg.blas import dtrmm

from cssbench.linalg.basics import BLOCK, Array, Indices, blocks, column_norms2
from cssbench.linalg.matrix import CANCELLED, GRAM_LIMIT, Matrix, Residual
from cssbench.linalg.projection import orthonormal_basis
from cssbench.search.problem import CACHE, Part, Problem, RowCache, Tabulated


class Data:
    """The ``Problem`` of rebuilding ``target`` (by default A) from some ``candidates`` (by default all) of A's columns.

    The attributes ``A`` and ``B`` have the Gram matrices of the given ones, but may be quicker to multiply by.
    """

    def __init__(self, A: Matrix, target: Matrix | None = None, candidates: Indices | None = None) -> None:
        self.columns = np.arange(A.shape[1]) if candidates is None else candidates
        self.among = slice(None) if candidates is None else candidates
        self.cutoff, self.norms2 = A.cutoff, A.norms2[self.among]
        self.negligible = A.cutoff**2 * A.origin.norms2[self.among]
        B = A if target is None else target
        self.total = B.total
        #: The squared norm that sets the level of rounding in an error.
        self.magnitude = B.origin.total
        self.A = _shortest(_sparsest(A)) if B is A else _sparsest(A)
        self.B = self.A if B is A else _sparsest(B)
        self._cache = RowCache(len(self.columns))
        self._errors2: dict[bytes, float] = {}

    @cached_property
    def diagonals(self) -> tuple[Array, Array]:
        if self._products is not None:
            return self.norms2, column_norms2(self._products.T)
        if self._images is not None:
            return self.norms2, np.einsum("ij,ij->j", self.A.columns(self.among), self._images)
        return self.norms2, correlations(self.A, self.B, self.columns)

    @cached_property
    def _products(self) -> Array | None:
        """The candidates' rows of AᵀA, if A is sparse but for a projection, and they are few enough to keep."""
        A, origin = self.A, self.A.origin
        if self.B is not A or not A.is_sparse or not len(self.columns) < A.shape[1] <= CACHE / len(self.columns):
            return None
        if np.any((A.norms2 > 0) & (A.norms2 < 100 * CANCELLED * origin.norms2)):
            return None
        G = (origin.values.T @ origin.values[:, self.columns]).T.toarray(order="C")
        while isinstance(A, Residual):
            G -= A.coordinates[:, self.columns].T @ A.coordinates
            A = A.A
        return G

    @cached_property
    def _images(self) -> Array | None:
        """BBᵀa for every candidate a, where scoring them forms that anyway and it is small enough to keep."""
        A, B, count = self.A, self.B, len(self.columns)
        if A.is_sparse or A.shape[0] * count > BLOCK or not _has_row_gram(B, count):
            return None
        return _row_gram(B) @ A.columns(self.among)

    def _image(self, J: Indices, C: Array) -> Array:
        """BBᵀC for the candidates J, whose columns are C."""
        return _row_gram(self.B) @ C if self._images is None else self._images[:, J]

    def rows(self, J: Indices) -> tuple[Array, Array]:
        return self._cache.rows(J, self._rows)

    def error2(self, S: Indices) -> float:
        """A search comes back to its best sets, so those of the last few are remembered."""
        if (key := np.sort(S).tobytes()) not in self._errors2:
            Q = orthonormal_basis(self.A.columns(self.columns[S]), self.cutoff)
            self._errors2 = dict([*self._errors2.items()][-15:]) | {key: Residual(self.B, Q).total}
        return self._errors2[key]

    def part(self, J: Indices) -> Problem:
        """Where a Gram matrix is at hand, a few products tabulate the part far faster than its rows would."""
        A, B, columns = self.A, self.B, self.columns[J]
        if len(J) * max(len(J), min(B.shape)) > 4 * BLOCK:
            return Part(self, J)
        if self._products is not None or _has_column_gram(A, B, len(self.columns)):
            G = A.gram[columns] if self._products is None else self._products[J]
            return Tabulated(self, J, G.take(columns, axis=1), G @ G.T)
        if _has_row_gram(B, len(self.columns)):
            C = A.columns(columns)
            return Tabulated(self, J, C.T @ C, C.T @ self._image(J, C))
        if not B.is_sparse and len(J) * max(B.shape) <= 4 * BLOCK:
            W = B.tdot(C := A.columns(columns))
            return Tabulated(self, J, C.T @ C, W.T @ W)
        return Part(self, J)

    def _rows(self, J: Indices) -> tuple[Array, Array]:
        A, B, columns = self.A, self.B, self.columns[J]
        if self._products is not None:
            return (G := self._products[J])[:, self.columns], G @ self._products.T
        if _has_column_gram(A, B, len(self.columns)):
            G = A.gram[columns]
            return G, G @ A.gram
        C = A.columns(columns)
        G = A.tdot(C)
        P = self._image(J, C) if _has_row_gram(B, len(self.columns)) else B.dot(G if B is A else B.tdot(C))
        return G[self.among].T, A.tdot(P)[self.among].T


def correlations(A: Matrix, B: Matrix, J: Indices) -> Array:
    """‖Bᵀa_j‖² for the columns J of A, by the cheapest product that does not cancel."""
    m, n = B.shape
    if _is_plain_sparse(A) and _has_sparse_gram(B):
        rows = B.values.tocsr()
        sizes = np.minimum(n, (A.values[:, J] != 0).T @ np.diff(rows.indptr).astype(float))
        parts = np.split(J, np.flatnonzero(np.diff(np.cumsum(sizes) // BLOCK)) + 1)
        products = (A.values[:, part].T @ rows for part in parts)
        return np.concatenate([sp.csr_array((G.data**2, G.indices, G.indptr), G.shape).sum(axis=1) for G in products])
    if _has_column_gram(A, B, len(J)):
        return column_norms2(A.gram)[J]
    f = np.empty(len(J))
    if _has_row_gram(B, len(J)):
        K = _row_gram(B)
        half, whole = np.tril(K, -1) + np.diag(K.diagonal() / 2), np.array_equal(J, np.arange(A.shape[1]))
        for part in blocks(len(J), m):  # aᵀKa is twice what K's triangle gives, in half the operations
            C = A.columns(part if whole else J[part])
            f[part] = 2 * np.einsum("ij,ji->j", C, dtrmm(1.0, half.T, C.T, side=1))
    else:
        for part in blocks(len(J), max(m, n), at_least=16):
            f[part] = column_norms2(B.tdot(A.columns(J[part])))
    return f


def scoring_cost(A: Matrix) -> float:
    """The multiplications that score every column of A against A. A sparse one counts as 200."""
    m, n = A.shape
    return min(min(m, n) * m * n, 200 * _sparse_gram_cost(A) if _is_plain_sparse(A) else np.inf)


def _is_plain_sparse(A: Matrix) -> bool:
    return A.is_sparse and type(A) is Matrix


def _sparse_gram_cost(A: Matrix) -> float:
    """The multiplications in AᵀA for a sparse A."""
    return A.memo("gram cost", lambda: float(np.sum(np.bincount(A.values.indices).astype(float) ** 2)))


def _has_sparse_gram(B: Matrix) -> bool:
    m, n = B.shape
    return _is_plain_sparse(B) and _sparse_gram_cost(B) < m * m * n / 20


def _has_column_gram(A: Matrix, B: Matrix, count: int) -> bool:
    """Whether AᵀA is worth forming, to score ``count`` columns."""
    m, n = A.shape
    return B is A and A.origin is A and m > n == count and n <= 4 * GRAM_LIMIT and not _has_sparse_gram(A)


def _has_row_gram(B: Matrix, count: int) -> bool:
    """Whether BBᵀ is worth forming, to score ``count`` columns."""
    m, n = B.shape
    return 1.5 * m < count and m <= min(n, 2 * GRAM_LIMIT) and not _has_sparse_gram(B)


def _row_gram(B: Matrix) -> Array:
    """BBᵀ. A residual's own ``gram`` is a difference, which may cancel."""
    m, n = B.shape
    if B.origin is B:
        return B.gram
    return B.memo("row gram", lambda: sum(((C := B.columns(part)) @ C.T for part in blocks(n, m)), np.zeros((m, m))))


def _sparsest(A: Matrix) -> Matrix:
    """A in sparse form, if it is large and nearly all zero."""
    m, n = A.shape
    if (
        type(A) is not Matrix
        or A.is_sparse
        or m * n <= 2**18
        or np.count_nonzero(used := A.values != 0) >= 0.03 * m * n
    ):
        return A
    where = np.divmod(np.flatnonzero(used), n)
    return A.memo("sparse", lambda: Matrix(sp.csc_array((A.values[where], where), A.shape)))


def _shortest(A: Matrix) -> Matrix:
    """The triangular factor of a dense A, if that has far fewer rows."""
    if A.is_sparse or A.shape[0] <= 3 * A.shape[1]:
        return A
    return A.memo("compressed", lambda: Matrix(np.ascontiguousarray(A.triangle)))

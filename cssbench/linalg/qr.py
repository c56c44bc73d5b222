"""A QR factorization that grows one chosen column at a time and stops when asked."""

from collections.abc import Callable, Iterable

import numpy as np

from cssbench.linalg.basics import Array, Indices, blocks, column_norms2, first_max, orthogonal_part
from cssbench.linalg.matrix import Matrix, Residual

#: A downdated norm is recomputed below this share of its last exact value, so the tie rule sees 12 digits.
REFRESH = 1e-4


class GrowingQR:
    """A[:, chosen] = QR by twice-iterated Gram–Schmidt, with the residual norm of every column.

    A step reads A once and never writes to it, so k steps cost 2mnk operations and (m + n)k words,
    and a sparse A stays sparse.
    """

    def __init__(self, A: Matrix, k: int) -> None:
        m, n = A.shape
        self.A, self.k = A, min(k, m, n)
        self.chosen: list[int] = []
        self._Qt, self._R = np.empty((self.k, m)), np.empty((self.k, n))
        self._negligible = A.cutoff**2 * A.origin.norms2
        #: The squared residual norms; exactly zero for chosen and dependent columns.
        self.norms2 = np.where(A.norms2 > self._negligible, A.norms2, 0.0)
        self._exact = self.norms2.copy()

    @property
    def Q(self) -> Array:
        return self._Qt[: len(self.chosen)].T

    @property
    def R(self) -> Array:
        """QᵀA."""
        return self._R[: len(self.chosen)]

    @property
    def done(self) -> bool:
        """Whether k columns are chosen, or the rank is used up."""
        return len(self.chosen) == self.k or not self.norms2.any()

    def residual(self) -> Residual:
        return Residual(self.A, self.Q)

    def add(self, j: int) -> None:
        """Take column j, which must have a residual."""
        step = len(self.chosen)
        q = orthogonal_part(self.Q, self.A.columns([j])[:, 0])
        self._Qt[step] = q / np.linalg.norm(q)
        self._R[step] = self.A.tdot(self._Qt[step])
        self.chosen.append(j)
        self.norms2 -= self._R[step] ** 2
        self.norms2[j] = self._exact[j] = 0.0
        stale = np.flatnonzero((self.norms2 < REFRESH * self._exact) & (self._exact > 0))
        for part in blocks(len(stale), self.A.shape[0]):
            J = stale[part]
            self._exact[J] = self.norms2[J] = column_norms2(orthogonal_part(self.Q, self.A.columns(J)))
        spent = self.norms2 <= self._negligible
        self._exact[spent] = self.norms2[spent] = 0.0

    def extend(self, columns: Iterable[int]) -> "GrowingQR":
        """Take those of the columns that add something, in order."""
        for j in columns:
            if self.norms2[j] > 0 and len(self.chosen) < self.k:
                self.add(int(j))
        return self

    def grow(self, pivot: Callable[["GrowingQR"], int] | None = None) -> Indices:
        """Take pivots until done: by default, the column of largest residual norm."""
        while not self.done:
            self.add(pivot(self) if pivot else first_max(np.sqrt(self.norms2)))
        return np.array(self.chosen, dtype=np.intp)


def pivoted_columns(A: Matrix | Array, k: int) -> Indices:
    """The first k pivots of column-pivoted QR, or as many as the rank allows."""
    return GrowingQR(A if isinstance(A, Matrix) else Matrix(A), k).grow()

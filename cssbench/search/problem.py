"""What a search needs to know of its problem.

Columns S of A are to rebuild a target B. With G = AᵀA and H = AᵀBBᵀA, the squared error is
‖B‖² − tr(G_SS⁻¹ H_SS). Candidates are numbered from 0, and ``columns`` gives the caller's numbers.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from cssbench.linalg.basics import Array, Indices

#: Entries that a cache of rows may hold (256 MB).
CACHE = 2**25


class Problem(Protocol):
    """The two Gram matrices of the candidates, a few rows at a time."""

    @property
    def columns(self) -> Indices:
        """The caller's number for each candidate."""

    @property
    def diagonals(self) -> tuple[Array, Array]:
        """The diagonals of G and H."""

    @property
    def total(self) -> float:
        """‖B‖²."""

    @property
    def negligible(self) -> Array:
        """For each candidate, the squared residual at which it counts as dependent on the chosen ones."""

    def rows(self, J: Indices) -> tuple[Array, Array]:
        """The rows J of G and of H."""

    def error2(self, S: Indices) -> float:
        """The squared error of the candidates S, without the rounding that Gram matrices bring."""

    def part(self, J: Indices) -> "Problem":
        """The problem with only the few candidates J. ``Part(self, J)`` will do, if there is no quicker way."""


class Part:
    """The ``Problem`` that has only the candidates J of a whole one, and slices that one's rows."""

    def __init__(self, whole: Problem, J: Indices) -> None:
        self.whole, self.J = whole, J
        self.columns, self.total, self.negligible = whole.columns[J], whole.total, whole.negligible[J]
        self.diagonals = whole.diagonals[0][J], whole.diagonals[1][J]

    def rows(self, J: Indices) -> tuple[Array, Array]:
        G, H = self.whole.rows(self.J[J])
        return G.take(self.J, axis=1), H.take(self.J, axis=1)

    def error2(self, S: Indices) -> float:
        return self.whole.error2(self.J[S])

    def part(self, J: Indices) -> Problem:
        return Part(self, J)


class Tabulated(Part):
    """A ``Part`` whose two Gram matrices are at hand."""

    def __init__(self, whole: Problem, J: Indices, G: Array, H: Array) -> None:
        super().__init__(whole, J)
        self.G, self.H = G, H

    def rows(self, J: Indices) -> tuple[Array, Array]:
        return self.G.take(J, axis=0), self.H.take(J, axis=0)


class RowCache:
    """Remembers the rows of G and H that were used last, as many as ``CACHE`` allows."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.known: dict[int, Array] = {}

    def rows(self, J: Indices, compute: Callable[[Indices], tuple[Array, Array]]) -> tuple[Array, Array]:
        """The rows J. Those that are not at hand come from one call of ``compute``."""
        wanted = J.tolist()
        if missing := [j for j in wanted if j not in self.known]:
            self.known.update(
                (j, np.array(pair)) for j, *pair in zip(missing, *compute(np.array(missing)), strict=True)
            )
        rows = np.empty((2, len(wanted), self.n))
        for i, j in enumerate(wanted):
            rows[:, i] = self.known[j] = self.known.pop(j)
        while 2 * self.n * len(self.known) > CACHE:
            del self.known[next(iter(self.known))]
        return rows[0], rows[1]

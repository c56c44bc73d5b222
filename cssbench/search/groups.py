"""The prices of a ``Tableau`` for groups of columns that come together, and that may depend on each other.

With R and F the blocks of G and H that the chosen columns leave of a group, adding it gains tr(R⁺F).
"""

from collections.abc import Sequence

import numpy as np

from cssbench.linalg.basics import Array, Indices, blocks
from cssbench.search.problem import Problem
from cssbench.search.tableau import RESOLVED


class GroupTableau:
    """``members[u]`` are the candidates of unit u. Prices are computed afresh, with every column at length 1."""

    def __init__(self, problem: Problem, members: Sequence[Indices]) -> None:
        self.problem, self.members = problem, members
        lengths2 = problem.diagonals[0]
        self.unit = np.where(lengths2 > problem.negligible, lengths2, np.inf) ** -0.5
        sizes = np.array([len(own) for own in members])
        #: Units of one size are priced together: their numbers, their candidates, and their blocks of G and H.
        self.batches = []
        for size in np.unique(sizes):
            J = np.array([members[u] for u in np.flatnonzero(sizes == size).tolist()])
            self.batches.append((np.flatnonzero(sizes == size), J, *self._diagonal_blocks(J)))
        self.reset(np.empty(0, np.intp))

    def reset(self, chosen: Indices) -> None:
        self.chosen = np.array(chosen, dtype=np.intp)
        self.error2, self._gains = self._priced(self.chosen)

    def noise(self) -> float:
        return 1e-14 * self.problem.total

    def add_gains(self) -> Array:
        return self._gains.copy()

    def exchange_gains(self) -> Array:
        without = (self._priced(np.delete(self.chosen, i)) for i in range(len(self.chosen)))
        return np.array([gains - (error2 - self.error2) for error2, gains in without])

    def add(self, j: int) -> None:
        self.reset(np.append(self.chosen, j))

    def exchange(self, i: int, j: int) -> None:
        self.reset(np.where(np.arange(len(self.chosen)) == i, j, self.chosen))

    def _rows(self, J: Indices) -> Array:
        return np.array(self.problem.rows(J)) * np.outer(self.unit[J], self.unit)

    def _diagonal_blocks(self, J: Indices) -> Array:
        count, size = J.shape
        if size == 1:
            return (np.array(self.problem.diagonals) * self.unit**2)[:, J, None]
        found = np.empty((2, count, size, size))
        for part in blocks(count, 2 * size * len(self.unit)):
            rows = self._rows(J[part].ravel()).reshape(2, -1, size, len(self.unit))
            found[:, part] = np.take_along_axis(rows, J[None, part, None, :], axis=3)
        return found

    def _priced(self, chosen: Indices) -> tuple[float, Array]:
        """The squared error of these units, and the gain of adding each other one."""
        S = np.concatenate([np.empty(0, np.intp), *(self.members[u] for u in chosen)])
        G, H = self._rows(S)
        whiten = _inverse_root(G[:, S])  # its product with the chosen columns is orthonormal
        X, Y, inner = whiten.T @ G, whiten.T @ H, whiten.T @ H[:, S] @ whiten
        Y -= 0.5 * inner @ X
        gains = np.empty(len(self.members))
        for units, J, G_blocks, H_blocks in self.batches:
            Xt, Yb = X.T[J], Y.T[J].mT
            root, cross = _inverse_root(G_blocks - Xt @ Xt.mT), Xt @ Yb
            gains[units] = np.einsum("uij,uij->u", root, (H_blocks - cross - cross.mT) @ root)
        gains[chosen] = -np.inf
        return self.problem.total - float(np.trace(inner)), gains


def _inverse_root(G: Array) -> Array:
    """Z with ZZᵀ = G⁺, where what Gram matrices cannot resolve counts as zero."""
    values, vectors = np.linalg.eigh(G)
    return vectors * np.where(values > RESOLVED, values, np.inf)[..., None, :] ** -0.5

"""Shortlists of a matrix that is large on both sides, from its coordinates Z = QᵀA in a small subspace.

The subspace holds a randomized range of the target (Halko, Martinsson and Tropp 2011) and the listed columns. So the
errors of listed columns are exact, and those of the others are estimates. Q is never formed: a product with AᵀA
extends Z as a block step of Cholesky's method does.
"""

from functools import partial

import numpy as np
import scipy.sparse as sp

from cssbench.errors import require_memory
from cssbench.linalg.basics import EPS, Array, Indices, column_norms2, orthogonal_part
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.projection import orthonormal_basis
from cssbench.passes.blocks import columns_of
from cssbench.passes.factors import require_range
from cssbench.passes.pricing import Priced, promising
from cssbench.passes.shortlist import Shortlist, Task
from cssbench.passes.tiles import Tile

#: A pass multiplies by this many vectors, if they take at most ``ROOM`` entries; and by at least 2k.
WIDTH, ROOM = 160, 2**23

#: A new direction counts if its squared length is this share of the vector's that it came from.
NEW = 1e-12

#: A column is searched without a pass of its own if the subspace misses only this share of the least squared error.
CLOSE = 1e-3


class Sketched:
    """A ``Source`` for any shape and any chunks."""

    rounds = 4

    def __init__(self, task: Task) -> None:
        self.task, (m, n), k = task, task.blocks.shape, task.k + len(task.kept)
        longest = n if task.blocks.has_whole("rows") else max(m, n)
        self.width = max(min(WIDTH, ROOM // longest), 2 * k)
        require_memory(8.0 * 10 * self.width * longest, f"choosing {k} columns of a {m:,} x {n:,} matrix by passes")
        self.Z, self.listed = np.empty((0, n)), task.kept[:0]
        X = np.zeros((n, min(self.width, task.aim.stop - task.aim.start)))
        X[task.aim] = np.random.default_rng(0).standard_normal(X[task.aim].shape)
        self._extend("a sketch", X)
        if len(self.Z):
            X[task.aim, : len(self.Z)] = np.linalg.qr(self.Z[:, task.aim].T)[0]
            self._extend("a sharper sketch", X)
        del X
        self._list(task.kept[:0], task.kept)
        self.widen(task.kept[:0])

    def widen(self, chosen: Indices) -> None:
        """Keep the better half of the list, and fill the other with the best of the rest."""
        task, Z = self.task, self.Z
        unseen = np.maximum(self.squares - column_norms2(Z), 0)
        allowed = task.is_free.copy()
        if len(task.kept):
            Z = orthogonal_part(self.shortlist.basis(task.kept), Z)
            allowed &= column_norms2(Z) + unseen > NEW * self.squares
        K = Z[:, task.aim] @ Z[:, task.aim].T
        problem = Priced(Z, K, np.einsum("ij,ij->j", Z, K @ Z), unseen, is_own_target=task.aim.start == 0)
        is_listed = np.bincount(self.listed, minlength=len(allowed)).astype(bool)
        old, new = (promising(problem, chosen, allowed & own, task.k, self.width) for own in (is_listed, ~is_listed))
        del problem, Z
        self._list(
            np.union1d(task.kept, np.union1d(np.intersect1d(chosen, self.listed), old)),
            np.union1d(new, np.setdiff1d(chosen, self.listed)),
        )

    def _list(self, old: Indices, new: Indices) -> None:
        """Shrink the subspace to the ``old`` columns and the target's leading directions, and add the ``new``."""
        if len(self.Z) > len(old) + 2 * self.width:
            Q = orthonormal_basis(self.Z[:, old], len(self.Z) * EPS)
            K = orthogonal_part(Q, orthogonal_part(Q, self.Z[:, self.task.aim] @ self.Z[:, self.task.aim].T).T)
            leading = np.linalg.eigh(K)[1][:, -2 * self.width :]
            self.Z = np.linalg.qr(np.hstack([Q, leading]))[0].T @ self.Z
        if len(new):
            self._extend("better columns", new)
        self.listed = np.union1d(old, new)
        Z = self.Z if len(self.Z) else np.zeros((1, self.Z.shape[1]))
        squares, U = np.linalg.eigh(Z[:, self.task.aim] @ Z[:, self.task.aim].T)
        near = max(CLOSE * squares[: -self.task.k - len(self.task.kept)].sum() / (squares.sum() or 1.0), NEW)
        known = np.union1d(self.listed, np.flatnonzero(self.squares - column_norms2(Z) < near * self.squares))
        C, B = Matrix(Z.take(known, axis=1)), Matrix(U * np.sqrt(np.maximum(squares, 0)))
        C.cutoff = np.sqrt(NEW)
        self.shortlist = Shortlist(known, C, B)

    def _extend(self, what: str, X: Array) -> None:
        """Add the span of AX to the subspace. A vector X of numbers stands for those columns of the identity."""
        blocks, times = self.task.blocks, partial(columns_of if X.ndim == 1 else _times, X)
        if not blocks.has_whole("rows"):
            times = partial(_rows_of, blocks.stacked(what, times, 0))
        Y = blocks.stacked(what, partial(_back, times), 1, whole="rows" if blocks.has_whole("rows") else None)
        self.squares, Y = Y[:, -1].copy(), Y[:, :-1]
        for side in (self.squares[: self.task.aim.start or None], self.squares[self.task.aim]):
            require_range(side, blocks.recipe is not None)
        X = sp.eye_array(len(Y), format="csc")[:, X] if X.ndim == 1 else X
        lengths2 = np.diag(X.T @ Y)
        units = np.where(lengths2 > 0, lengths2, np.inf) ** -0.5
        Y -= self.Z.T @ (self.Z @ X)
        squares, V = np.linalg.eigh((X.T @ Y) * np.outer(units, units))
        whiten = units[:, None] * V[:, squares > NEW] / np.sqrt(squares[squares > NEW])
        self.Z = np.vstack([self.Z, whiten.T @ Y.T])

    def columns(self, J: Indices) -> Array:
        return self.task.blocks.columns(J)


def _times(X: Array, tile: Tile) -> Array:
    return tile.matrix.dot(X[tile.columns])


def _rows_of(P: Array, tile: Tile) -> Array:
    return P[tile.rows]


def _back(times: partial[Array], tile: Tile) -> Array:
    """The tile's part of Aᵀ(AX), and beside it that of the columns' squares."""
    P = times(tile)
    Y = tile.matrix.tdot(np.hstack([P, np.zeros((len(P), 1))]))
    Y[:, -1] = tile.matrix.norms2
    return Y

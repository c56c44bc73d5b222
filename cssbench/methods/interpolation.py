"""Interpolation points for a basis that the user supplies: DEIM and Q-DEIM, with oversampling."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cssbench.errors import InputError
from cssbench.linalg.basics import Array, Indices, column_norms2, first_max
from cssbench.linalg.checks import as_count, as_matrix
from cssbench.linalg.qr import pivoted_columns
from cssbench.methods.selectors.subspace import lu_pivots


def deim(basis: Any, points: int | None = None) -> Indices:
    """The DEIM rows of an n x r basis (Chaturantabut and Sorensen 2010), and more if ``points`` exceeds r.

    >>> deim([[1, 0], [2, 1], [0, 3]])
    array([1, 2])
    """
    return _points(basis, points, lambda U, Q: lu_pivots(U.T))


def qdeim(basis: Any, points: int | None = None) -> Indices:
    """The Q-DEIM rows of an n x r basis (Drmač and Gugercin 2016), and more if ``points`` exceeds r.

    They depend on the span of the basis alone.
    """
    return _points(basis, points, lambda U, Q: pivoted_columns(np.ascontiguousarray(Q.T), Q.shape[1]))


def _points(basis: Any, points: int | None, first: Callable[[Array, Array], Indices]) -> Indices:
    M = as_matrix(basis)
    (n, r), U = M.shape, M.dense()
    Q, R = np.linalg.qr(U)
    if r > n or np.any(abs(R.diagonal()) <= M.cutoff * np.sqrt(M.norms2)):
        raise InputError(f"the {r} columns of the basis, of {n} entries each, are not independent")
    count = r if points is None else as_count(points, "points", n, "rows of the basis")
    if count < r:
        raise InputError(f"{count} points cannot determine {r} basis vectors; pass fewer vectors or more points")
    return _oversampled(Q, first(U, Q).tolist(), count)


def _oversampled(Q: Array, rows: list[int], count: int) -> Indices:
    """Add the row that most raises a lower bound on the least singular value of Q[rows], which bounds the error.

    This is GappyPOD+E (Peherstorfer, Drmač and Gugercin 2020).
    """
    lengths2 = column_norms2(Q.T)
    while len(rows) < count:
        _, sigma, Vt = np.linalg.svd(Q[rows], full_matrices=False)
        rise = along2 = (Q @ Vt[-1]) ** 2
        if len(sigma) > 1 and (gap := sigma[-2] ** 2 - sigma[-1] ** 2) > 0:
            rise = along2 / (gap + lengths2 + np.sqrt(np.maximum((gap + lengths2) ** 2 - 4 * gap * along2, 0)))
        rise[rows] = -1
        rows.append(first_max(rise))
    return np.array(rows, dtype=np.intp)

"""``Gram``: a covariance, correlation or kernel matrix S, in the place of data A with AᵀA = S."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg.lapack import dpstrf

from cssbench.errors import InputError, require_memory
from cssbench.inputs import column_names
from cssbench.linalg.basics import EPS, Array
from cssbench.linalg.checks import as_float, require_finite

#: Correlations printed to two decimals are each off by up to this, and their eigenvalues by about √n times as much.
PRINTED = 0.005


class Gram:
    """A symmetric positive semidefinite matrix, for `select` and `Evaluator`.

    The squared error of some columns is the trace of what they leave of S: the unexplained variance, or the
    error of the Nyström approximation. A data frame or a loaded table brings its names.

    Attributes
    ----------
    factor : ndarray
        A matrix F with FᵀF = S.
    note : str
        What was done about rounding in S, if anything.

    Examples
    --------
    >>> from cssbench import select
    >>> select(Gram([[1, 0.8, 0.6], [0.8, 1, 0.8], [0.6, 0.8, 1]], names="abc"), 1).names
    ['b']
    """

    def __init__(self, S: Any, names: Sequence[Any] | None = None) -> None:
        self.names = column_names(S) if names is None else list(names)
        values = as_float(S, "the Gram matrix")
        if (n := values.shape[0]) != values.shape[1]:
            raise InputError(f"a Gram matrix is square, and this one is {n} x {values.shape[1]}")
        if self.names is not None and len(self.names) != n:
            raise InputError(f"there are {len(self.names)} names for the {n} columns of the Gram matrix")
        require_memory(32.0 * n * n, "factorizing the Gram matrix")
        require_finite(values, "the Gram matrix")
        values = values if isinstance(values, np.ndarray) else values.toarray()
        variances = values.diagonal()
        lengths = np.sqrt(np.where(variances != 0, abs(variances), abs(variances).max() or 1.0))
        root, self.note = _root(self._symmetric(values / lengths / lengths[:, None]))
        self.factor: Array = root * np.where(variances > 0, lengths, 0.0)

    def _symmetric(self, C: Array) -> Array:
        i, j = np.unravel_index(abs(C - C.T).argmax(), C.shape)
        if abs(C[i, j] - C[j, i]) > PRINTED / 2:
            a, b = (self.names[x] if self.names else int(x) for x in (i, j))
            raise InputError(
                f"the Gram matrix is not symmetric: its entries for ({a!r}, {b!r}) and ({b!r}, {a!r}) differ"
            )
        return (C + C.T) / 2


def _root(C: Array) -> tuple[Array, str]:
    """A factor of a correlation matrix by pivoted Cholesky, or else of the nearest semidefinite one."""
    n = len(C)
    R, pivots, rank, _ = dpstrf(C, tol=10 * n * EPS)
    F = np.triu(R)[: max(rank, 1), np.argsort(pivots)] * bool(rank)
    rest = pivots[rank:] - 1
    if abs(C[np.ix_(rest, rest)] - F[:, rest].T @ F[:, rest]).max(initial=0) <= 1e3 * n * EPS:
        return F, ""
    values, vectors = np.linalg.eigh(C)
    if values[0] < -1.5 * PRINTED * np.sqrt(n):
        raise InputError(
            f"the Gram matrix is not positive semidefinite: scaled to a unit diagonal it has the eigenvalue "
            f"{values[0]:.3g}, which is more than rounded printing explains"
        )
    kept = values > 10 * n * EPS * values[-1]
    note = f"the matrix is slightly indefinite (down to {values[0]:.2g}); its negative eigenvalues count as zero"
    return (vectors[:, kept] * np.sqrt(values[kept])).T, note * bool(values[0] < -1e-10)


def looks_like_gram(A: Any) -> bool:
    """Whether a matrix is square and symmetric, with no entry that a covariance could not have."""
    if not isinstance(A, np.ndarray) or not 2 <= len(A) == A.shape[1] or not (A.diagonal() > 0).all():
        return False
    corner = A[:200, :200].astype(float)
    C = corner / np.sqrt(corner.diagonal()) / np.sqrt(corner.diagonal())[:, None]
    return bool(abs(C - C.T).max() <= PRINTED / 2 and abs(C).max() <= 1 + PRINTED and np.triu(C, 1).any())

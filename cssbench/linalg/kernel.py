"""``Kernel``: a kernel matrix that is evaluated only where it is needed."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from cssbench.errors import InputError, require_memory
from cssbench.inputs import plain_values, row_names
from cssbench.linalg.basics import EPS, Array, Indices, Rng, distinct
from cssbench.linalg.checks import require_finite

#: Pivots that are drawn at once, and the side of the blocks that the diagonal is read from.
BATCH, CORNER = 16, 4


class Kernel:
    """The matrix of ``function`` on all pairs of rows of X, for `select`, which then gives Nyström landmarks.

    Parameters
    ----------
    X : array, sparse matrix or data frame
        A point in each row.
    function : callable
        ``function(X1, X2)`` gives the block for those two sets of points. It must be positive semidefinite.
    diagonal : float or array, optional
        Each point's value with itself, which saves a call for every four points.

    Attributes
    ----------
    evaluations : int
        The entries that have been evaluated so far.
    """

    def __init__(self, X: Any, function: Callable[[Any, Any], Any], diagonal: Any = None) -> None:
        if not callable(function):
            raise InputError("a Kernel needs a function of two sets of points, as in Kernel(X, function)")
        self.names = row_names(X)
        points = plain_values(X, "X")
        self.X = points if isinstance(points, np.ndarray) else points.tocsr()
        if not self.X.ndim or not self.X.shape[0]:
            raise InputError("a Kernel needs at least one point")
        self.function, self.n, self.evaluations = function, self.X.shape[0], 0
        if diagonal is not None:
            if np.shape(diagonal) not in ((), (self.n,)) or not np.all(np.asarray(diagonal) >= 0):
                raise InputError(f"the diagonal must be one number of at least 0, or {self.n:,} of them")
            self.diagonal = np.broadcast_to(diagonal, self.n).astype(float)

    def block(self, I: Indices | slice, J: Indices | slice = slice(None)) -> Array:
        left, right = self.X[I], self.X[J]
        values = plain_values(self.function(left, right), "the kernel")
        if values.shape != (shape := (left.shape[0], right.shape[0])):
            raise InputError(f"the kernel gave shape {values.shape} for {shape[0]} and {shape[1]} points")
        values = np.array(values if isinstance(values, np.ndarray) else values.toarray(), dtype=float)
        if not np.isfinite(values).all():
            require_finite(values, "a block of the kernel")
        self.evaluations += values.size
        return values

    @cached_property
    def diagonal(self) -> Array:
        parts = (slice(start, start + CORNER) for start in range(0, self.n, CORNER))
        return np.concatenate([self.block(part, part).diagonal() for part in parts])

    def factor(self, steps: int, rng: Rng, first: Sequence[int] = ()) -> Array:
        """F with FᵀF ≈ K, from at most so many rows of K, of which ``first`` are the first.

        This is randomly pivoted Cholesky (Chen, Epperly, Tropp and Webber 2022), a few pivots at a time.
        """
        steps = min(steps, self.n)
        require_memory(8.0 * steps * self.n, f"{steps:,} rows of the kernel")
        F, left, pivots, asked = np.zeros((steps, self.n)), self.diagonal.copy(), list[int](), 0
        floor, J = 100 * steps * EPS * self.diagonal, np.array(first, dtype=np.intp)
        while asked < steps and (weights := np.where(left > floor, left, 0.0)).any():
            if asked or not len(J):
                J = distinct(rng.choice(self.n, min(BATCH, steps - asked, 1 + asked // 4), p=weights / weights.sum()))
            rows, start = self.block(J) - F[: len(pivots), J].T @ F[: len(pivots)], len(pivots)
            self._require_symmetric(rows[:, J], J)
            for j, row in zip(J.tolist(), rows, strict=True):
                row -= F[start : len(pivots), j] @ F[start : len(pivots)]
                if row[j] > max(floor[j], 1e-6 * weights[j]):  # a near twin of another pivot would magnify rounding
                    F[len(pivots)] = row / np.sqrt(row[j])
                    left -= F[len(pivots)] ** 2
                    pivots.append(j)
            asked += len(J)
        if left.min() < -1e-3 * abs(self.diagonal).max():
            raise InputError("the kernel is not positive semidefinite, so it has no Nyström approximation")
        return F[: max(len(pivots), 1)]

    def _require_symmetric(self, block: Array, J: Indices) -> None:
        if abs(block - block.T).max() > 1e-4 * abs(self.diagonal[J]).max():
            raise InputError("the kernel is not symmetric")


def radial(name: str, X: Any, bandwidth: float | None, rng: Rng) -> tuple[Callable[[Any, Any], Array], float]:
    """The "gaussian" or "laplacian" kernel of the Euclidean distance, and its bandwidth (by default the median)."""
    from scipy.spatial.distance import cdist, pdist

    if not isinstance(X, np.ndarray):
        raise InputError("the named kernels need dense points; --center makes them so, and changes no distance")
    if bandwidth is None:
        distances = pdist(X[np.sort(rng.choice(len(X), min(len(X), 1000), replace=False))])
        bandwidth = float(np.median(distances[distances > 0])) if distances.any() else 1.0

    def function(U: Array, V: Array) -> Array:
        d = cdist(U, V) / bandwidth
        return np.exp(-d * d / 2 if name == "gaussian" else -d)

    return function, bandwidth

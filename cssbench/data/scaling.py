"""Centring and standardizing: the means and scales of columns, and what counts as constant."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from cssbench.linalg.basics import Array, blocks

#: A column whose range is within this many roundings of its size is constant, as a total of shares is.
ROUNDINGS = 16


@dataclass(frozen=True, eq=False)
class Scaling:
    """Column j becomes (a − means[j]) / scales[j], or zero if it is constant.

    A scale is the column's range times its deviation in units of that, so that no square overflows or vanishes.
    """

    means: Array
    ranges: Array
    deviations: Array
    constant: np.ndarray

    @property
    def scales(self) -> Array:
        return self.ranges * self.deviations

    def apply(self, A: Array, columns: Any = slice(None)) -> Array:
        """A scaled copy of some rows of these columns."""
        scaled = np.subtract(A, self.means[columns], dtype=float)
        scaled /= np.where(self.constant, np.inf, self.ranges)[columns]
        scaled /= self.deviations[columns]
        scaled += 0.0  # no negative zeros
        return scaled


def fit_scaling(A: Any, standardize: bool, dtype: Any = None) -> Scaling:
    """The scaling of a dense or CSC matrix. A scale is the root of the mean square about the mean, or else 1.

    ``dtype`` is the type that the values had at first, which says how they were rounded.
    """
    m, n = A.shape
    means, ranges, deviations, constant = np.empty(n), np.ones(n), np.ones(n), np.empty(n, dtype=bool)
    for part in blocks(n, max(A.nnz // n, 1) if sparse.issparse(A) else m, at_least=16):
        measure = _sparse_moments if sparse.issparse(A) else _moments
        low, high, mean, deviation = measure(A[:, part].astype(float))
        constant[part] = flat = is_constant(low, high, dtype if isinstance(dtype, np.dtype) else A.dtype)
        means[part] = np.where(flat, high, mean)
        if standardize:
            ranges[part], deviations[part] = np.where(flat, 1.0, [high - low, deviation])
    return Scaling(means, ranges, deviations, constant)


def is_constant(low: Array, high: Array, dtype: np.dtype) -> np.ndarray:
    """Whether columns of this range differ by rounding alone. Whole numbers that the type holds exactly never do."""
    if dtype.kind != "f":
        return low == high
    eps = np.finfo(np.float64 if dtype.itemsize > 4 else np.float32).eps
    size = np.maximum(abs(low), abs(high))
    exact = (low == np.rint(low)) & (high == np.rint(high)) & (size * eps <= 1)
    return high - low <= np.where(exact, 0.0, ROUNDINGS * eps * size)


def _moments(A: Array) -> tuple[Array, Array, Array, Array]:
    low, high, mean = A.min(axis=0), A.max(axis=0), A.mean(axis=0)
    unit = np.where(high > low, high - low, 1.0)
    A -= mean
    A /= unit
    return low, high, mean, np.sqrt(np.einsum("ij,ij->j", A, A) / len(A))


def _sparse_moments(A: sparse.csc_array) -> tuple[Array, Array, Array, Array]:
    (m, n), stored = A.shape, np.diff(A.indptr)
    low, high, mean = A.min(axis=0).toarray().ravel(), A.max(axis=0).toarray().ravel(), A.sum(axis=0) / m
    unit, owner = np.where(high > low, high - low, 1.0), np.repeat(np.arange(n), stored)
    squares = np.bincount(owner, ((A.data - mean[owner]) / unit[owner]) ** 2, n)
    zeros = (m - stored) * np.where(stored < m, mean / unit, 0.0) ** 2
    return low, high, mean, np.sqrt((squares + zeros) / m)

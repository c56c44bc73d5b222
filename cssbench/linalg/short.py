"""Pivoting on a small matrix with as many pivots as rows, such as the sampled part of V_kᵀ.

Such a matrix comes by the thousand, and the general kernels would spend their time in Python. These
give the same columns, or None where a tie or a low rank calls for the general kernel's care.
"""

import math

import numpy as np
from scipy.linalg.blas import dger, dsyrk
from scipy.linalg.lapack import dgeqp3, dsyevr

from cssbench.linalg.basics import TIE, Array, Indices, column_norms2, first_max
from cssbench.linalg.matrix import CANCELLED, Matrix

#: The most entries of a matrix that counts as small.
ENTRIES = 2**17


def is_short(A: Matrix, k: int) -> bool:
    """Whether the kernels of this module apply."""
    m, n = A.shape
    return not A.is_sparse and A.origin is A and m <= min(k, n) and m * n <= ENTRIES


def lapack_qr(X: Array) -> tuple[Array, Indices]:
    """R and the order of the columns, from LAPACK's pivoted QR. Rounding breaks its ties."""
    packed, order, *_ = dgeqp3(X)
    return np.triu(packed[: min(X.shape)]), order.astype(np.intp) - 1


def clear_pivots(W: Array) -> Indices | None:
    """The pivots of column-pivoted QR, if each is clear of its rivals and of rounding."""
    R, order = lapack_qr(W)
    residuals = np.cumsum(R[::-1] ** 2, axis=0)[::-1]  # row i has the squared norms before step i
    pivots = residuals.diagonal().copy()
    np.fill_diagonal(residuals, 0.0)
    is_clear = (residuals.max(axis=1) < (1 - 10 * TIE) * pivots).all() and pivots[-1] > CANCELLED**2 * pivots[0]
    return order[: len(W)] if is_clear else None


def dominant_pivots(W: Array) -> Indices | None:
    """The pivots of Low RRQR. A reflection takes each into the first row, and the other rows are the residual."""
    E, chosen = np.array(W, order="C"), np.empty(len(W), dtype=np.intp)
    least = CANCELLED**2 * np.vdot(W, W)
    for step in range(len(W)):
        square, weights = _dominant_weights(E)
        if not square > least:
            return None
        chosen[step] = j = first_max(weights)
        v = E[:, j].copy()
        v[0] += math.copysign(math.sqrt(v @ v), v[0])
        E = dger(-2 / (v @ v), v @ E, v, a=E.T, overwrite_a=True).T[1:]
    return chosen


def _dominant_weights(E: Array) -> tuple[float, Array]:
    """σ₁², and a multiple of each column's weight in the dominant right singular subspace."""
    rows, G = len(E), dsyrk(1.0, E.T, trans=1)
    if rows > 1:
        squares, U, found, _, failed = dsyevr(G, range="I", il=rows - 1, iu=rows)
        if found == 2 and not failed and squares[0] < (1 - TIE) ** 2 * squares[1]:
            return squares[1], np.abs(U[:, 1] @ E)
    squares, U = np.linalg.eigh(G, UPLO="U")
    return squares[-1], np.sqrt(column_norms2(U[:, squares >= (1 - TIE) ** 2 * squares[-1]].T @ E))

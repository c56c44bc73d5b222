"""Selectors that work on right singular vectors alone."""

from collections.abc import Callable

import numpy as np

from cssbench.errors import require_memory
from cssbench.linalg.basics import Array, Indices, Rng, first_max
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.qr import GrowingQR, pivoted_columns
from cssbench.linalg.sampling import draw
from cssbench.methods.selectors.base import selector

#: A leverage score below this is rounding error.
NOISE = 1e-20


def _deflate(V: Array, pivot: Callable[[GrowingQR], int]) -> Indices:
    return GrowingQR(Matrix(np.ascontiguousarray(V.T)), V.shape[1]).grow(pivot)


@selector(citation="Jolliffe 1972; Papailiopoulos, Kyrillidis and Boutsidis 2014")
def top_leverage(A: Matrix, k: int) -> Indices:
    """The k columns of largest rank-k leverage."""
    scores, chosen = A.leverage(k).copy(), []
    for _ in range(k):
        chosen.append(first_max(scores))
        scores[chosen[-1]] = -1.0
    return np.array(chosen)


@selector(
    citation="Chaturantabut and Sorensen 2010; Sorensen and Embree 2016",
    guarantee="both norms ≤ √(nk/3) 2^k",
    bounds=dict.fromkeys(["spectral", "frobenius"], lambda k, n: np.sqrt(n * k / 3) * np.exp2(k)),
)
def deim(A: Matrix, k: int) -> Indices:
    """LU with partial pivoting on V_k."""
    return lu_pivots(A.right_basis(k).T)


def lu_pivots(rows: Array) -> Indices:
    """The columns on which Gaussian elimination pivots, row after row."""
    W, chosen = rows.copy(), []
    for i, w in enumerate(W):
        chosen.append(j := first_max(np.abs(w)))
        W[i + 1 :] -= np.outer(W[i + 1 :, j] / w[j], w)
    return np.array(chosen)


@selector(aliases=["Q-DEIM"], citation="Golub, Klema and Stewart 1976; Drmač and Gugercin 2016")
def qdeim(A: Matrix, k: int) -> Indices:
    """Pivoted QR on V_kᵀ."""
    return pivoted_columns(np.ascontiguousarray(A.right_basis(k).T), k)


def _projection_sample(V: Array, rng: Rng) -> Indices:
    return _deflate(V, lambda qr: int(draw(qr.norms2, 1, rng)[0]))


@selector(citation="Cortinovis and Kressner 2024", guarantee="E Frobenius² ≤ k + 1")
def arp(A: Matrix, k: int, rng: Rng) -> Indices:
    """Adaptive randomized pivoting: randomly pivoted QR on V_kᵀ."""
    return _projection_sample(A.right_basis(k), rng)


@selector(citation="Deshpande and Rademacher 2010", guarantee="E Frobenius² ≤ k + 1")
def volume(A: Matrix, k: int, rng: Rng) -> Indices:
    """Draw k columns with probability proportional to their squared volume."""
    require_memory(24.0 * min(A.shape) * A.shape[1], "volume sampling, which uses every singular vector,")
    V = A.right_basis(min(A.shape))
    rank = V.shape[1]
    k, logs = min(k, rank), 2 * np.log(A.top(min(A.shape))[0][:rank])
    # e[l, i] is the logarithm of the l-th elementary symmetric polynomial of the first i squares.
    e = np.full((k + 1, rank + 1), -np.inf)
    e[0] = 0.0
    for l in range(1, k + 1):
        e[l, 1:] = np.logaddexp.accumulate(logs + e[l - 1, :-1])
    vectors, below = [], rank
    for l in range(k, 0, -1):  # the last of l vectors among the first `below`
        below = int(draw(np.exp(logs[:below] + e[l - 1, :below] - e[l, below]), 1, rng)[0])
        vectors.append(below)
    return _projection_sample(V[:, vectors], rng)


@selector(
    citation="Osinsky 2023",
    guarantee="Frobenius ≤ √(k + 1)",
    bounds={"frobenius": lambda k, n: np.sqrt(k + 1)},
)
def osinsky(A: Matrix, k: int) -> Indices:
    """Take the column of least residual per unit of leverage, and update both obliquely."""
    return oblique_pivots(A.right_basis(k), A.without_top(k))


def oblique_pivots(V: Array, rest: Matrix) -> Indices:
    """Osinsky's pivots for V, which is V_k or an orthonormal approximation of it, and the part of A that it leaves."""
    # The updated residual is rest − XY, which is never formed.
    X, Y = np.zeros((rest.shape[0], V.shape[1])), np.zeros(V.T.shape)
    norms2 = rest.norms2.copy()

    def pivot(qr: GrowingQR) -> int:
        if qr.chosen:
            i, j = len(qr.chosen) - 1, qr.chosen[-1]
            x, y = rest.columns([j])[:, 0] - X @ Y[:, j], qr.R[i] / qr.R[i, j]
            norms2[:] = np.maximum(norms2 - 2 * y * (rest.tdot(x) - (x @ X) @ Y) + (x @ x) * y**2, 0.0)
            X[:, i], Y[i] = x, y
        # Rounding level in the numerator lets leverage decide among columns with no residual.
        costs = (norms2 + rest.cutoff**2 * rest.origin.total) / np.maximum(qr.norms2, NOISE)
        return first_max(np.where(qr.norms2 > NOISE, -costs, -np.inf))

    return _deflate(V, pivot)

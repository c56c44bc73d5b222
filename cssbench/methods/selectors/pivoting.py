"""Pivoted QR and its randomized relatives."""

import numpy as np

from cssbench.linalg.basics import Indices, Rng
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.qr import GrowingQR, pivoted_columns
from cssbench.linalg.sampling import draw
from cssbench.methods.selectors.base import selector
from cssbench.registry import Whole


@selector(
    aliases=["cpqr"],
    citation="Businger and Golub 1965",
    guarantee="spectral ≤ √(n − k) 2^k",
    bounds={"spectral": lambda k, n: np.sqrt(n - k) * np.exp2(k)},
)
def pivoted_qr(A: Matrix, k: int) -> Indices:
    """k steps of QR that take the column of largest residual."""
    return pivoted_columns(A, k)


@selector(citation="Deshpande, Rademacher, Vempala and Wang 2006")
def rp_qr(A: Matrix, k: int, rng: Rng) -> Indices:
    """Randomly pivoted QR: draw each pivot by the squared norms of the residual."""
    return GrowingQR(A, k).grow(lambda qr: int(draw(qr.norms2, 1, rng)[0]))


@selector(citation="Dong and Martinsson 2023")
def sketched_qr(A: Matrix, k: int, rng: Rng, power: Whole = 0) -> Indices:
    """Pivoted QR on a Gaussian sketch of k + 10 rows, after ``power`` power steps."""
    Y = A.tdot(rng.standard_normal((A.shape[0], k + 10)))
    for _ in range(power):
        Y = A.tdot(np.linalg.qr(A.dot(np.linalg.qr(Y)[0]))[0])
    return pivoted_columns(np.ascontiguousarray(Y.T) * (A.norms2 > 0), k)

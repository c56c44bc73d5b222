"""Pivoted QR and its randomized relatives."""

from typing import Literal, TypeAlias

import numpy as np

from cssbench.linalg.basics import Indices, Rng
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.qr import GrowingQR, pivoted_columns
from cssbench.linalg.sampling import draw
from cssbench.linalg.short import clear_pivots, is_short, lapack_qr
from cssbench.methods.selectors.base import selector
from cssbench.registry import Whole

Ties: TypeAlias = Literal["lowest", "rounding"]


@selector(
    aliases=["cpqr"],
    citation="Businger and Golub 1965",
    guarantee="spectral ≤ √(n − k) 2^k",
    bounds={"spectral": lambda k, n: np.sqrt(n - k) * np.exp2(k)},
)
def pivoted_qr(A: Matrix, k: int, ties: Ties = "lowest") -> Indices:
    """k steps of QR that take the column of largest residual.

    A tie goes to the ``lowest`` index, or is left to the ``rounding`` of LAPACK's routine, as in MATLAB and SciPy.
    """
    if ties == "rounding":
        return np.array(GrowingQR(A, k).extend(lapack_qr(A.dense())[1]).chosen, dtype=np.intp)
    found = clear_pivots(A.values) if is_short(A, k) else None
    return pivoted_columns(A, k) if found is None else found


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

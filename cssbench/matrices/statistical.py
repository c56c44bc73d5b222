"""Random matrices: Gaussian and heavy-tailed samples, prescribed spectra, and random factors."""

from typing import Annotated, Literal, TypeAlias

import numpy as np
import scipy.linalg as la
from annotated_types import Interval

from cssbench.errors import InputError
from cssbench.linalg.basics import Array, Rng
from cssbench.matrices.base import generator
from cssbench.registry import Count

Samples: TypeAlias = Literal["columns", "rows"]
Size: TypeAlias = Annotated[float, Interval(ge=0, le=1e100)]

YANG = "Yang, Zhang, Jin and Zhu 2015"
PAUL = "Paul, Magdon-Ismail and Drineas 2015"
LUAN = "Luan, Pan and Svadlenka 2019"


def _samples(m: int, n: int, samples: Samples, variance: float, freedom: int | None, rng: Rng) -> Array:
    """Samples of N(1, Σ), or of the multivariate t, for Σ_ij = variance · 0.5^|i−j|: an AR(1) process."""
    Z = rng.standard_normal((m, n) if samples == "columns" else (n, m))
    Z[1:] *= np.sqrt(0.75)
    for i in range(1, len(Z)):
        Z[i] += 0.5 * Z[i - 1]
    Z *= np.sqrt(variance)
    Z = Z + 1 if freedom is None else Z / np.sqrt(rng.chisquare(freedom, Z.shape[1]) / freedom)
    return Z if samples == "columns" else np.ascontiguousarray(Z.T)


@generator(citation=YANG)
def ga(rng: Rng, m: Count | None = None, n: Count = 1000, samples: Samples = "columns", variance: Size = 2) -> Array:
    """Gaussian samples of mean 1 and covariance variance · 0.5^|i−j|: nearly uniform leverage."""
    return _samples(m or n, n, samples, variance, None, rng)


@generator(citation=YANG)
def t3(rng: Rng, m: Count | None = None, n: Count = 1000, samples: Samples = "columns", variance: Size = 2) -> Array:
    """Multivariate t samples with 3 degrees of freedom: moderately uneven leverage."""
    return _samples(m or n, n, samples, variance, 3, rng)


@generator(citation=YANG)
def t1(rng: Rng, m: Count | None = None, n: Count = 1000, samples: Samples = "columns", variance: Size = 2) -> Array:
    """Multivariate t samples with 1 degree of freedom: very uneven leverage."""
    return _samples(m or n, n, samples, variance, 1, rng)


def with_spectrum(m: int, n: int, sigma: Array, rng: Rng) -> Array:
    """UΣVᵀ with singular vectors drawn from the Haar measure."""

    def haar(rows: int) -> Array:
        Q, R = la.qr(rng.standard_normal((len(sigma), rows)).T, mode="economic", overwrite_a=True, check_finite=False)
        return np.multiply(Q, np.sign(R.diagonal()), out=Q)

    return (haar(m) * sigma) @ haar(n).T


@generator(citation="Boutsidis, Mahoney and Drineas 2009")
def logdist(rng: Rng, m: Count | None = None, n: Count = 1000) -> Array:
    """Singular values spaced logarithmically from 1 to 10^(−ln n)."""
    return with_spectrum(m or n, n, np.logspace(0, -np.log(n), min(m or n, n)), rng)


@generator(citation="Gu and Eisenstat 1996")
def scalerandom(rng: Rng, m: Count | None = None, n: Count = 1000) -> Array:
    """Uniform entries, with row i divided by (20 · 2.2e-16)^(i/m): 14 orders of magnitude."""
    m = m or n
    return rng.uniform(-1, 1, (m, n)) / ((20 * 2.2e-16) ** (np.arange(1, m + 1) / m))[:, None]


@generator(citation=PAUL)
def power_law(rng: Rng, m: Count | None = None, n: Count = 1000, exponent: Size = 0.3) -> Array:
    """Singular values i^(−exponent)."""
    return with_spectrum(m or n, n, np.arange(1.0, min(m or n, n) + 1) ** -exponent, rng)


@generator(citation=PAUL)
def exponential(rng: Rng, m: Count | None = None, n: Count = 1000, rate: Size = 0.1) -> Array:
    """Singular values exp(rate · (1 − i))."""
    return with_spectrum(m or n, n, np.exp(-rate * np.arange(min(m or n, n))), rng)


@generator(citation=LUAN)
def factor_gaussian(
    rng: Rng,
    m: Count | None = None,
    n: Count = 1000,
    rank: Count = 10,
    side: Literal["left", "right", "two-sided"] = "two-sided",
    perturbation: Size = 0,
) -> Array:
    """GB, AH or GH for Gaussian G and H, plus Gaussian noise of standard deviation ``perturbation``.

    The factor that is not Gaussian is as coherent as can be: it picks ``rank`` random coordinates.
    """
    m = m or n
    if rank > min(m, n):
        raise InputError(f"rank = {rank} exceeds the shorter side of a {m} x {n} matrix")

    def factor(size: int, gaussian: bool) -> Array:
        return rng.standard_normal((size, rank)) if gaussian else rng.permutation(np.eye(size, rank))

    M = factor(m, side != "right") @ factor(n, side != "left").T
    return M + perturbation * rng.standard_normal((m, n)) if perturbation else M


@generator(citation=LUAN)
def delta(rng: Rng, m: Count | None = None, n: Count = 1000) -> Array:
    """A single 1 at a random place, which no method finds without reading nearly every entry."""
    M = np.zeros((m or n, n))
    M.flat[rng.integers(M.size)] = 1.0
    return M

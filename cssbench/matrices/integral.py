"""Discretised integral equations of the first kind: the test problems of Regularization Tools."""

from typing import Annotated, TypeAlias

import numpy as np
from annotated_types import MultipleOf
from scipy.linalg import eigvalsh_tridiagonal

from cssbench.linalg.basics import Array
from cssbench.matrices.base import generator
from cssbench.registry import Count

Even: TypeAlias = Annotated[Count, MultipleOf(2)]

HANSEN = "Hansen, Regularization Tools"


def _midpoints(n: int) -> tuple[Array, Array]:
    """The midpoints of n cells of [0, 1], as a column and as a row."""
    t = (np.arange(n) + 0.5) / n
    return t[:, None], t


@generator(citation=HANSEN)
def baart(n: Even = 1000) -> Array:
    """The kernel exp(s cos t), integrated exactly in s and by Simpson's rule in t."""
    from scipy.special import exprel

    h = np.pi / (2 * n)
    hc = h * np.cos(h * np.arange(2 * n + 1))
    F = h * np.exp(np.arange(n)[:, None] * hc) * exprel(hc)
    return (F[:, :-1:2] + 4 * F[:, 1::2] + F[:, 2::2]) / (3 * np.sqrt(2))


@generator(citation=HANSEN)
def shaw(n: Even = 1000) -> Array:
    """One-dimensional image restoration."""
    s, t = (np.pi * (x - 0.5) for x in _midpoints(n))
    return np.pi / n * ((np.cos(s) + np.cos(t)) * np.sinc(np.sin(s) + np.sin(t))) ** 2


@generator(citation=HANSEN)
def gravity(n: Count = 1000) -> Array:
    """One-dimensional gravity surveying, at depth ¼."""
    s, t = _midpoints(n)
    return 0.25 / n * (0.25**2 + (s - t) ** 2) ** -1.5


@generator(citation=HANSEN)
def wing(n: Count = 1000) -> Array:
    """The kernel t exp(−s t²)."""
    s, t = _midpoints(n)
    return t * np.exp(-s * t**2) / n


@generator(citation=HANSEN)
def foxgood(n: Count = 1000) -> Array:
    """The kernel √(s² + t²)."""
    return np.hypot(*_midpoints(n)) / n


@generator(aliases=["i_laplace"], citation=HANSEN)
def laplace(n: Count = 1000) -> Array:
    """The inverse Laplace transform, by Gauss–Laguerre quadrature.

    Library routines lose the small weights at this size, so their logarithms come from the
    three-term recurrence, rescaled at each step. As in the original, a column is zero where the
    root of its weight underflows.
    """
    t = eigvalsh_tridiagonal(2.0 * np.arange(n) + 1, -np.arange(1.0, n))
    before, now, log_sum = np.zeros(n), np.ones(n), np.zeros(n)  # L_q over the root of Σ L_q² so far
    for q in range(n - 1):
        before, now = now, ((2 * q + 1 - t) * now - q * before) / (q + 1)
        growth = np.hypot(1.0, now)
        before, now, log_sum = before / growth, now / growth, log_sum + 2 * np.log(growth)
    s = 10 * np.arange(1, n + 1)[:, None] / n
    return np.exp((1 - s) * t - log_sum) * (np.exp(-log_sum / 2) > 0)

"""Triangular matrices on which pivoted QR fails. All their columns have norm 1, so ties decide."""

from typing import Annotated, TypeAlias

import numpy as np
from annotated_types import Interval

from cssbench.linalg.basics import Array, Rng
from cssbench.matrices.base import generator
from cssbench.registry import Count

Fraction: TypeAlias = Annotated[float, Interval(ge=0, lt=1)]


def _unit_upper(n: int, above: float) -> Array:
    return np.eye(n) + np.triu(np.full((n, n), above), 1)


def _untied(A: Array, tilt: float, jitter: float, rng: Rng) -> Array:
    """Break the ties: scale column j by (1 − tilt)^j and by a random factor within 1 ± jitter."""
    return A * (1 - tilt) ** np.arange(len(A)) * (1 + jitter * rng.uniform(-1, 1, len(A)))


@generator(citation="Golub, Klema and Stewart 1976")
def gks(rng: Rng, n: Count = 1000, tilt: Fraction = 0, jitter: Fraction = 0) -> Array:
    """Upper triangular, with 1/√j on the diagonal of column j and −1/√j above it."""
    return _untied(_unit_upper(n, -1.0) / np.sqrt(np.arange(1, n + 1)), tilt, jitter, rng)


@generator(citation="Kahan 1966")
def kahan(rng: Rng, n: Count = 1000, phi: Fraction = 0.285, tilt: Fraction = 0, jitter: Fraction = 0) -> Array:
    """diag(1, ζ, ζ², …) times the unit upper triangle of −φ, with ζ² = 1 − φ²."""
    return _untied(np.sqrt(1 - phi**2) ** np.arange(n)[:, None] * _unit_upper(n, -phi), tilt, jitter, rng)

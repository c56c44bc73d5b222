"""Greedy selection and swap search, which lower the Frobenius error directly."""

from typing import Literal, TypeAlias

from cssbench.linalg.basics import Indices
from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors.base import selector
from cssbench.registry import Count
from cssbench.search.data import Data
from cssbench.search.frobenius import greedy_columns, swap_columns
from cssbench.search.spectral import polish

NormName: TypeAlias = Literal["frobenius", "spectral", "fro", "2", 2]


def is_spectral(norm: NormName) -> bool:
    """Whether this is a name of the spectral norm."""
    return str(norm) in ("spectral", "2")


@selector(citation="Farahat, Ghodsi and Kamel 2011")
def greedy(A: Matrix, k: int) -> Indices:
    """Add the column that lowers the Frobenius error most, k times."""
    return greedy_columns(Data(A), k)


@selector(
    citation="after Ordozgoiti, Gómez Canaval and Mozo 2016",
    guarantee="in the Frobenius norm, no single exchange is better",
)
def swap(A: Matrix, k: int, sweeps: Count = 100, norm: NormName = "frobenius") -> Indices:
    """Greedy, then the best exchange until none gains, at most sweeps times k of them."""
    found = swap_columns(Data(A), k, sweeps)
    return polish(A, found) if is_spectral(norm) else found

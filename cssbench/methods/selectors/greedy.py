"""Greedy selection and swap search, which lower the Frobenius error directly."""

from cssbench.linalg.basics import Indices
from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors.base import selector
from cssbench.registry import Count
from cssbench.search.data import Data
from cssbench.search.frobenius import greedy_columns, swap_columns


@selector(citation="Farahat, Ghodsi and Kamel 2011")
def greedy(A: Matrix, k: int) -> Indices:
    """Add the column that lowers the Frobenius error most, k times."""
    return greedy_columns(Data(A), k)


@selector(citation="after Ordozgoiti, Gómez Canaval and Mozo 2016", guarantee="no single exchange is better")
def swap(A: Matrix, k: int, sweeps: Count = 100) -> Indices:
    """Greedy, then exchange each column for the best other one until a sweep changes nothing."""
    return swap_columns(Data(A), k, sweeps)

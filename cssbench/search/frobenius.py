"""The whole search in the Frobenius norm: quick steps where Gram matrices can be trusted, careful ones elsewhere."""

import math
from collections.abc import Iterable

import numpy as np

from cssbench.linalg.basics import Indices, first_max
from cssbench.search import careful
from cssbench.search.data import Data
from cssbench.search.tableau import Tableau
from cssbench.search.walk import walk

#: Gram matrices are trusted while their rounding is below this share of the squared error.
TRUSTED = 1e-8


def greedy_columns(data: Data, k: int) -> Indices:
    """Add the column that lowers the error most, k times."""
    return data.columns[careful.greedy(data, k).chosen]


def swap_columns(data: Data, k: int, sweeps: int = 100) -> Indices:
    """Greedy, then exchange each column for the best other one until a sweep changes nothing."""
    return data.columns[careful.swap(careful.greedy(data, k), sweeps).chosen]


def best_columns(data: Data, k: int, effort: float = 1, starts: Iterable[Indices] = ()) -> Indices:
    """The best k columns that a search of this effort finds; fewer if the rank is lower."""
    found = [careful.swap(careful.greedy(data, k), 100).chosen]
    found += [careful.swap(careful.greedy(data, k, start), 100).chosen for start in starts]
    try:
        tableau = Tableau(data, found[0])
        if len(found[0]) and tableau.noise() < TRUSTED * tableau.error2:
            found.append(walk(tableau, math.ceil(5 * k * effort), np.random.default_rng(0)))
    except np.linalg.LinAlgError:
        pass
    return data.columns[found[first_max(-np.array([data.error2(S) for S in found]))]]

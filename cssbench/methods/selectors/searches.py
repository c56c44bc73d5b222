"""The four searches for a target, and among some of the columns."""

from collections.abc import Mapping
from typing import Any

from cssbench.linalg.basics import Indices
from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors.base import Choice
from cssbench.search.data import Data
from cssbench.search.frobenius import best_columns, greedy_columns, swap_columns


def search_among(method: str, A: Matrix, B: Matrix, free: Indices, k: int, options: Mapping[str, Any]) -> Choice:
    """At most k of the columns ``free`` of A, to rebuild B."""
    data = Data(A, B, free)
    if method == "greedy":
        return Choice(greedy_columns(data, k))
    if method == "swap":
        return Choice(swap_columns(data, k, **options))
    return Choice(best_columns(data, k, options.get("effort", 1)))

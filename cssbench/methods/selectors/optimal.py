"""The best k columns in the Frobenius norm, with a proof."""

import time
from typing import Annotated

import numpy as np
from annotated_types import Ge

from cssbench.linalg.basics import Indices
from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors.auto import best_among
from cssbench.methods.selectors.base import Choice, selector
from cssbench.search.data import Data
from cssbench.search.exact import closes, prove

PROVEN = "proven optimal in the Frobenius norm"


@selector(citation="after Arai, Maung and Schweitzer 2015", guarantee="the least Frobenius error, or a bound on it")
def optimal(A: Matrix, k: int, budget: Annotated[float, Ge(0)] = 10) -> Choice:
    """Search from auto's answer for ``budget`` seconds; then give the best set and a proven lower bound."""
    return optimal_among(A, k, budget)


def optimal_among(A: Matrix, k: int, budget: float, B: Matrix | None = None, free: Indices | None = None) -> Choice:
    """The same for a target B and among the sorted columns ``free``, if they are given."""
    deadline, B = time.monotonic() + budget, B or A
    start = best_among(A, k, 1, B, free)
    if start.lower_bound is not None:
        return Choice(start.indices, PROVEN, lower_bound=start.lower_bound)
    data = Data(A, B, free)
    proof = prove(data, k, np.searchsorted(data.columns, start.indices), deadline=deadline)
    # The SVD's bound needs no search, so it serves where there was no time or no room for one.
    lower = proof.error if proof.optimal else max(proof.lower_bound, B.best_error(k, "frobenius"))
    if closes(lower, proof.error, A.cutoff * B.origin.total**0.5):
        return Choice(data.columns[proof.chosen], PROVEN, lower_bound=proof.error)
    cause = "because of rounding" if proof.finished else f"in {budget:g} s"
    note = f"not proven optimal {cause}: no {k} columns have an error below {lower / proof.error:.4f} of theirs"
    return Choice(data.columns[proof.chosen], note, lower_bound=lower)

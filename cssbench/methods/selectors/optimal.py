"""The best k columns in the Frobenius norm, with a proof."""

import time
from typing import Annotated

from annotated_types import Ge

from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors.auto import auto
from cssbench.methods.selectors.base import Choice, selector
from cssbench.search.data import Data
from cssbench.search.exact import closes, prove

PROVEN = "proven optimal in the Frobenius norm"


@selector(citation="after Arai, Maung and Schweitzer 2015", guarantee="the least Frobenius error, or a bound on it")
def optimal(A: Matrix, k: int, budget: Annotated[float, Ge(0)] = 10) -> Choice:
    """Search from auto's answer for ``budget`` seconds; then give the best set and a proven lower bound."""
    deadline = time.monotonic() + budget
    start = auto(A, k)
    if start.lower_bound is not None:
        return Choice(start.indices, PROVEN, lower_bound=start.lower_bound)
    proof = prove(Data(A), k, start.indices, deadline=deadline)
    # The SVD's bound needs no search, so it serves where there was no time or no room for one.
    lower = proof.error if proof.optimal else max(proof.lower_bound, A.best_error(k, "frobenius"))
    if closes(lower, proof.error, A.cutoff * A.origin.total**0.5):
        return Choice(proof.chosen, PROVEN, lower_bound=proof.error)
    cause = "because of rounding" if proof.finished else f"in {budget:g} s"
    note = f"not proven optimal {cause}: no {k} columns have an error below {lower / proof.error:.4f} of theirs"
    return Choice(proof.chosen, note, lower_bound=lower)

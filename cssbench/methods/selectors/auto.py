"""The default selector: the most thorough search that the matrix's size allows."""

import math
from typing import Annotated

import numpy as np
from annotated_types import Gt, Lt

from cssbench.linalg.basics import Indices, column_norms2
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.qr import pivoted_columns
from cssbench.linalg.sketches import approximate_top
from cssbench.methods.selectors.base import Choice, selector
from cssbench.methods.selectors.optimal import optimal
from cssbench.methods.selectors.subspace import oblique_pivots
from cssbench.search.data import Data, scoring_cost
from cssbench.search.frobenius import best_columns

#: Up to this many subsets, the optimum is found in a moment.
FEW_SUBSETS = 2000

#: Scoring every column may take this many dense multiplications; a sparse one counts as 200.
AFFORDABLE = 1e11

#: How many columns each criterion puts on a shortlist, at least.
SHORTLIST = 500


@selector(guarantee="deterministic; without a shortlist, Frobenius ≤ that of swap and of pivoted-qr")
def auto(A: Matrix, k: int, effort: Annotated[float, Gt(0), Lt(math.inf)] = 1) -> Choice:
    """``optimal`` if the matrix is tiny, else a tabu walk over exchanges; on a shortlist if it is huge."""
    n = A.shape[1]
    if n <= 100 and math.comb(n, k) * max(min(k, n - k), k // 2) <= FEW_SUBSETS:
        found = optimal(A, k, budget=math.inf)
        return Choice(found.indices, f"chose optimal: {found.note}", lower_bound=found.lower_bound)
    if scoring_cost(A) > AFFORDABLE and n > 3 * max(SHORTLIST, 5 * k):
        candidates = _shortlist(A, k)
        note = f"chose a search on a shortlist of {len(candidates):,} columns, as scoring all {n:,} would be slow"
        return Choice(best_columns(Data(A, candidates=candidates), k, effort), note)
    data = Data(A)
    V = approximate_top(data.A, k, np.random.default_rng(0), power=3)[1]
    starts = [pivoted_columns(data.A, k), oblique_pivots(V, data.A.without_image(V))]
    return Choice(best_columns(data, k, effort, starts), "chose a search by exchanges, started from greedy")


def _shortlist(A: Matrix, k: int) -> Indices:
    """The columns that are long, or influential or well aligned in a randomized SVD, and that SVD's pivots."""
    sigma, V = approximate_top(A, 2 * k, np.random.default_rng(0), power=2)
    aligned = column_norms2((V * sigma**2).T) / np.where(A.norms2 > 0, A.norms2, np.inf)
    criteria = (A.norms2, column_norms2(V.T), aligned)
    lists = [np.argsort(-scores, kind="stable")[: max(SHORTLIST, 5 * k)] for scores in criteria]
    return np.unique(np.concatenate([*lists, pivoted_columns(np.ascontiguousarray((V * sigma).T), 2 * k)]))

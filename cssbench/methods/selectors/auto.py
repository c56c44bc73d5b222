"""The default selector: the most thorough search that the matrix's size allows."""

import math
from collections.abc import Iterable

import numpy as np

from cssbench.linalg.basics import Indices, column_norms2, first_max
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.qr import pivoted_columns
from cssbench.linalg.search import Search, sparse_product_cost
from cssbench.linalg.sketches import approximate_top
from cssbench.methods.selectors.base import Choice, selector
from cssbench.methods.selectors.optimal import optimal
from cssbench.methods.selectors.subspace import oblique_pivots

#: Up to this many subsets, the optimum is found in a moment.
FEW_SUBSETS = 2000

#: Scoring every column may take this many dense multiplications; a sparse one counts as 200.
AFFORDABLE = 1e11

#: How many columns each criterion puts on a shortlist, at least.
SHORTLIST = 500


@selector(guarantee="deterministic; without a shortlist, Frobenius ≤ that of swap and of pivoted-qr")
def auto(A: Matrix, k: int) -> Choice:
    """``optimal`` if the matrix is tiny, else swap search from several starts; on a shortlist if it is huge."""
    m, n = A.shape
    if n <= 100 and math.comb(n, k) * max(min(k, n - k), k // 2) <= FEW_SUBSETS:
        found = optimal(A, k, budget=math.inf)
        return Choice(found.indices, f"chose optimal: {found.note}", lower_bound=found.lower_bound)
    cost = min(min(m, n) * m * n, 200 * sparse_product_cost(A) if A.is_sparse and A.origin is A else math.inf)
    if cost > AFFORDABLE and n > 3 * max(SHORTLIST, 5 * k):
        candidates = _shortlist(A, k)
        note = f"chose swap on a shortlist of {len(candidates):,} columns, as scoring all {n:,} would be slow"
        return Choice(Search(A, candidates).grow(k).polish(5).chosen, note)
    empty = Search(A)
    V = approximate_top(empty.A, k, np.random.default_rng(0), power=3)[1]
    starts: list[Iterable[int]] = [(), pivoted_columns(empty.A, k), oblique_pivots(V, empty.A.without_image(V))]
    searches = [_grown(empty.fork(), start, k).polish(100) for start in starts]
    best = searches[first_max(-np.array([search.error2() for search in searches]))]
    return Choice(best.chosen, "chose swap, started from greedy, pivoted QR and Osinsky's pivots")


def _grown(search: Search, start: Iterable[int], k: int) -> Search:
    for j in start:
        search.add(j)
    return search.grow(k)


def _shortlist(A: Matrix, k: int) -> Indices:
    """The columns that are long, or influential or well aligned in a randomized SVD, and that SVD's pivots."""
    sigma, V = approximate_top(A, 2 * k, np.random.default_rng(0), power=2)
    aligned = column_norms2((V * sigma**2).T) / np.where(A.norms2 > 0, A.norms2, np.inf)
    criteria = (A.norms2, column_norms2(V.T), aligned)
    lists = [np.argsort(-scores, kind="stable")[: max(SHORTLIST, 5 * k)] for scores in criteria]
    return np.unique(np.concatenate([*lists, pivoted_columns(np.ascontiguousarray((V * sigma).T), 2 * k)]))

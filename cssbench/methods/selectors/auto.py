"""The default selector: the most thorough search that the matrix's size allows."""

import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from annotated_types import Gt, Lt

from cssbench.linalg.basics import Indices, column_norms2
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.qr import pivoted_columns
from cssbench.linalg.sketches import approximate_top
from cssbench.methods.selectors.base import Choice, selector
from cssbench.methods.selectors.greedy import NormName, is_spectral
from cssbench.methods.selectors.subspace import oblique_pivots
from cssbench.search.data import Data, scoring_cost
from cssbench.search.exact import MOMENT, prove, takes_a_moment
from cssbench.search.frobenius import best_columns
from cssbench.search.spectral import polish

#: Scoring every column may take this many dense multiplications; a sparse one counts as 200.
AFFORDABLE = 1e11

#: How many columns each criterion puts on a shortlist, at least.
SHORTLIST = 500


@selector(guarantee="deterministic; without a shortlist, Frobenius ≤ that of swap and of pivoted-qr")
def auto(A: Matrix, k: int, effort: Annotated[float, Gt(0), Lt(math.inf)] = 1, norm: NormName = "frobenius") -> Choice:
    """A tabu walk over exchanges, ``effort`` times the usual length; exact where that takes a moment."""
    if not is_spectral(norm):
        return best_among(A, k, effort)
    found = _searched(A, k, effort, A, None)
    return Choice(polish(A, found.indices, effort), f"{found.note}, then lowered the spectral error")


def best_among(A: Matrix, k: int, effort: float = 1, B: Matrix | None = None, free: Indices | None = None) -> Choice:
    """``auto`` in the Frobenius norm, for a target B and among the sorted columns ``free``, if they are given."""
    found = _searched(A, k, effort, B or A, free)
    if not takes_a_moment(A.shape if free is None else (A.shape[0], len(free)), k):
        return found
    data = Data(A, B, free)
    proof = prove(data, k, np.searchsorted(data.columns, found.indices), steps=MOMENT * max(effort, 1))
    if proof.optimal:
        note = "chose optimal: proven optimal in the Frobenius norm"
        return Choice(data.columns[proof.chosen], note, lower_bound=proof.error)
    return Choice(data.columns[proof.chosen], found.note)


def _searched(A: Matrix, k: int, effort: float, B: Matrix, free: Indices | None) -> Choice:
    n = A.shape[1] if free is None else len(free)
    cost = scoring_cost(A) if B is A else min(B.shape) * A.shape[0] * A.shape[1]
    if cost * n / A.shape[1] > AFFORDABLE and n > 3 * max(SHORTLIST, 5 * k):
        candidates = _shortlist(A, k, B, np.arange(n) if free is None else free)
        note = f"chose exchanges on a shortlist of {len(candidates):,} columns, as scoring all {n:,} would be slow"
        return Choice(best_columns(Data(A, B, candidates), k, effort), note)
    data = Data(A, B, free)
    if B is not A or free is not None:  # the other starts know of neither
        return Choice(best_columns(data, k, effort), "chose a search by exchanges")
    found = best_columns(data, k, effort, starts=_osinsky(data.A, k), rivals=[pivoted_columns(data.A, k)])
    return Choice(found, "chose a search by exchanges")


def _osinsky(A: Matrix, k: int) -> Iterator[Indices]:
    """Osinsky's pivots on a randomized SVD, which beat greedy's where the spectrum falls fast. Computed if read."""
    V = approximate_top(A, k, np.random.default_rng(0), power=3)[1]
    yield oblique_pivots(V, A.without_image(V))


def _shortlist(A: Matrix, k: int, B: Matrix, free: Indices) -> Indices:
    """The free columns that are long, or influential or well aligned in a randomized SVD of B, and its pivots."""
    sigma, V = approximate_top(B, 2 * k, np.random.default_rng(0), power=2)
    V = (V if B is A else A.tdot(B.dot(V)) / sigma**2)[free]
    norms2 = A.norms2[free]
    aligned = column_norms2((V * sigma**2).T) / np.where(norms2 > 0, norms2, np.inf)
    criteria = (norms2, column_norms2(V.T), aligned)
    lists = [np.argsort(-scores, kind="stable")[: max(SHORTLIST, 5 * k)] for scores in criteria]
    return free[np.unique(np.concatenate([*lists, pivoted_columns(np.ascontiguousarray((V * sigma).T), 2 * k)]))]

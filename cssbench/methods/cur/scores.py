"""The scores by which columns are drawn, from reading all of a matrix, some of its rows, or none."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from cssbench.linalg.basics import EPS, Array, Rng, column_norms2
from cssbench.linalg.checks import as_matrix
from cssbench.linalg.entries import Entries
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.sketches import abridged_embedding, approximate_top, sparse_embedding

Scores: TypeAlias = Literal["exact", "approximate", "uniform"]
Preprocess: TypeAlias = Literal["gaussian", "sparse", "abridged"]

#: A direction below this share of the largest is dropped: the product CUR would lose more to rounding than it adds.
NEGLIGIBLE = np.sqrt(EPS)


@dataclass(frozen=True)
class Scored:
    """Leverage scores, and the right singular vectors that a sample should keep, if any are known."""

    scores: Array
    basis: Array | None = None


def column_scores(M: Entries, k: int, c: int, scores: Scores, preprocess: Preprocess | None, rng: Rng) -> Scored:
    if preprocess:
        return exact_scores(as_matrix(_mixed_rows(M, c, preprocess, rng)), k)
    if scores == "approximate":
        sigma, V = approximate_top(M.whole(), k, rng)
        return Scored(column_norms2(V.T), _significant(sigma, V))
    return exact_scores(M.whole(), k) if scores == "exact" else Scored(np.ones(M.shape[1]))


def exact_scores(A: Matrix, k: int) -> Scored:
    return Scored(A.leverage(k), _significant(*A.top(k)))


def _significant(sigma: Array, V: Array) -> Array:
    """Sampling moves singular values, so one near the cut-off may fall below it with no harm done."""
    return V[:, sigma > 10 * NEGLIGIBLE * sigma.max(initial=0)]


def _mixed_rows(M: Entries, c: int, preprocess: Preprocess, rng: Rng) -> Array:
    """c random combinations of the rows."""
    m = M.shape[0]
    if preprocess == "abridged":
        rows, G = abridged_embedding(c, m, rng)
        return M.combined(G, rows)
    return M.combined(rng.standard_normal((c, m)) if preprocess == "gaussian" else sparse_embedding(c, m, rng, 3))

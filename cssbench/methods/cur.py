"""CUR by subspace sampling (Drineas, Mahoney and Muthukrishnan 2008; Luan, Pan and Svadlenka 2019, 3.1)."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from cssbench.errors import InputError
from cssbench.linalg.basics import EPS, Array, Indices, Rng, Seed, blocks, column_norms2, svd
from cssbench.linalg.checks import as_count, as_matrix, as_rng
from cssbench.linalg.entries import Entries, as_entries
from cssbench.linalg.sampling import normalised, sample_exactly, sample_expected
from cssbench.linalg.sketches import approximate_top, sparse_embedding
from cssbench.registry import Count, Registry

Scores: TypeAlias = Literal["exact", "approximate", "uniform"]
Sampling: TypeAlias = Literal["exactly", "expected"]
Nucleus: TypeAlias = Literal["weighted", "simple", "optimal"]
Preprocess: TypeAlias = Literal["gaussian", "sparse"]

decomposition = Registry("decomposition", fixed=2)


@dataclass(frozen=True)
class CUR:
    """A ≈ C @ U @ R, where C = A[:, columns] and R = A[rows]; ``entries_read`` counts distinct entries."""

    C: Array
    U: Array
    R: Array
    columns: Indices
    rows: Indices
    entries_read: int

    def entries(self, i: Any, j: Any) -> Array:
        """The approximation at the places (i, j), without forming it."""
        return np.einsum("...r,...r->...", self.C[i] @ self.U, self.R.T[j])


def cur(
    A: Any,
    k: int,
    c: int | None = None,
    r: int | None = None,
    *,
    scores: Scores | None = None,
    sampling: Sampling = "exactly",
    nucleus: Nucleus = "weighted",
    preprocess: Preprocess | None = None,
    shape: tuple[int, int] | None = None,
    rng: Seed = None,
) -> CUR:
    """Approximate a matrix by some of its columns and rows.

    Parameters
    ----------
    A : array, sparse matrix, memory map or callable
        A callable ``A(i, j)`` gets a column of row indices and a row of column indices, and needs ``shape``.
    k, c, r : int
        The target rank, and how many columns and rows to draw: by default 4k and 2c. Repeats are merged.
    scores : {"exact", "approximate", "uniform"}
        The leverage scores for the columns; those for the rows come from C. Only uniform scores
        leave most of A unread. They are the default for a callable, and exact ones otherwise.
    sampling : {"exactly", "expected"}
        Draw with replacement, or keep each index independently.
    nucleus : {"weighted", "simple", "optimal"}
        The rank-k pseudo-inverse of the rescaled intersection of C and R; the same without rescaling;
        or C⁺AR⁺, which reads all of A.
    preprocess : {"gaussian", "sparse"}, optional
        Mix the rows at random, so that any c of them show the columns' scores. This reads all of A.

    Examples
    --------
    >>> found = cur(lambda i, j: np.sin(i + j), k=2, shape=(5000, 5000), rng=0)
    >>> bool(abs(found.entries(7, 9) - np.sin(16)) < 1e-9), found.entries_read < 0.005 * 5000**2
    (True, True)
    """
    M, entry = as_entries(A, shape), decomposition["cur"]
    scores = scores or ("uniform" if callable(A) or preprocess else "exact")
    options = {
        "c": c,
        "r": r,
        "scores": scores,
        "sampling": sampling,
        "nucleus": nucleus,
        "preprocess": preprocess,
    }
    k = as_count(k, "k", min(M.shape), "rows or columns")
    return entry(M, k, rng=as_rng(rng), **entry.validated(options))


@decomposition("cur", citation="Luan, Pan and Svadlenka 2019, Algorithm 3.1")
def sampled_cur(
    M: Entries,
    k: int,
    rng: Rng,
    c: Count | None = None,
    r: Count | None = None,
    scores: Scores = "exact",
    sampling: Sampling = "exactly",
    nucleus: Nucleus = "weighted",
    preprocess: Preprocess | None = None,
) -> CUR:
    """Sample columns by their scores, then rows by the leverage scores of those columns."""
    (m, n), c = M.shape, c or 4 * k
    r = r or 2 * c
    if min(c, r) < k:
        raise InputError(f"c = {c} and r = {r} must both be at least k = {k}")
    if preprocess and scores != "uniform":
        raise InputError("preprocess is a way to make uniform scores work: use it with scores='uniform'")
    columns, D = _sample(_column_scores(M, k, c, scores, preprocess, rng), c, sampling, rng)
    C = M.block(J=columns)
    rows, E = _sample(as_matrix((C * D).T).leverage(k), r, sampling, rng)
    R = M.block(I=rows)
    if nucleus == "optimal":
        U = _left_product(_inverse(C), M) @ _inverse(R)
    elif nucleus == "simple":
        U = _inverse(C[rows], k)
    else:
        U = D[:, None] * _inverse(E[:, None] * C[rows] * D, k) * E
    partial = scores == "uniform" and not preprocess and nucleus != "optimal"
    return CUR(C, U, R, columns, rows, C.size + R.size - U.size if partial else m * n)


def _column_scores(M: Entries, k: int, c: int, scores: Scores, preprocess: Preprocess | None, rng: Rng) -> Array:
    m, n = M.shape
    if preprocess:
        G = rng.standard_normal((c, m)) if preprocess == "gaussian" else sparse_embedding(c, m, rng, nonzeros=3)
        return as_matrix(_left_product(G, M)).leverage(k)
    if scores == "approximate":
        return column_norms2(approximate_top(M.whole(), k, rng)[1].T)
    return M.whole().leverage(k) if scores == "exact" else np.ones(n)


def _sample(scores: Array, size: int, sampling: Sampling, rng: Rng) -> tuple[Indices, Array]:
    """Distinct indices and their scales. An index drawn t times counts √t-fold, which is the same thing."""
    for _ in range(200):  # Expected(l) is empty with probability at most 1/e
        drawn, scales = (sample_exactly if sampling == "exactly" else sample_expected)(normalised(scores), size, rng)
        if len(drawn):
            break
    indices, first, counts = np.unique(drawn, return_index=True, return_counts=True)
    return indices, scales[first] * np.sqrt(counts)


def _left_product(G: Any, M: Entries) -> Array:
    """GM, reading M by blocks of rows."""
    rows = np.arange(M.shape[0])
    return sum((G[:, I] @ M.block(I=rows[I]) for I in blocks(*M.shape)), np.zeros((G.shape[0], M.shape[1])))


def _inverse(W: Array, k: int | None = None) -> Array:
    """The pseudo-inverse of the best rank-k approximation of W.

    Directions below √ε are dropped: the product CUR would lose more to rounding than they add.
    """
    U, sigma, Vt = svd(W)
    rank = np.sum(sigma[:k] > np.sqrt(EPS) * sigma[0])
    return (Vt[:rank].T / sigma[:rank]) @ U[:, :rank].T

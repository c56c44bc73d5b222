"""The bookkeeping of greedy and swap search in the Frobenius norm (Farahat, Ghodsi and Kamel 2011)."""

import copy
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from cssbench.linalg.basics import (
    BLOCK,
    EPS,
    TIE,
    Array,
    Indices,
    blocks,
    column_norms2,
    first_max,
    orthogonal_part,
)
from cssbench.linalg.matrix import GRAM_LIMIT, Matrix, Residual

#: An updated score is recomputed once it has fallen to this share of the numbers it came from.
STALE = 1e-7

#: Gains this many times the squared error that they leave are too alike to be compared directly.
DOMINANT = 1e3


@dataclass(frozen=True)
class Scores:
    """For each candidate e of a residual E: f = ‖Eᵀe‖² and g = ‖e‖². Taking it removes f/g from ‖E‖²."""

    f: Array
    g: Array

    def shifted(self, sign: int, w: Array, Gw: Array, length2: float) -> "Scores":
        """The scores after ±ωωᵀ is added to G = EᵀE, given ω and Gω on the candidates, and ‖ω‖²."""
        w2 = w * w
        return Scores(self.f + 2 * sign * w * Gw + length2 * w2, self.g + sign * w2)


class Search:
    """A set of columns of A, and what each candidate would add to it. Every step reads A a few times."""

    def __init__(self, A: Matrix, candidates: Indices | None = None) -> None:
        self.columns = np.arange(A.shape[1]) if candidates is None else candidates
        self.among = slice(None) if candidates is None else candidates
        self.negligible = A.cutoff**2 * A.origin.norms2[self.among]
        g = A.norms2[self.among]
        self.A = A = _cheapest_form(A)
        self.positions: list[int] = []  # of the chosen columns among the candidates
        self.Q = np.empty((A.shape[0], 0))
        self.scores = self.peaks = Scores(_correlations(A, self.columns), g)

    @property
    def chosen(self) -> Indices:
        return self.columns[self.positions]

    def fork(self) -> "Search":
        """An independent search from this state. No step writes into an array, so they are shared."""
        return copy.copy(self)

    def error2(self) -> float:
        return Residual(self.A, self.Q).total

    def grow(self, k: int) -> "Search":
        """Add the best column until there are k, or none is useful."""
        while len(self.positions) < k and (j := self._best(self.scores)) is not None:
            count, gain = len(self.positions), self.scores.f[j] / self.scores.g[j]
            self.add(j)
            if len(self.positions) > count and self._dominates(gain):
                self._exchange(count, np.eye(count + 1)[count], 0.0)
        return self

    def add(self, j: int) -> None:
        """Add the candidate at position j, if it is independent of the chosen ones."""
        q = self._direction(self.Q, j)
        if q is None:
            alive = np.arange(len(self.columns)) != j
            self.scores = self.peaks = Scores(self.scores.f * alive, self.scores.g * alive)
        else:
            self._commit(self.Q, self.scores, q, self.A.tdot(q), [*self.positions, j])

    def polish(self, sweeps: int) -> "Search":
        """Exchange each column in turn for the best one, until a whole sweep changes nothing."""
        k, idle = len(self.positions), 0
        goal = TIE * self.error2() + self.negligible.sum()
        duals = self._duals()
        for step in range(sweeps * k):
            if self._exchange(step % k, duals[step % k], goal):
                idle, duals = 0, self._duals()
            if (idle := idle + 1) == k:
                break
        return self

    def _duals(self) -> Array:
        """Row i holds the coordinates in Q of the direction that only the i-th chosen column supplies."""
        C = self.A.columns(self.chosen)
        inverse = np.linalg.inv(self.Q.T @ (C / np.sqrt(column_norms2(C))))
        return inverse / np.sqrt(column_norms2(inverse.T))[:, None]

    def _exchange(self, i: int, u: Array, goal: float) -> bool:
        lost = self.Q @ u
        w = self.A.tdot(lost)
        loss, Gw = float(w @ w), self._gram_times(self.Q, w)
        scores = self.scores.shifted(+1, w[self.among], Gw, loss)
        others = self.positions[:i] + self.positions[i + 1 :]
        scores.f[others] = scores.g[others] = 0.0
        if dominant := self._dominates(loss):
            j = self._best_replacement(scores, w[self.among], Gw, loss)
        else:
            j = self._best(scores)
        if j is None or j == self.positions[i]:
            return False
        # A Householder reflection turns the last column of Q into the lost direction.
        v = u.copy()
        v[-1] += np.copysign(1.0, v[-1])
        Q = self.Q[:, :-1] - np.outer(self.Q @ v, v[:-1] / abs(v[-1]))
        q = self._direction(Q, j)
        if q is None:
            return False
        w = self.A.tdot(q)  # the scores only propose: the exact gain decides, or the exact error
        if not (self._improves(np.column_stack([Q, q])) if dominant else w @ w > (1 + TIE) * loss + goal):
            return False
        self._commit(Q, scores, q, w, [*others[:i], j, *others[i:]])
        return True

    def _dominates(self, gain: float) -> bool:
        return bool(gain > DOMINANT * self.scores.g.sum())

    def _best_replacement(self, without: Scores, w: Array, Gw: Array, loss: float) -> int | None:
        """``_best(without)``, from each gain less the loss, in a form where the two do not cancel."""
        f, g = self.scores.f, self.scores.g
        if g.sum() <= self.negligible.sum():
            return None
        return self._best(Scores(f + 2 * w * Gw - loss * g + g.sum() * without.g, without.g))

    def _improves(self, Q: Array) -> bool:
        now = np.sqrt(self.error2())
        return bool(np.sqrt(Residual(self.A, Q).total) < (1 - TIE) * now - 4 * EPS * np.sqrt(self.A.origin.total))

    def _best(self, scores: Scores) -> int | None:
        useful = scores.g > self.negligible
        j = first_max(np.divide(scores.f, scores.g, out=np.full(len(useful), -np.inf), where=useful))
        return j if useful[j] else None

    def _direction(self, Q: Array, j: int) -> Array | None:
        e = orthogonal_part(Q, self.A.columns([self.columns[j]])[:, 0])
        return e / np.sqrt(e @ e) if e @ e > self.negligible[j] else None

    def _gram_times(self, Q: Array, w: Array) -> Array:
        """EᵀEω on the candidates, for the residual E of Q."""
        return self.A.tdot(orthogonal_part(Q, self.A.dot(w)))[self.among]

    def _commit(self, Q: Array, before: Scores, q: Array, w: Array, positions: list[int]) -> None:
        self.Q, self.positions = np.column_stack([Q, q]), positions
        after = before.shifted(-1, w[self.among], self._gram_times(Q, w), float(w @ w))
        peaks = Scores(np.maximum(self.peaks.f, before.f), np.maximum(self.peaks.g, before.g))
        for array in (after.f, after.g, peaks.f, peaks.g):
            array[positions] = 0.0
        stale = np.flatnonzero((after.f < STALE * peaks.f) | (after.g < STALE * peaks.g))
        if len(stale := stale[peaks.g[stale] > self.negligible[stale]]):
            E, J = Residual(self.A, self.Q), self.columns[stale]
            g = np.concatenate([column_norms2(E.columns(J[part])) for part in blocks(len(J), len(Q))])
            f, alive = np.zeros(len(J)), g > self.negligible[stale]
            f[alive] = _correlations(E, J[alive])
            after.f[stale] = peaks.f[stale] = f
            after.g[stale] = peaks.g[stale] = g * alive
        self.scores, self.peaks = after, peaks


def _cheapest_form(A: Matrix) -> Matrix:
    """A matrix with A's Gram matrix AᵀA that is quicker to multiply by, if there is one."""
    m, n = A.shape
    if not A.is_sparse and A.origin is A and m * n > 2**18 and np.count_nonzero(A.values) < 0.03 * m * n:
        return A.memo("sparse", lambda: Matrix(sp.csc_array(A.values)))
    if not A.is_sparse and m > 3 * n:
        return A.memo("compressed", lambda: Matrix(np.ascontiguousarray(A.triangle)))
    return A


def _correlations(A: Matrix, J: Indices) -> Array:
    """‖Aᵀa_j‖² for the columns J, by the cheapest product that does not cancel."""
    m, n = A.shape
    if A.is_sparse and A.origin is A and sparse_product_cost(A) < m * m * n / 20:
        rows = A.values.tocsr()
        sizes = np.minimum(n, (A.values[:, J] != 0).T @ np.diff(rows.indptr).astype(float))
        parts = np.split(J, np.flatnonzero(np.diff(np.cumsum(sizes) // BLOCK)) + 1)
        products = (A.values[:, part].T @ rows for part in parts)
        return np.concatenate([sp.csr_array((G.data**2, G.indices, G.indptr), G.shape).sum(axis=1) for G in products])
    if A.origin is A and m > n == len(J) and n <= 4 * GRAM_LIMIT:
        return column_norms2(A.gram)
    f = np.empty(len(J))
    if 1.5 * m < len(J) and m <= 2 * GRAM_LIMIT:
        K = A.gram if A.origin is A else sum((C := A.columns(part)) @ C.T for part in blocks(n, m))
        for part in blocks(len(J), m):
            C = A.columns(J[part])
            f[part] = np.einsum("ij,ij->j", C, K @ C)
    else:
        for part in blocks(len(J), max(m, n), at_least=16):
            f[part] = column_norms2(A.tdot(A.columns(J[part])))
    return f


def sparse_product_cost(A: Matrix) -> float:
    """The multiplications in AᵀA for a sparse A."""
    return float(np.sum(np.bincount(A.values.indices).astype(float) ** 2))

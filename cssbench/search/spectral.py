"""Exchanges that lower the spectral error, by a tabu walk against a barrier.

Let μ be the eigenvalues of EEᵀ for the residual E of the columns C. For a level λ above them all, the
product of the λ − μ is large when the leading μ are small, and it is smooth where their maximum is not.
With K = AAᵀ and D = (K − λ)⁻¹ it is proportional to det(CᵀDC) / det(CᵀC). An exchange multiplies each
determinant by a factor in closed form, so all k x n of them are priced at once. The walk takes the best
one, and lowers λ after each record.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cssbench.linalg.basics import TIE, Array, Indices, column_norms2, first_max, fixed_gaussian, orthogonal_part
from cssbench.linalg.lanczos import top_eigenpair
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.projection import projection_error
from cssbench.linalg.sketches import approximate_top
from cssbench.search.watching import report

#: How far the level stands above the record, in turn. A far one finds good regions, and a near one their best sets.
HEADROOM = (0.1, 0.03, 0.01)

#: Steps at each level, beyond k.
STEPS = 50

#: Up to this short side the whole spectrum is used.
WHOLE = 1200

#: Gram matrices cannot price a column of which a smaller squared share is new.
NEW = 1e-12


@dataclass(frozen=True)
class Spectrum:
    """A's unit columns in the basis of its left singular vectors, where K = diag(squares).

    If only the leading vectors are known, ``rest`` is each column's squared length outside them. Those parts are
    taken to be orthogonal, and to carry no weight in K. That is hopeful, so the true error decides in the end.
    """

    squares: Array
    B: Array
    rest: Array

    def gram(self, weights: Array, outside: float, J: Indices) -> Array:
        """The rows J of BᵀDB, for the D that has ``weights`` on the known vectors and ``outside`` on the others."""
        rows = (self.B[:, J].T * weights) @ self.B
        rows[np.arange(len(J)), J] += outside * self.rest[J]
        return rows

    def is_below(self, S: Indices, level: float) -> bool:
        """Whether the squared error is below ``level``: CᵀDC then has as many positive eigenvalues as D."""
        C = self.B[:, S]
        W = (C.T / (self.squares - level)) @ C - np.diag(self.rest[S] / level)
        return bool(np.sum(np.linalg.eigvalsh(W) > 0) == np.sum(self.squares > level))

    def error2(self, S: Indices) -> float:
        Q = np.linalg.qr(np.vstack([self.B[:, S], np.diag(np.sqrt(self.rest[S]))]))[0]
        K = np.concatenate([self.squares, np.zeros(len(S))])
        return top_eigenpair(lambda x: orthogonal_part(Q, K * orthogonal_part(Q, x)), fixed_gaussian(len(K)))[0]


class Determinant:
    """det(W_SS) for W = BᵀDB, as the set S changes."""

    def __init__(self, spectrum: Spectrum, weights: Array, outside: float, S: Indices) -> None:
        self.row = lambda J: spectrum.gram(weights, outside, J)
        self.diagonal = np.einsum("i,ij,ij->j", weights, spectrum.B, spectrum.B) + outside * spectrum.rest
        self.rows = self.row(S)

    def factors(self, S: Indices) -> tuple[Array, Array]:
        """What it is multiplied by when the i-th column gives way to column j, and when the i-th just goes."""
        M = np.linalg.inv(self.rows[:, S])
        X = M @ self.rows
        schur = self.diagonal - np.einsum("ij,ij->j", self.rows, X)
        X *= X
        X += np.outer(M.diagonal(), schur)
        return X, M.diagonal()

    def exchange(self, i: int, j: int) -> None:
        self.rows[i] = self.row(np.array([j]))[0]


def polish(A: Matrix, start: Indices, effort: float = 1) -> Indices:
    """As many columns as ``start`` has, whose spectral error is no larger."""
    first, k = projection_error(A, start, "spectral"), len(start)
    if not 0 < k < min(A.shape) or first <= A.cutoff * np.sqrt(A.origin.total):
        return start
    spectrum, steps = _spectrum(A, k, first), STEPS + k
    stages = max(round(effort * len(HEADROOM)), 1)
    steps = max(round(min(effort * len(HEADROOM), 1) * steps), 1)
    best, record, rng = start, spectrum.error2(start), np.random.default_rng(0)
    for stage in range(stages):
        headroom = 1 + HEADROOM[stage % len(HEADROOM)]
        for step, S in enumerate(_walk(spectrum, best, headroom * record, steps, rng)):
            if spectrum.is_below(S, (1 - 1e-6) * record) and (error2 := spectrum.error2(S)) < record:
                best, record = S, error2
            report("spectral exchanges", stage * steps + step + 1, stages * steps, best)
    return best if projection_error(A, best, "spectral") < (1 - TIE) * first else start


def _walk(spectrum: Spectrum, S: Indices, level: float, steps: int, rng: np.random.Generator) -> Iterator[Indices]:
    """The sets of a tabu walk that keeps the squared error below ``level``."""
    k, n = len(S), spectrum.B.shape[1]
    barrier = Determinant(spectrum, 1 / (spectrum.squares - level), -1 / level, S)
    volume = Determinant(spectrum, np.ones(len(spectrum.squares)), 1.0, S)
    may_come, may_go = np.zeros(n, dtype=int), np.zeros(k, dtype=int)  # from which step on
    for step in range(steps):
        try:
            gains, (volumes, drops) = barrier.factors(S)[0], volume.factors(S)
        except np.linalg.LinAlgError:
            return
        gains /= np.maximum(volumes, NEW * abs(drops[:, None]), out=volumes)
        gains[volumes <= NEW * abs(drops[:, None])] = 0
        gains[:, S] = gains[:, may_come > step] = gains[may_go > step] = 0
        i, j = divmod(first_max(gains.ravel()), n)
        if not gains[i, j] > 0:  # every exchange that is allowed would cross the barrier
            continue
        may_come[S[i]] = step + 2 + rng.integers(min(2 * k, (n - k) // 2) + 1)
        may_go[i] = step + 1 + rng.integers(k // 3 + 1 + (k > 1))
        barrier.exchange(i, j)
        volume.exchange(i, j)
        yield (S := np.where(np.arange(k) == i, j, S))


def _spectrum(A: Matrix, k: int, error: float) -> Spectrum:
    """From the Gram matrix if that resolves an error of this size, else from singular vectors."""
    (m, n), short = A.shape, min(A.shape)
    if short > max(WHOLE, 8 * k) or short * n > 2**26:
        sigma, V = approximate_top(A, min(4 * k + 20, short), np.random.default_rng(0), power=2)
        B = (V * sigma).T
    elif error**2 < 1e-10 * A.origin.total:
        sigma, V = A.top(short)
        B = (V * sigma).T
    else:
        squares, W = np.linalg.eigh(A.gram)
        B = A.tdot(W).T if m <= n else (W * np.sqrt(np.maximum(squares, 0))).T
    lengths2 = np.where(A.norms2 > A.cutoff**2 * A.origin.norms2, A.norms2, np.inf)
    rest = np.maximum(A.norms2 - column_norms2(B), 0) * (len(B) < short)
    return Spectrum(column_norms2(B.T) / error**2, np.ascontiguousarray(B / np.sqrt(lengths2)), rest / lengths2)

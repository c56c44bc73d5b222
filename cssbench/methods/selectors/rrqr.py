"""Rank-revealing QR factorizations, as selectors of their first k columns."""

import math
from itertools import cycle
from typing import Annotated

import numpy as np
import scipy.linalg as la
from annotated_types import Gt
from scipy.linalg.blas import dger, dtrsv

from cssbench.linalg.basics import TIE, Array, Indices, column_norms2, first_max, fixed_gaussian, r_factor
from cssbench.linalg.lanczos import top_eigenpair
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.linalg.qr import GrowingQR, pivoted_columns
from cssbench.linalg.short import dominant_pivots, is_short
from cssbench.methods.selectors.base import selector
from cssbench.methods.selectors.pivoting import Ties, pivoted_qr
from cssbench.registry import Count


def _residual_norms(A: Matrix, E: Residual, chosen: list[int]) -> Array:
    """The column norms of a residual, and zero for the columns that are chosen or depend on them."""
    norms = np.sqrt(np.where(E.norms2 > A.cutoff**2 * A.origin.norms2, E.norms2, 0.0))
    norms[chosen] = 0.0
    return norms


@selector(
    citation="Bischof and Quintana-Ortí 1998",
    guarantee="spectral ≤ 4√((k + 1)(n − k))",
    bounds={"spectral": lambda k, n: 4 * np.sqrt((k + 1) * (n - k))},
)
def qrxp(A: Matrix, k: int, ties: Ties = "lowest") -> Indices:
    """DGEQPX: pivoted QR, then Golub and Chan steps at k and k + 1 until none gains a factor of 2."""
    order = pivoted_qr(A, k + 1, ties).tolist()  # the later columns never affect a step
    steps = cycle([(_chan_step, k + 1), (_chan_step, k), (_golub_step, k), (_golub_step, k + 1)])
    idle, used = 2, 2  # a cycle opens with the Golub steps, which pivoted QR has just made
    while idle < 4 and (used % 4 or used < A.shape[1] + 25):
        step, j = next(steps)
        mover = step(A, order[:j]) if j <= len(order) else None
        if mover is not None:
            others = [column for column in order if column != mover]
            order = [*others[: j - 1], mover, *others[j - 1 :]][: len(order)]
        idle, used = idle + 1 if mover is None else 1, used + 1
    return np.array(order[:k], dtype=np.intp)


def _golub_step(A: Matrix, leading: list[int]) -> int | None:
    """The column that has more than twice the residual of the last leading one, if any."""
    norms = _residual_norms(A, Residual(A, np.linalg.qr(A.columns(leading[:-1]))[0]), leading[:-1])
    best = first_max(norms)
    return best if 0.5 * norms[best] > (1 + TIE) * norms[leading[-1]] else None


def _chan_step(A: Matrix, leading: list[int]) -> int | None:
    """The leading column that weighs more than twice the last in the least singular vector, if any."""
    weights = np.abs(_incremental_vector(r_factor(A.columns(leading))))
    best = first_max(weights)
    return leading[best] if 0.5 * weights[best] > (1 + TIE) * weights[-1] else None


def _incremental_vector(R: Array) -> Array:
    """Bischof's incremental estimate of the right singular vector of σ_min(R)."""
    z, delta = np.ones(len(R)), abs(float(R[0, 0]))
    for j in range(1, len(R)):
        alpha, gamma = float(z[:j] @ R[:j, j]), float(R[j, j])
        # (s, c) is the minor axis of s²δ² + (sα + cγ)²; the product of the axes is δγ.
        y, x = 2 * alpha * gamma, delta**2 + alpha**2 - gamma**2
        angle = 0.5 * math.atan2(y, x) if math.hypot(y, x) > TIE * gamma**2 else 0.0  # a tie moves nothing
        s, c = -math.sin(angle), math.cos(angle)
        delta *= abs(gamma) / math.hypot(c * delta, c * alpha - s * gamma)
        z[:j] *= s
        z[j] = c
    return dtrsv(R, z)


@selector(
    citation="Chan 1987",
    guarantee="spectral ≤ √(n(n − k)) 2^(n − k)",
    bounds={"spectral": lambda k, n: np.sqrt(n * (n - k)) * np.exp2(n - k)},
)
def high_rrqr(A: Matrix, k: int) -> Indices:
    """Delete the column that weighs most in the least singular vector, until k are left."""
    V = A.right_basis(min(A.shape))
    left = _delete_dependent(V, V.shape[1]) if V.size else np.arange(0)
    if len(left) <= k:
        return left
    R = r_factor(A.columns(left))
    while len(left) > k:
        j = first_max(np.abs(_least_vector(R)))
        R = la.qr_delete(np.eye(len(R)), R, j, which="col", overwrite_qr=True, check_finite=False)[1][:-1]
        left = np.delete(left, j)
    return left


def _delete_dependent(V: Array, rank: int) -> Indices:
    """While there is a null space, delete the column with most weight in it: that of least leverage."""
    scores, inverse = column_norms2(V.T), np.eye(rank, order="F")
    for _ in range(len(V) - rank):
        j = (scores <= (1 + TIE) * scores[scores.argmin()]).argmax()  # first_max(-scores), at a third of its cost
        z = inverse.dot(V[j]) / math.sqrt(1 - scores[j])
        scores += np.square(V.dot(z))
        inverse = dger(1.0, z, z, a=inverse, overwrite_a=True)
        scores[j] = np.inf
    return np.flatnonzero(np.isfinite(scores))


def _least_vector(R: Array) -> Array:
    """The right singular vector of σ_min(R), by inverse iteration with Lanczos acceleration."""
    R = np.asfortranarray(R)
    return top_eigenpair(lambda x: dtrsv(R, dtrsv(R, x, trans=1)), fixed_gaussian(len(R)))[1]


@selector(
    citation="Chan and Hansen 1994",
    guarantee="spectral ≤ √((k + 1)n) 2^(k + 1)",
    bounds={"spectral": lambda k, n, power=None: np.inf if power else np.sqrt((k + 1) * n) * np.exp2(k + 1)},
)
def low_rrqr(A: Matrix, k: int, power: Count | None = None) -> Indices:
    """Take the column that weighs most in the dominant singular vector of the residual, k times.

    With ``power``, that many power steps from a fixed vector stand in for the exact one, and the bound is not proven.
    """

    def pivot(qr: GrowingQR) -> int:
        weights = _exact_weights(qr.residual()) if power is None else _power_weights(qr.residual(), power)
        return first_max(np.where(qr.norms2 > 0, weights, -1.0))

    found = dominant_pivots(A.values) if power is None and is_short(A, k) else None
    return GrowingQR(A, k).grow(pivot) if found is None else found


def _exact_weights(E: Matrix) -> Array:
    count = 2
    while (sigma := E.top(count)[0])[-1] >= (1 - TIE) * sigma[0] and count < min(E.shape):
        count *= 16  # σ₁ is repeated: find its whole subspace
    return np.sqrt(column_norms2(E.top(count)[1][:, sigma >= (1 - TIE) * sigma[0]].T))


def _power_weights(E: Matrix, steps: int) -> Array:
    v = fixed_gaussian(E.shape[1])
    for _ in range(steps):
        v = E.tdot(E.dot(v / (np.abs(v).max() or 1.0)))
    return np.abs(v)


@selector(
    aliases=["pan"],
    citation="Gu and Eisenstat 1996; Pan 2000",
    guarantee="spectral ≤ √(1 + f²k(n − k))",
    bounds={"spectral": lambda k, n, f=1.01: np.sqrt(1 + f**2 * k * (n - k))},
)
def strong_rrqr(A: Matrix, k: int, f: Annotated[float, Gt(1)] = 1.01) -> Indices:
    """Pivoted QR, then the exchange that most enlarges the volume, while it gains more than f."""
    chosen = pivoted_columns(A, k).tolist()
    best, volume = chosen, -np.inf
    while chosen:
        Q, R = np.linalg.qr(A.columns(chosen))
        if (grown := np.log(np.abs(R.diagonal())).sum()) <= volume:  # the predicted gain was rounding error
            break
        best, volume = chosen, grown
        E, inverse = Residual(A, Q), la.solve_triangular(R, np.eye(len(R)))
        gains = np.outer(np.sqrt(column_norms2(inverse.T)), _residual_norms(A, E, chosen))
        gains = np.hypot(inverse @ E.coordinates, gains)
        gains[:, chosen] = 0.0
        i, j = divmod(first_max(gains.ravel()), A.shape[1])
        if gains[i, j] <= f:
            break
        chosen = [*chosen[:i], *chosen[i + 1 :], j]
    return np.array(best, dtype=np.intp)

"""Greedy (Farahat, Ghodsi and Kamel 2011) and swap search on an orthonormal basis, where nothing is squared.

Every step reads the data a few times. In return the choices stay right on graded, rank-deficient and badly
scaled matrices, down to errors at the level of rounding.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from cssbench.linalg.basics import EPS, TIE, Array, Indices, blocks, column_norms2, first_max, orthogonal_part
from cssbench.linalg.matrix import Residual
from cssbench.search.data import Data, correlations
from cssbench.search.watching import report

#: An updated score is recomputed once it has fallen to this share of the numbers it came from.
STALE = 1e-7

#: Gains this many times the squared error that they leave are too alike to be compared directly.
DOMINANT = 1e3


@dataclass(frozen=True)
class Direction:
    """A unit vector q, with w = Aᵀq, ``gain`` = ‖Bᵀq‖², and z = EᵀBBᵀq for the residual E of some basis."""

    w: Array
    z: Array
    gain: float


@dataclass(frozen=True)
class Scores:
    """For each candidate's residual e: f = ‖Bᵀe‖² and g = ‖e‖². Taking it removes f/g from ``error2``."""

    f: Array
    g: Array
    error2: float

    def shifted(self, sign: int, q: Direction) -> "Scores":
        """The scores after q leaves the basis (+1) or joins it (−1)."""
        w2 = q.w * q.w
        return Scores(self.f + 2 * sign * q.w * q.z + q.gain * w2, self.g + sign * w2, self.error2 + sign * q.gain)


@dataclass(frozen=True)
class Span:
    """Some chosen candidates, a basis Q of them, and the scores that they leave."""

    data: Data
    positions: list[int]
    Q: Array
    scores: Scores
    #: The largest that each score has been since it was last computed afresh.
    peaks: Scores

    @property
    def chosen(self) -> Indices:
        return np.array(self.positions, dtype=np.intp)


def greedy(data: Data, k: int, start: Iterable[int] = ()) -> Span:
    """The independent candidates of ``start``, and then the best one until there are k, or none is useful."""
    g, f = data.diagonals
    scores = Scores(f, g, data.total)
    span = Span(data, [], np.empty((data.A.shape[0], 0)), scores, scores)
    for first in start:
        span = _added(span, int(first))
    while (count := len(span.positions)) < k and (j := _best(data, span.scores)) is not None:
        gain = span.scores.f[j] / span.scores.g[j]
        span = _added(span, j)
        if len(span.positions) > count and gain > DOMINANT * span.scores.error2:
            span = _exchanged(span, count, np.eye(count + 1)[count], 0.0) or span
        report("greedy", len(span.positions), k)
    return span


def swap(span: Span, sweeps: int) -> Span:
    """Exchange each column in turn for the best one, until a whole sweep changes nothing."""
    data, k, idle = span.data, len(span.positions), 0
    goal = TIE * span.scores.error2 + data.cutoff**2 * data.magnitude
    duals = _duals(span)
    for step in range(sweeps * k):
        if better := _exchanged(span, step % k, duals[step % k], goal):
            span, idle, duals = better, 0, _duals(better)
        report("swap", step + 1, sweeps * k, data.columns[span.positions])
        if (idle := idle + 1) == k:
            break
    return span


def _added(span: Span, j: int) -> Span:
    """The span with candidate j; or, if that depends on the chosen ones, without it among the candidates."""
    if (q := _new_part(span.data, span.Q, j)) is not None:
        return _extended(span, span.Q, span.scores, q, [*span.positions, j])
    alive = np.arange(len(span.scores.g)) != j
    scores = replace(span.scores, f=span.scores.f * alive, g=span.scores.g * alive)
    return replace(span, scores=scores, peaks=scores)


def _exchanged(span: Span, i: int, u: Array, goal: float) -> Span | None:
    """The span with the best candidate for its i-th column, which alone supplies Qu, if that gains over ``goal``."""
    data, others = span.data, span.positions[:i] + span.positions[i + 1 :]
    lost = _direction(data, span.Q, span.Q @ u)
    scores = span.scores.shifted(+1, lost)
    scores.f[others] = scores.g[others] = 0.0
    dominant = lost.gain > DOMINANT * span.scores.error2
    j = _best_replacement(span, scores, lost) if dominant else _best(data, scores)
    if j is None or j == span.positions[i]:
        return None
    v = u.copy()  # a Householder reflection turns the last column of Q into the lost direction
    v[-1] += np.copysign(1.0, v[-1])
    Q = span.Q[:, :-1] - np.outer(span.Q @ v, v[:-1] / abs(v[-1]))
    if (q := _new_part(data, Q, j)) is None:
        return None
    if dominant:  # the scores only propose: the exact error decides, or the exact gain
        improves = _has_lower_error(np.column_stack([Q, q]), span)
    else:
        improves = bool(np.sum(data.B.tdot(q) ** 2) > (1 + TIE) * lost.gain + goal)
    return _extended(span, Q, scores, q, [*others[:i], j, *others[i:]]) if improves else None


def _extended(span: Span, Q: Array, before: Scores, q: Array, positions: list[int]) -> Span:
    """The span of Q and q, given the scores that Q leaves."""
    after = before.shifted(-1, _direction(span.data, Q, q))
    old = span.peaks
    peaks = Scores(np.maximum(old.f, before.f), np.maximum(old.g, before.g), max(old.error2, before.error2))
    for array in (after.f, after.g, peaks.f, peaks.g):
        array[positions] = 0.0
    return _refreshed(Span(span.data, positions, np.column_stack([Q, q]), after, peaks))


def _direction(data: Data, Q: Array, q: Array) -> Direction:
    b = data.B.tdot(q)
    w = b if data.B is data.A else data.A.tdot(q)
    return Direction(w[data.among], data.A.tdot(orthogonal_part(Q, data.B.dot(b)))[data.among], float(b @ b))


def _duals(span: Span) -> Array:
    """Row i holds the coordinates in Q of the direction that only the i-th chosen column supplies."""
    C = span.data.A.columns(span.data.columns[span.positions])
    inverse = np.linalg.inv(span.Q.T @ (C / np.sqrt(column_norms2(C))))
    return inverse / np.sqrt(column_norms2(inverse.T))[:, None]


def _best(data: Data, scores: Scores) -> int | None:
    useful = scores.g > data.negligible
    j = first_max(np.divide(scores.f, scores.g, out=np.full(len(useful), -np.inf), where=useful))
    return j if useful[j] else None


# The guards against rounding.


def _new_part(data: Data, Q: Array, j: int) -> Array | None:
    """The unit vector that candidate j adds to Q, unless it is rounding."""
    e = orthogonal_part(Q, data.A.columns([data.columns[j]])[:, 0])
    return e / np.sqrt(e @ e) if e @ e > data.negligible[j] else None


def _best_replacement(span: Span, without: Scores, lost: Direction) -> int | None:
    """``_best(without)``, from each gain less the loss, in a form where the two do not cancel."""
    data, now = span.data, span.scores
    if now.error2 <= data.cutoff**2 * data.magnitude:
        return None
    return _best(data, replace(without, f=now.f + 2 * lost.w * lost.z - lost.gain * now.g + now.error2 * without.g))


def _has_lower_error(Q: Array, span: Span) -> bool:
    new, old = (np.sqrt(Residual(span.data.B, basis).total) for basis in (Q, span.Q))
    return bool(new < (1 - TIE) * old - 4 * EPS * np.sqrt(span.data.magnitude))


def _refreshed(span: Span) -> Span:
    """Recompute the scores that updating has cancelled."""
    data, scores, peaks = span.data, span.scores, span.peaks
    E = Residual(data.A, span.Q)
    F = E if data.B is data.A else Residual(data.B, span.Q)
    stale = np.flatnonzero((scores.f < STALE * peaks.f) | (scores.g < STALE * peaks.g))
    if len(stale := stale[peaks.g[stale] > data.negligible[stale]]):
        J = data.columns[stale]
        g = np.concatenate([column_norms2(E.columns(J[part])) for part in blocks(len(J), E.shape[0])])
        f, alive = np.zeros(len(J)), g > data.negligible[stale]
        f[alive] = correlations(E, F, J[alive])
        scores.f[stale] = peaks.f[stale] = f
        scores.g[stale] = peaks.g[stale] = g * alive
    if scores.error2 < STALE * peaks.error2:
        return replace(span, scores=replace(scores, error2=F.total), peaks=replace(peaks, error2=F.total))
    return span

"""Branch and bound on the candidates that are left out, which must be independent.

Let B = CZ be the fit on all of them, M = (CᵀC)⁻¹ and N = ZZᵀ. Leaving out D loses tr(M_DD⁻¹ N_DD). A candidate that
is part of the target loses its own distance from the others, and that only grows as more are left out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy.linalg as la

from cssbench.linalg.basics import EPS, Array, Indices, column_norms2

#: Entries in the rows of the nodes that are expanded together.
BATCH = 2**16


@dataclass(frozen=True)
class Fit:
    """M and N, scaled to a unit diagonal of M, with the part ``own`` of N's diagonal that no omission can cancel."""

    M: Array
    N: Array
    own: Array
    #: A bound on the relative rounding in a loss.
    rounding: float


@dataclass(frozen=True)
class Nodes:
    """Sets that are left out, one to each place on the first axis. They leave M − VᵀV and N − VᵀU − UᵀV."""

    left_out: Array
    #: The candidates that may still be left out.
    free: Array
    loss: Array
    V: Array
    U: Array
    #: The diagonals of what is left of M and N.
    g: Array
    f: Array


def fit(R: Array, inside: Array, own: Array) -> Fit | None:
    """The fit for candidates QR, with ``inside`` = QᵀB; or None if they are too nearly dependent for it."""
    t = R.shape[1]
    if len(R) < t or np.abs(R.diagonal()).min() < 1e-8:
        return None
    duals = la.solve_triangular(R, np.eye(t), check_finite=False)
    lengths2 = column_norms2(duals.T)
    duals /= np.sqrt(lengths2)[:, None]
    rounding = 8 * t * EPS * float(lengths2 @ column_norms2(R))  # the last factor is the trace of M⁻¹
    Z = duals @ inside
    return Fit(duals @ duals.T, Z @ Z.T, own / lengths2, rounding) if rounding < 1e-3 else None


def suspects(fit: Fit, count: int, allowed: Callable[[], float]) -> Iterator[tuple[int, Indices]]:
    """Batches of the sets that may lose less than ``allowed()`` by leaving out ``count``, with the work they took."""
    t = len(fit.M)
    none, rows = np.zeros((1, t), bool), np.empty((1, 0, t))
    root = Nodes(none, ~none, np.zeros(1), rows, rows, fit.M.diagonal()[None], fit.N.diagonal()[None])

    def below(nodes: Nodes, more: int) -> Iterator[tuple[int, Indices]]:
        ranks, bounds = _bounds(fit, nodes, more)
        bounds *= 1 - fit.rounding
        node, j = np.nonzero(bounds < allowed())
        order = np.argsort(bounds[node, j], kind="stable")
        node, j, step = node[order], j[order], max(BATCH // (t * (count - more + 1)), 16)
        yield 10_000 + nodes.V.size // 2 + 8 * nodes.g.size, np.empty((0, t - count), np.intp)
        first = 0
        while len(part := first + np.flatnonzero(bounds[node[first:][:step], j[first:][:step]] < allowed())):
            if more > 1:
                yield from below(_leaving_out(fit, nodes, node[part], j[part], ranks), more - 1)
            else:
                part = part[: 1 + first]  # the best go first and alone, since they raise the bar for the rest
                kept = ~nodes.left_out[node[part]] & (np.arange(t) != j[part, None])
                yield 0, np.nonzero(kept)[1].reshape(len(part), -1)
            first += len(part)

    return below(root, count)


def _bounds(fit: Fit, nodes: Nodes, more: int) -> tuple[Indices, Array]:
    """Rank the free candidates, and bound the loss if each one goes together with ``more`` − 1 of higher rank.

    The cheapest come first, since keeping them raises the bound most. Without ``own`` parts the bound is just the
    candidate's loss, and so the dearest come first.
    """
    g, t = np.where(nodes.free, nodes.g, 1.0), len(fit.M)
    losses, floors = nodes.f / g, fit.own / g
    order = np.argsort(np.where(nodes.free, floors if fit.own.any() else -losses, np.inf), axis=1)
    each, ranks = np.arange(len(g))[:, None], np.empty_like(order)
    ranks[each, order] = np.arange(t)
    floors, others = floors[each, order], np.zeros(g.shape)
    for later in range(1, more):
        others[:, :-later] += floors[:, later:]
    possible = ranks + more <= np.count_nonzero(nodes.free, axis=1)[:, None]
    return ranks, np.where(possible, nodes.loss[:, None] + losses + others[each, ranks], np.inf)


def _leaving_out(fit: Fit, old: Nodes, node: Indices, j: Indices, ranks: Indices) -> Nodes:
    """One step of Cholesky's method for each pair of a node and a candidate j, applied to both sides of N."""
    V, U, g = old.V[node], old.U[node], old.g[node, j, None]
    Vj, Uj = old.V[node, :, j][:, None], old.U[node, :, j][:, None]
    loss = old.f[node, j, None] / g
    v = (fit.M[j] - (Vj @ V)[:, 0]) / np.sqrt(g)
    u = (fit.N[j] - (Vj @ U + Uj @ V)[:, 0]) / np.sqrt(g) - loss / 2 * v
    return Nodes(
        left_out=old.left_out[node] | (np.arange(len(fit.M)) == j[:, None]),
        free=old.free[node] & (ranks[node] > ranks[node, j, None]),
        loss=old.loss[node] + loss[:, 0],
        V=np.concatenate([V, v[:, None]], axis=1),
        U=np.concatenate([U, u[:, None]], axis=1),
        g=old.g[node] - v * v,
        f=old.f[node] - 2 * u * v,
    )

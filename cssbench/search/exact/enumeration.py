"""Every set of r candidates, many at a time, with the last pair in closed form.

A set is built from its highest candidate down. Given all but two of its columns, with residual Gram matrices R and
F, the pair (i, j) gains more than τ exactly if

    W_ii R_jj + W_jj R_ii − 2 W_ij R_ij > 0,   where W = F − τR/2.

Times the determinant of the earlier columns, the left side is det(G_SS)(gain − need), a polynomial in the entries
of G and H. For unit columns its rounding is therefore a fixed amount, however ill-conditioned the set is.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cssbench.linalg.basics import EPS, Array, Indices, column_norms2

#: Pairs that are tested together, so that they stay in the processor's cache.
CHUNK = 2**16


@dataclass(frozen=True)
class Prefixes:
    """Beginnings of sets, one to each place on the last axis, and what they leave of the first p candidates."""

    picks: Indices
    gain: Array
    det: Array
    #: The diagonals of R and F.
    diagonals: Array
    #: The entries of R and F below the diagonal, row after row. Those of fewer candidates are a leading slice.
    triangles: Array


def rounding(rows: int, r: int) -> float:
    """A bound on the rounding in det(G_SS) times a gain, as a share of ‖B‖²."""
    return 8 * r * (r + math.sqrt(rows)) * EPS


def held(t: int, r: int) -> int:
    """About the most entries that an array holds while r of t candidates are enumerated."""
    if r <= 3:
        return t if r == 1 else _pairs(t)
    return max((_pairs(p) + 2 * p) * math.comb(t - p, r - 3) for p in range(3, t))


def suspects(C: Array, B: Array, r: int, need: Callable[[], float]) -> Iterator[tuple[int, Indices]]:
    """Batches of the sets of r unit columns of C that may gain more than ``need()``, with the count of all tested."""
    t, W = C.shape[1], B.T @ C
    share = rounding(len(C), r)
    noise = share * float(np.sum(B * B))
    if r == 1:
        yield t, np.flatnonzero(column_norms2(W) > need() - noise)[:, None]
        return
    G, H, below = C.T @ C, W.T @ W, np.tri(t, k=-1, dtype=bool)
    diagonals, triangles = np.array([G.diagonal(), H.diagonal()]), np.array([G[below], H[below]])
    root = Prefixes(np.empty((0, 1), np.intp), np.zeros(1), np.ones(1), diagonals[..., None], triangles[..., None])
    for prefixes in _all_but_a_pair(root, t, r):
        yield prefixes.triangles[0].size, _suspect_pairs(prefixes, need(), noise, share)


def _all_but_a_pair(root: Prefixes, t: int, r: int) -> Iterator[Prefixes]:
    """Pascal's triangle: ``pools[d]`` holds all prefixes of d candidates above p, and each takes p or does not."""
    if r == 2:
        yield root
        return
    pools: list[list[Prefixes]] = [[root], *([] for _ in range(r - 3))]
    for p in range(t - 1, 1, -1):
        for d in range(r - 3, max(r - p - 2, -1), -1):
            pools[d] = list(_regrouped(pools[d], p + 1))
            taken = (_taking(batch, p) for batch in pools[d])
            if d == r - 3:
                yield from taken
            else:
                pools[d + 1] += taken


def _taking(old: Prefixes, p: int) -> Prefixes:
    """One step of Cholesky's method on candidate p, applied to both sides of F."""
    (g, f), size, (I, J) = old.diagonals[:, p], _pairs(p), _places(p)
    with np.errstate(all="ignore"):
        gain = f / g
        vu = old.triangles[:, size : size + p] / np.sqrt(g)
        v, u = vu
        u -= gain / 2 * v
        diagonals = old.diagonals[:, :p] - vu * v
        diagonals[1] -= u * v
        terms, (vJ, uJ) = vu.take(I, axis=1), vu.take(J, axis=1)
        uJ *= terms[0]
        terms *= vJ
        terms[1] += uJ
        triangles = np.subtract(old.triangles[:, :size], terms, out=terms)
        return Prefixes(np.vstack([old.picks, np.full(len(g), p)]), old.gain + gain, old.det * g, diagonals, triangles)


def _regrouped(batches: list[Prefixes], p: int) -> Iterator[Prefixes]:
    """Batches shrink with the number p of candidates that are left. Join neighbours while they fit in a chunk."""
    group: list[Prefixes] = []
    for batch in batches:
        if group and sum(len(member.gain) for member in [*group, batch]) * _pairs(p + 1) > CHUNK:
            yield _joined(group, p)
            group = []
        group.append(batch)
    if group:
        yield _joined(group, p)


def _joined(group: list[Prefixes], p: int) -> Prefixes:
    if len(group) == 1:
        return group[0]
    fields = [(x.picks, x.gain, x.det, x.diagonals[:, :p], x.triangles[:, : _pairs(p)]) for x in group]
    return Prefixes(*(np.concatenate(arrays, axis=-1) for arrays in zip(*fields, strict=True)))


def _suspect_pairs(prefixes: Prefixes, need: float, noise: float, least_det: float) -> Indices:
    """The sets that are not shown to fall short. A prefix that rounding has spoilt, even to NaN, shows nothing."""
    (g, f), (R, F) = prefixes.diagonals, prefixes.triangles
    I, J = _places(len(g))
    with np.errstate(all="ignore"):
        half = (need - prefixes.gain) / 2
        w = (f - half * g) / 2
        excess = half * R
        excess -= F
        excess *= R
        for left, right in (g, w), (w, g):
            term = left.take(I, axis=0)
            term *= right.take(J, axis=0)
            excess += term
        short = excess < np.where(prefixes.det > least_det, -noise / 2 / prefixes.det, np.nan)
    if short.all():
        return np.empty((0, len(prefixes.picks) + 2), np.intp)
    pair, prefix = np.nonzero(~short)
    return np.vstack([prefixes.picks[:, prefix], I[pair], J[pair]]).T


def _pairs(p: int) -> int:
    return p * (p - 1) // 2


def _places(p: int) -> tuple[Indices, Indices]:
    """The row and the column of each entry in a triangle of p candidates."""
    I, J = _triangle(1 << (p - 1).bit_length())
    return I[: _pairs(p)], J[: _pairs(p)]


@lru_cache(maxsize=8)
def _triangle(p: int) -> tuple[Indices, ...]:
    return np.nonzero(np.tri(p, k=-1, dtype=bool))

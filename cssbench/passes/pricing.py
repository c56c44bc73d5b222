"""Which columns deserve a place on the shortlist."""

from contextlib import suppress

import numpy as np

from cssbench.linalg.basics import Array, Indices, column_norms2, distinct, first_max
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.short import lapack_qr
from cssbench.search.problem import Part, Problem
from cssbench.search.tableau import RESOLVED, Tableau
from cssbench.search.walk import descend

#: The exchanges that keep a list varied are made among this many of its best columns.
VARIED = 256

#: A column whose squared residual is below this share of its own is not worth a place.
SPENT = 1e-20


class Priced:
    """The ``Problem`` of columns C and a target with BBᵀ = K. Its errors are squared, so it only proposes.

    Column j may have a part of squared length ``unseen[j]`` outside these coordinates. That is taken as
    orthogonal to all other columns, and as a part of the target if ``is_own_target``.
    """

    def __init__(self, C: Array, K: Array, f: Array, unseen: Array | None = None, is_own_target: bool = False) -> None:
        """``f`` is the diagonal of CᵀKC."""
        self.C, self.K, self.columns, g = C, K, np.arange(C.shape[1]), column_norms2(C)
        self.unseen = np.zeros(len(g)) if unseen is None else unseen
        self.aimed = self.unseen * is_own_target
        self.diagonals = g + self.unseen, f + self.aimed * (2 * g + self.aimed)
        self.total, self.negligible = float(K.trace() + self.aimed.sum()), SPENT * self.diagonals[0]

    def rows(self, J: Indices) -> tuple[Array, Array]:
        G, H = np.split(np.hstack([own := self.C[:, J], self.K @ own]).T @ self.C, 2)
        if self.aimed.any():
            H += (self.aimed[J, None] + self.aimed) * G
        G[np.arange(len(J)), J] += self.unseen[J]
        H[np.arange(len(J)), J] += self.aimed[J] ** 2
        return G, H

    def error2(self, S: Indices) -> float:
        return Tableau(self, S).error2

    def part(self, J: Indices) -> Problem:
        return Part(self, J)

    def among(self, J: Indices) -> "Priced":
        """Like ``part``, with a copy of those few columns."""
        C = self.C[:, J]
        few = Priced(C, self.K, np.einsum("ij,ij->j", C, self.K @ C), self.unseen[J], bool(self.aimed.any()))
        few.total = self.total
        return few


@np.errstate(all="ignore")  # where rounding has spoilt the prices, they propose in vain but do no harm
def promising(problem: Priced, chosen: Indices, allowed: np.ndarray, k: int, count: int) -> Indices:
    """Up to ``count`` of the ``allowed`` candidates, which could improve on the ``chosen`` ones.

    Each chosen column's best substitutes are taken in turn. Those may all be alike, so the ones that come in
    when exchanges are really made go first.
    """
    tableau = Tableau(problem, chosen[resolved(problem.C[:, chosen])])
    with suppress(np.linalg.LinAlgError):
        while len(tableau.chosen) < k and (gains := np.where(allowed, tableau.add_gains(), -np.inf)).max() > 0:
            tableau.add(first_max(gains))
    S = tableau.chosen
    if not len(S):
        return S
    gains = tableau.exchange_gains()
    gains[:, ~allowed] = -np.inf
    ranked = np.array([_best(own, count) for own in gains])
    listed = distinct(ranked.T[-np.inf < np.take_along_axis(gains, ranked, 1).T])
    few = np.concatenate([S, listed[:VARIED]])
    with suppress(np.linalg.LinAlgError):
        S = few[descend(Tableau(problem.among(few), np.arange(len(S))), 2 * k).chosen]
    return (found := distinct(np.concatenate([S, listed])))[allowed[found]][:count]


def resolved(C: Array) -> Indices:
    """Those of the columns that a Gram matrix can tell from the others."""
    if not C.size:
        return np.empty(0, np.intp)
    R, order = lapack_qr(C / Matrix(C).lengths)
    return np.sort(order[: np.count_nonzero(R.diagonal() ** 2 > 100 * RESOLVED)])


def _best(gains: Array, count: int) -> Indices:
    top = np.sort(np.argpartition(-gains, count)[:count]) if count < len(gains) else np.arange(len(gains))
    return top[np.argsort(-gains[top], kind="stable")]

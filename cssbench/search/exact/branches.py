"""A branch of the search, with bounds that square nothing (after Arai, Maung and Schweitzer 2015)."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import scipy.linalg as la

from cssbench.linalg.basics import Array, Indices, column_norms2, first_max, orthogonal_part
from cssbench.search.exact.factors import Factors


@dataclass(frozen=True, order=True)
class Branch:
    """The sets made of ``taken`` and ``more`` of the ``free`` candidates. No squared error is below ``bound``."""

    bound: float
    taken: Indices = field(compare=False)
    free: Indices = field(compare=False)
    more: int = field(compare=False)

    @property
    def size(self) -> int:
        return math.comb(len(self.free), self.more)

    def sets(self, picks: Indices) -> Indices:
        """Whole sets, from rows of places in ``free``."""
        return np.hstack([np.broadcast_to(self.taken, (len(picks), len(self.taken))), self.free[picks]])


@dataclass(frozen=True)
class Subproblem:
    """What a branch's taken columns leave, in a basis of its free ones: B is to be rebuilt from the triangular C."""

    branch: Branch
    C: Array
    B: Array
    #: The squared error with all the free candidates.
    outside: float
    #: The squared error with none of them.
    error2: float
    #: How far an error (not squared) may have moved, since rounding has turned nearly dependent columns.
    rounding: float


def subproblem(factors: Factors, branch: Branch) -> Subproblem:
    """The branch's own problem, without the candidates that add nothing.

    Its bound is the error if singular vectors could be picked from the span of the free candidates. If all its
    sets are dependent, the bound is ∞: an independent set of another branch is at least as good.
    """
    basis, R = np.linalg.qr(factors.C[:, branch.taken])
    E, F = orthogonal_part(basis, factors.C[:, branch.free]), orthogonal_part(basis, factors.B)
    useful = np.flatnonzero(column_norms2(E) > factors.cutoff**2)
    Q, C, order = la.qr(E[:, useful], mode="economic", pivoting=True, check_finite=False)
    rank, free = int(np.sum(np.abs(C.diagonal()) > factors.cutoff)), branch.free[useful[order]]
    shift = factors.shift + math.sqrt(len(free)) * np.abs(C.diagonal()[rank:]).max(initial=0.0)
    Q, C = Q[:, :rank], C[:rank]
    B = Q.T @ F
    outside, inside = factors.outside + float(np.sum((F - Q @ B) ** 2)), float(np.sum(B * B))
    if rank < branch.more:
        return Subproblem(replace(branch, bound=math.inf), C, B, outside, outside + inside, 0.0)
    # To first order, shifting the columns moves an error by that much times the coefficients of the fit.
    Z = np.linalg.solve(C[:, :rank], B)
    Z = np.vstack([Z, np.linalg.solve(R, basis.T @ (factors.B - factors.C[:, free[:rank]] @ Z))])
    rounding = shift * math.sqrt(max(np.sum(Z * Z), inside / np.min(column_norms2(C), initial=1.0)))
    tail = math.sqrt(outside + np.sum(la.svd(B, compute_uv=False, check_finite=False)[branch.more :] ** 2))
    bound = max(branch.bound, max(tail - rounding, 0.0) ** 2)
    return Subproblem(replace(branch, bound=bound, free=free), C, B, outside, outside + inside, rounding)


def split(sub: Subproblem) -> list[Branch]:
    """The sets with the candidate that gains most, and those without it."""
    branch = sub.branch
    j = first_max(column_norms2(sub.B.T @ sub.C) / column_norms2(sub.C))
    others = np.delete(branch.free, j)
    return [
        Branch(branch.bound, np.append(branch.taken, branch.free[j]), others, branch.more - 1),
        Branch(branch.bound, branch.taken, others, branch.more),
    ]

"""A branch of the search, with bounds that square nothing (after Arai, Maung and Schweitzer 2015)."""

import math
from dataclasses import dataclass, field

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
    #: At r, the squared error if r singular vectors could be picked.
    tails: Array


def subproblem(factors: Factors, branch: Branch) -> Subproblem:
    """The branch's own problem, with its bound and without the candidates that add nothing.

    If all its sets are dependent, the bound is ∞: an independent set of another branch is at least as good.
    """
    basis = np.linalg.qr(factors.C[:, branch.taken])[0]
    E, F = orthogonal_part(basis, factors.C[:, branch.free]), orthogonal_part(basis, factors.B)
    useful = np.flatnonzero(column_norms2(E) > factors.cutoff**2)
    Q, C, order = la.qr(E[:, useful], mode="economic", pivoting=True, check_finite=False)
    rank = int(np.sum(np.abs(C.diagonal()) > factors.cutoff))
    B = Q[:, :rank].T @ F
    outside = factors.outside + float(np.sum((F - Q[:, :rank] @ B) ** 2))
    squares = np.zeros(max(rank, branch.more) + 1)
    squares[: min(B.shape)] = la.svd(B, compute_uv=False, check_finite=False) ** 2
    tails = outside + np.cumsum(squares[::-1])[::-1]
    bound = max(branch.bound, float(tails[branch.more])) if rank >= branch.more else math.inf
    return Subproblem(Branch(bound, branch.taken, branch.free[useful[order]], branch.more), C[:rank], B, outside, tails)


def split(sub: Subproblem) -> list[Branch]:
    """The sets with the candidate that gains most, and those without it."""
    branch = sub.branch
    j = first_max(column_norms2(sub.B.T @ sub.C) / column_norms2(sub.C))
    others = np.delete(branch.free, j)
    return [
        Branch(branch.bound, np.append(branch.taken, branch.free[j]), others, branch.more - 1),
        Branch(branch.bound, branch.taken, others, branch.more),
    ]

"""Deterministic selection by dual set sparsification, and near-optimal selection on top of it."""

from collections.abc import Sequence

import numpy as np

from cssbench.errors import InputError
from cssbench.linalg.barrier import Rule, Upper, frobenius_upper, sparsify, spectral_upper
from cssbench.linalg.basics import Array, Indices, Rng
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.linalg.projection import column_basis
from cssbench.linalg.sampling import draw
from cssbench.methods.selectors.base import selector
from cssbench.registry import Count

CITATION = "Boutsidis, Drineas and Magdon-Ismail 2011"


class Remainder(Residual):
    """What the columns ``chosen`` have left of A. A dual set takes one of them again only if it must."""

    def __init__(self, A: Matrix, Q: Array, chosen: Sequence[int]) -> None:
        super().__init__(A, Q)
        self.chosen = chosen


def _steps(A: Matrix, V: Array, r: int, upper: Upper, rule: Rule) -> Indices:
    return sparsify(V, r, upper, rule, A.norms2, A.chosen if isinstance(A, Remainder) else ())[0]


def _sample_size(c: int | None, k: int, extra: int) -> int:
    if c is not None and c < k + extra:
        raise InputError(f"c = {c} is too small: this method needs c ≥ k + {extra} = {k + extra}")
    return c or 2 * k + extra


@selector(aliases=["dual-spectral"], citation=CITATION, guarantee="spectral ≤ 1 + (1 + √(n/c))/(1 − √(k/c))")
def dual_set(A: Matrix, k: int, c: Count | None = None, rule: Rule = "lowest") -> Indices:
    """c barrier steps that bound the spectral error; a column may be taken more than once."""
    r, V = _sample_size(c, k, 1), A.right_basis(k)
    return _steps(A, V, r, spectral_upper(len(V), V.shape[1], r), rule)


@selector(citation=CITATION, guarantee="Frobenius² ≤ 1 + (1 − √(k/c))⁻²")
def dual_set_frobenius(A: Matrix, k: int, c: Count | None = None, rule: Rule = "norm") -> Indices:
    """c barrier steps that bound the Frobenius error."""
    r, V = _sample_size(c, k, 1), A.right_basis(k)
    return _steps(A, V, r, frobenius_upper(A.without_top(k).norms2, V.shape[1], r), rule)


@selector(citation=CITATION, guarantee="E Frobenius² ≤ 1 + (2k/c)(1 + o(1))")
def near_optimal(A: Matrix, k: int, rng: Rng, c: Count | None = None) -> Indices:
    """The Frobenius dual set, then the other columns sampled by the norms of its residual."""
    c = _sample_size(c, k, 2)
    steps = int(np.clip(2 * k * (2 * k / c) ** (-2 / 3), k + 1, c - 1))
    first = dual_set_frobenius(A, k, steps)
    rest = Residual(A, column_basis(A, first)).norms2
    return np.concatenate([first, draw(rest, c - steps, rng)]) if rest.any() else first

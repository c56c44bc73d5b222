"""Dual set sparsification by barriers (Boutsidis, Drineas and Magdon-Ismail 2011)."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dposv

from cssbench.linalg.basics import Array, Indices, column_norms2, distinct, first_max

#: Which admissible index a step takes: the lowest, the one of largest margin, the next after the
#: last choice, or the longest column not yet chosen.
Rule: TypeAlias = Literal["lowest", "margin", "next", "norm"]

#: The upper barrier's cost of each index, given the step and the weights so far.
Upper: TypeAlias = Callable[[int, Array], Array]


def frobenius_upper(norms2: Array, k: int, r: int) -> Upper:
    """Keeps Σ s_j ‖a_j‖² ≤ Σ ‖a_j‖²."""
    total = norms2.sum()
    up = norms2 * ((1 - np.sqrt(k / r)) / total if total > 0 else 0.0)
    return lambda step, s: up


def spectral_upper(n: int, k: int, r: int) -> Upper:
    """Keeps every weight below (1 + √(n/r))²: the second set is the identity."""
    delta = (1 + np.sqrt(n / r)) / (1 - np.sqrt(k / r))

    def upper(step: int, s: Array) -> Array:
        room = delta * (step + np.sqrt(n * r)) - s
        e = 1 / (room + delta)
        return e * e / (delta * np.sum(e / room)) + e

    return upper


def sparsify(
    V: Array, r: int, upper: Upper, rule: Rule, norms2: Array, chosen: Sequence[int] = ()
) -> tuple[Indices, Array]:
    """At most r rows of the orthonormal V, and weights with λ_k(Σ s_j v_j v_jᵀ) ≥ (1 − √(k/r))².

    The rule ``norm`` counts the rows ``chosen`` as taken already. They carry no weight for that.

    The potential at the old barrier comes from the previous step by Sherman–Morrison, so a step
    needs one Cholesky inverse and no eigenvalues.
    """
    n, k = V.shape
    W, identity = np.ascontiguousarray(V.T), np.eye(k)
    N, potential = np.sqrt(r * k) * identity, np.sqrt(k / r)  # M − LI, and the trace of its inverse
    s, picks, fresh = np.zeros(n), [-1], np.ones(n, dtype=bool)
    fresh[list(chosen)] = False
    for step in range(r):
        N -= identity
        inverse = dposv(N, identity)[1]
        Z = inverse @ W
        second, first, trace = column_norms2(Z), np.einsum("ij,ij->j", Z, W), inverse.trace()
        lo, up = second / (trace - potential) - first, upper(step, s)
        j = _admissible(rule, lo, up, picks[-1], fresh, norms2)
        t = 2 / (lo[j] + up[j])
        s[j] += t
        fresh[j] = False
        N += t * V[j, :, None] * V[j]
        potential = trace - t * second[j] / (1 + t * first[j])
        picks.append(j)
    return distinct(np.array(picks[1:])), s * (1 - np.sqrt(k / r)) / r


def _admissible(rule: Rule, lo: Array, up: Array, last: int, fresh: NDArray[np.bool_], norms2: Array) -> int:
    admissible = np.flatnonzero((up <= lo) & (lo > 1e-12 * lo.max()))
    if rule == "margin" or len(admissible) == 0:  # one is admissible in exact arithmetic
        return first_max(np.where(lo > 0, lo - up, -np.inf))
    if rule == "next":
        return int(admissible[np.argmax(admissible > last)])
    if rule == "norm":
        among = admissible[fresh[admissible]] if fresh[admissible].any() else admissible
        return int(among[first_max(norms2[among])])
    return int(admissible[0])

"""The largest eigenpair of a positive semidefinite operator."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import get_blas_funcs
from scipy.linalg.lapack import dstebz, dstein

from cssbench.linalg.basics import Array

Operator = Callable[[Array], Array]

#: The basis restarts from the Ritz vector after this many steps, which bounds its memory.
MAX_BASIS = 300
MAX_RESTARTS = 20

#: The relative Ritz residual that resolves any cluster, and the relative error accepted without one.
RESIDUAL_TOL = 1e-11
SEPARATED_TOL = 1e-9


class Ritz(NamedTuple):
    """A Ritz pair, and the distance of its value from the next."""

    value: float
    vector: Array
    gap: float


def top_eigenpair(apply: Operator, start: Array, *, floor: float = 0.0) -> tuple[float, Array]:
    """The largest eigenvalue and its vector, with any cluster resolved."""
    return top_ritz_pair(apply, start, floor=floor)[:2]


def top_ritz_pair(
    apply: Operator,
    start: Array,
    *,
    floor: float = 0.0,
    project: Operator | None = None,
    separated: bool = False,
) -> Ritz:
    """Lanczos with full reorthogonalisation, in the precision of ``start``.

    It stops when the Ritz residual r is negligible beside the Ritz value θ, or when √θ is known to
    the absolute accuracy ``floor``. If the caller knows the eigenvalue to be ``separated`` from the
    next, the sharper estimate r²/gap is tested, which halves the steps. That estimate is wrong
    exactly when a cluster is still unresolved.

    With ``project``, the operator is compressed to that projector's range. Projecting last in each
    step keeps rounding errors from growing outside the range.
    """
    dimension = len(start)
    steps = min(dimension, MAX_BASIS)
    axpy, dot, gemv, nrm2 = get_blas_funcs(["axpy", "dot", "gemv", "nrm2"], [start])
    basis, alpha, beta = np.empty((steps, dimension), start.dtype), np.empty(steps), np.empty(steps)
    theta, vector = 0.0, project(start) if project else start
    for _ in range(MAX_RESTARTS):
        w, length, next_test = vector, nrm2(vector), 4
        if length == 0:
            break
        for j in range(steps):
            q = np.divide(w, length, out=basis[j])
            w = apply(q)
            alpha[j] = a = dot(q, w)
            w = axpy(q, w, a=-a)
            if j:
                w = axpy(basis[j - 1], w, a=-length)
            known = basis[: j + 1]
            w = gemv(-1.0, known.T, known @ w, 1.0, w, overwrite_y=True)
            w = project(w) if project else w
            beta[j] = length = nrm2(w)
            if j >= next_test or j == steps - 1 or length <= 1e-3 * a or a <= floor**2:
                theta, gap, s = _top_of_tridiagonal(alpha[: j + 1], beta[:j])
                residual = length * abs(s[-1])
                goal = RESIDUAL_TOL * theta + floor * math.sqrt(theta)
                goal += math.sqrt(SEPARATED_TOL * theta * gap) if separated else 0.0
                if residual <= goal or j == dimension - 1:
                    return Ritz(theta, s @ known, gap)
                # A step rarely gains more than a factor of five, so earlier tests would be wasted.
                next_test = j + (min(int(math.log(residual / goal, 5)), 5) if goal > 0 else 0) + 1
        vector = s @ basis
    return Ritz(theta, vector, 0.0)


def _top_of_tridiagonal(diagonal: Array, off_diagonal: Array) -> tuple[float, float, Array]:
    """The top eigenvalue of a tridiagonal matrix, its distance from the next, and its eigenvector."""
    size, scale = len(diagonal), float(diagonal.max())
    if size == 1 or scale <= 0:
        return max(float(diagonal[0]), 0.0), 0.0, np.eye(size)[0]
    d, e = diagonal / scale, off_diagonal / scale
    _, values, block, split, _ = dstebz(d, e, 2, 0.0, 0.0, size - 1, size, 0.0, "E")
    block[0] = block[1]
    vectors, _ = dstein(d, e, values[1:2], block, split)
    return float(values[1]) * scale, float(values[1] - values[0]) * scale, vectors[:, 0]

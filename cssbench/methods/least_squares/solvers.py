"""Least squares on a sample or a sketch of the rows (Wang 2014; Yang, Zhang, Jin and Zhu 2015)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
import scipy.linalg as la
from scipy.linalg.lapack import dpocon, dpotrf, dpotrs

from cssbench.linalg import sampling as draws
from cssbench.linalg import sketches
from cssbench.linalg.basics import EPS, Array, Rng, column_norms2, r_factor
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.sketches import as_dense
from cssbench.methods.selectors.sampling import YANG, Gamma, Weight
from cssbench.registry import Count, Registry

Scores: TypeAlias = Literal["exact", "approximate"]
Sampling: TypeAlias = Literal["exactly", "expected"]

solver = Registry("solver", fixed=1)


def column_sizes(X: Array) -> Array:
    """The largest magnitude in each column, and 1 for a column of zeros."""
    sizes = np.maximum(X.max(axis=0, initial=0.0), -X.min(axis=0, initial=0.0))
    return np.where(sizes > 0, sizes, 1.0)


def solve_exactly(X: Array, y: Array) -> tuple[Array, int]:
    """The solution by the SVD, and the rank. Columns are equilibrated, so their units do not decide the rank."""
    sizes = column_sizes(X)
    coef, _, rank, sigma = np.linalg.lstsq(X / sizes, y, rcond=None)
    coef = coef / sizes
    if 0 < rank < X.shape[1]:  # of all solutions the shortest, unless columns of very different sizes spoil its fit
        N = _dependences(X / sizes, sigma[:rank]) / sizes[:, None]
        N /= column_sizes(N)
        surplus = N @ _fitted(N, coef)
        if np.linalg.norm(X @ surplus) <= 1e-10 * np.linalg.norm(y):
            coef = coef - surplus
    return coef, int(rank)


def _dependences(X: Array, sigma: Array) -> Array:
    """A basis of X's null space in echelon form, with exact zeros for the columns that have no part in a vector.

    Rounding errors in their place would outweigh the rest of the vector once the columns get their units back.
    """
    rank, d = len(sigma), X.shape[1]
    R, order = la.qr(X, mode="r", pivoting=True, check_finite=False)
    basic, dependent = R[:rank, :rank], R[:rank, rank:]
    T = la.solve_triangular(basic, dependent, check_finite=False)
    noise = np.abs(T) <= min(10 * EPS * sigma[0] / sigma[-1], 1e-6)
    T[noise] = 0.0
    for j in np.flatnonzero(noise.any(axis=0) & ~noise.all(axis=0)):
        T[~noise[:, j], j] = _fitted(basic[:, ~noise[:, j]], dependent[:, j])
    return np.vstack([-T, np.eye(d - rank)])[np.argsort(order)]


def _fitted(A: Array, b: Array) -> Array:
    return la.lstsq(A, b, lapack_driver="gelsy", check_finite=False)[0]


def solve(X: Array, y: Array) -> tuple[Array, int]:
    """The normal equations where they keep ten digits, and the SVD elsewhere."""
    with np.errstate(over="ignore", invalid="ignore"):
        G = X.T @ X
    sizes = np.sqrt(G.diagonal())
    if 1e-100 < sizes.min() <= sizes.max() < 1e100:
        R, failed = dpotrf(G / sizes / sizes[:, None])
        if not failed and dpocon(R, 1.0)[0] > 1e-5:
            return dpotrs(R, (y @ X) / sizes)[0] / sizes, len(G)
    return solve_exactly(X, y)


@dataclass(frozen=True)
class Sketch:
    """A random matrix S, as the function that gives SX and Sy, and how to solve the small problem.

    ``c`` is the number of rows that was asked for, where the number that S has is random.
    """

    apply: Callable[[Any, Array], tuple[Array, Array]]
    solve: Callable[[Array, Array], tuple[Array, Any]] = solve
    c: int | None = None


def _size(X: Matrix, c: int | None) -> int:
    return c or 30 * X.shape[1]


def _rows(I: Any, scales: Array, c: int | None = None) -> Sketch:
    return Sketch(lambda X, y: (as_dense(X[I]) * scales[:, None], y[I] * scales), c=c)


def _sampled(X: Matrix, weights: Array, c: int | None, sampling: Sampling, rng: Rng, power: int = 1) -> Sketch:
    sample = draws.sample_exactly if sampling == "exactly" else draws.sample_expected
    I, scales = sample(draws.normalised(weights), _size(X, c), rng)
    return _rows(I, scales**power, _size(X, c))


def row_scores(X: Matrix) -> Array:
    """The leverage scores of the rows."""
    R = X.triangle if X.shape[0] > X.shape[1] else X.dense()
    return X.memo("row scores", lambda: sketches.row_leverage(X.values, R))


def _scores(X: Matrix, scores: Scores, rng: Rng) -> Array:
    if scores == "exact":
        return row_scores(X)
    S = sketches.sparse_embedding(10 * X.shape[1] + 50, X.shape[0], rng, nonzeros=4)
    return sketches.row_leverage(X.values, r_factor(as_dense(S @ X.values)), rng)


@solver(aliases=["L"], citation="Wang 2014, Algorithm 1", guarantee="residual² ≤ 1 + ε for c = O(d ln d + d/ε)")
def leverage(
    X: Matrix,
    rng: Rng,
    c: Count | None = None,
    scores: Scores = "exact",
    sampling: Sampling = "exactly",
    scale: Literal["root", "printed"] = "root",
) -> Sketch:
    """Sample rows by their leverage, scaled by 1/√p; the paper prints 1/p, which its proof does not cover."""
    return _sampled(X, _scores(X, scores, rng), c, sampling, rng, power=1 if scale == "root" else 2)


@solver(aliases=["sqL"], citation=YANG)
def sqrt_leverage(
    X: Matrix, rng: Rng, c: Count | None = None, scores: Scores = "exact", sampling: Sampling = "exactly"
) -> Sketch:
    """Sample rows by the square roots of their leverage."""
    return _sampled(X, np.sqrt(_scores(X, scores, rng)), c, sampling, rng)


@solver(aliases=["Opt"], citation=YANG)
def optimized(X: Matrix, rng: Rng, c: Count | None = None, gamma: Gamma = 2, sampling: Sampling = "exactly") -> Sketch:
    """Sample rows between leverage (γ = 1) and its square root (γ = ∞)."""
    return _sampled(X, X.memo(("rows", gamma), lambda: draws.optimized(row_scores(X), gamma)), c, sampling, rng)


@solver(aliases=["LU"], citation="Ma, Mahoney and Yu 2014")
def mixed(X: Matrix, rng: Rng, c: Count | None = None, weight: Weight = 0.5, sampling: Sampling = "exactly") -> Sketch:
    """Sample rows by a mixture: ``weight`` of leverage and the rest uniform."""
    return _sampled(X, draws.mixture(row_scores(X), weight), c, sampling, rng)


@solver(
    aliases={"U": {"replace": True}},
    citation="Wang 2014, Theorem 3.2",
    guarantee="residual² ≤ 2.2 with probability 0.05 for c ≥ 1000 μd(ln d + 7)",
)
def uniform(X: Matrix, rng: Rng, c: Count | None = None, replace: bool = False) -> Sketch:
    """Sample rows uniformly."""
    n = X.shape[0]
    size = _size(X, c) if replace else min(_size(X, c), n)
    return _rows(rng.choice(n, size, replace=replace), np.full(size, np.sqrt(n / size)))


@solver(citation="Drineas, Mahoney, Muthukrishnan and Sarlós 2011")
def srht(X: Matrix, rng: Rng, c: Count | None = None) -> Sketch:
    """The subsampled randomized Hadamard transform, by a fast transform."""
    seed, size = rng.integers(2**63), _size(X, c)

    def apply(X: Any, y: Array) -> tuple[Array, Array]:
        SX, Sy = sketches.srht([X, y[:, None]], size, np.random.default_rng(seed))
        return SX, Sy[:, 0]

    return Sketch(apply)


@solver(aliases=["countsketch"], citation="Clarkson and Woodruff 2013")
def sparse_embedding(X: Matrix, rng: Rng, c: Count | None = None) -> Sketch:
    """Add each row, with a random sign, to one of c rows: a single pass over X."""
    S = sketches.sparse_embedding(_size(X, c), X.shape[0], rng)
    return Sketch(lambda X, y: (as_dense(S @ X), S @ y))


@solver
def exact(X: Matrix) -> Sketch:
    """All rows, by LAPACK's SVD solver."""
    return Sketch(lambda X, y: (as_dense(X), y), solve_exactly)


@solver
def normal_equations(X: Matrix) -> Sketch:
    """All rows, by Cholesky on XᵀX where that is accurate."""
    return Sketch(lambda X, y: (as_dense(X), y))


@dataclass(frozen=True)
class Attempt:
    """One sketched solution, and the sketch of X that it was solved on."""

    coef: Array
    rank: int
    sketch: Sketch
    SX: Array


def best_of(X: Matrix, y: Array, draw: Callable[[], Sketch], repeats: int) -> Attempt:
    """Solve on ``repeats`` sketches. Of those with the highest rank, keep the one of least residual."""

    def attempt() -> Attempt:
        sketch = draw()
        SX, Sy = sketch.apply(X.values, y)
        coef, rank = sketch.solve(SX, Sy) if np.isfinite(SX).all() else (np.full(X.shape[1], np.nan), 0)
        return Attempt(coef, rank, sketch, SX)

    def merit(found: Attempt) -> tuple[int, float]:
        return found.rank, -float(column_norms2((y - X.dot(found.coef))[:, None])[0])

    return attempt() if repeats == 1 else max((attempt() for _ in range(repeats)), key=merit)

"""``lstsq``: the checked way into the sampled solvers."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import scipy.linalg as la

from cssbench.errors import InputError
from cssbench.inputs import plain_values
from cssbench.linalg.basics import Array, Seed, column_norms2, r_factor
from cssbench.linalg.checks import as_count, as_float, as_matrix, as_rng, require_finite
from cssbench.linalg.matrix import Matrix
from cssbench.methods.least_squares.solvers import Attempt, best_of, solver


@dataclass(frozen=True)
class Fit:
    """The coefficients of a sampled least-squares problem, and the rank and rows of its sketch."""

    coef: Array
    rank: int
    rows: int
    X: Any = field(repr=False)
    y: Array = field(repr=False)

    @cached_property
    def residual_norm(self) -> float:
        """‖y − X coef‖ on all rows, computed when asked for."""
        return float(la.norm(self.y - self.X @ self.coef))


def lstsq(
    X: Any,
    y: Any,
    c: int | None = None,
    method: str = "leverage",
    *,
    repeats: int = 1,
    rng: Seed = None,
    **options: Any,
) -> Fit:
    """Minimise ‖y − Xβ‖ on a sample or sketch of c rows.

    Parameters
    ----------
    X, y : (n, d) matrix and (n,) vector
    c : int, optional
        The rows of the sketch; 30d by default. The squared residual is about 1 + d/c times the least.
    method : str
        A solver of ``cssbench list``; ``options`` go to it.
    repeats : int
        Keep the best of this many sketches.

    Raises
    ------
    InputError
        If the sketch has a lower rank than X, so that it does not determine the fit.

    Examples
    --------
    >>> X = np.random.default_rng(0).standard_normal((5000, 2))
    >>> lstsq(X, X @ [3, -1], c=100, method="sparse-embedding", rng=0).coef.round(6)
    array([ 3., -1.])
    """
    _, entry, preset = solver.resolve(method)
    options = entry.validated({**preset, **options, **({} if c is None else {"c": c})})
    values, stream = as_float(X, "X"), as_rng(rng)
    y = _response(y, values.shape[0])
    # A pass over X is half the cost of the sparse embedding, whose sketch shows any NaN by itself.
    M = Matrix(values) if entry.name == "sparse-embedding" else as_matrix(values)
    size = float(np.abs(y).max()) or 1.0
    found = best_of(M, y / size, lambda: entry(M, rng=stream, **options), as_count(repeats, "repeats"))
    if not np.isfinite(found.SX).all():
        require_finite(values, "X")
        raise InputError("sums of the entries of X overflow; rescale it")
    if found.rank < M.shape[1] and _misses_a_direction(as_matrix(M.values), found):
        raise InputError(
            f"the sample of {len(found.SX)} rows has rank {found.rank}, which is below that of X; "
            "raise c or repeats, or use another method"
        )
    return Fit(found.coef * size / M.scale, found.rank, len(found.SX), values, y)


def _response(y: Any, n: int) -> Array:
    y = plain_values(y, "y")
    if y.shape not in {(n,), (n, 1)}:
        raise InputError(f"y must have one entry for each of the {n} rows of X; its shape is {y.shape}")
    column = as_float(y.reshape(n, 1), "y")
    require_finite(column, "y")
    return column[:, 0]


def _misses_a_direction(X: Matrix, found: Attempt) -> bool:
    """Whether a null vector of the sketch is none of X."""
    lengths = np.where(X.norms2 > 0, np.sqrt(X.norms2), 1.0)
    null = _null_space(found.SX / X.scale / lengths, found.rank) / lengths[:, None]
    return bool(column_norms2(X.dot(null)).max() > (10 * X.cutoff) ** 2)


def _null_space(X: Array, rank: int) -> Array:
    """The right singular vectors of X beyond its rank."""
    return np.linalg.svd(r_factor(X))[2][rank:].T if len(X) else np.eye(X.shape[1])

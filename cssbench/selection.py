"""``select``: the checked way into the selectors."""

import numbers
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from cssbench.errors import InputError, RankWarning, unknown
from cssbench.linalg.basics import Array, Indices, Seed
from cssbench.linalg.checks import as_count, as_indices, as_rng
from cssbench.methods.selectors import choose, selector
from cssbench.metrics.evaluator import FLOOR, Evaluator


@dataclass(frozen=True, eq=False)
class Selection:
    """Chosen columns. Their errors and coefficients are computed when first asked for.

    Attributes
    ----------
    indices : ndarray
        Distinct, from 0, in the order of choice.
    names : list or None
        The columns' names, if the matrix has any.
    note : str
        What the method has to say: which algorithm ``auto`` chose, or what ``optimal`` proved.
    lower_bound : float or None
        From ``optimal``: no k columns that include ``keep`` have a smaller Frobenius error.
    """

    indices: Indices
    names: list[Any] | None
    k: int
    method: str
    note: str
    lower_bound: float | None
    evaluator: Evaluator = field(repr=False)

    @cached_property
    def frobenius_ratio(self) -> float:
        """‖A − P_C A‖_F / ‖A − A_k‖_F."""
        return self.evaluator.ratio(self.indices, self.k, "frobenius")

    @cached_property
    def spectral_ratio(self) -> float:
        """‖A − P_C A‖₂ / ‖A − A_k‖₂."""
        return self.evaluator.ratio(self.indices, self.k, "spectral")

    @cached_property
    def relative_error(self) -> float:
        """‖A − P_C A‖_F / ‖A‖_F."""
        A = self.evaluator.matrix
        return self.evaluator.error(self.indices) / A.scale / np.sqrt(A.total) if A.total else 0.0

    @property
    def captured(self) -> float:
        """The share of ‖A‖²_F that the columns reconstruct."""
        return 1 - self.relative_error**2

    @cached_property
    def coefficients(self) -> Array:
        """The X for which ``A[:, indices] @ X`` is nearest to A."""
        return self.evaluator.coefficients(self.indices)


def select(
    A: Any,
    k: int | None = None,
    method: str = "auto",
    *,
    c: int | None = None,
    rng: Seed = None,
    keep: Sequence[int | str] = (),
    target_error: float | None = None,
    **options: Any,
) -> Selection:
    """Choose columns that reconstruct a matrix.

    Parameters
    ----------
    A : array, sparse matrix, data frame, loaded table or Evaluator
        An Evaluator shares its factorizations between calls.
    k : int
        The target rank. Without ``c``, exactly k distinct columns come back.
    method : str
        A method of ``cssbench list``; ``options`` go to it.
    c : int, optional
        The sample size, for the methods that have one.
    rng : int, Generator or None
        The source of randomness, as in SciPy.
    keep : sequence of int or str
        Columns that must be among the k, by position or name. They come first.
    target_error : float, optional
        In place of k: search for the least k at which ‖A − P_C A‖_F ≤ target_error · ‖A‖_F.

    Warns
    -----
    RankWarning
        If the matrix has fewer than k independent columns.

    Examples
    --------
    >>> select(np.diag([1.0, 3.0, 2.0]), k=2).indices
    array([1, 2])
    """
    if (k is None) == (target_error is None):
        raise InputError("give either k or a target error")
    label, entry, preset = selector.resolve(method)
    options = entry.validated({**preset, **options, **({} if c is None else {"c": c})})
    evaluator, stream = A if isinstance(A, Evaluator) else Evaluator(A), as_rng(rng)
    M, names = evaluator.matrix, column_names(A)
    kept = _positions(keep, names, M.shape[1])

    def at(k: int) -> Selection:
        if len(kept) > k:
            raise InputError(f"{len(kept)} columns must be kept, which is more than k = {k}")
        found = choose(M, k, entry, stream, options, kept)
        bound = None if found.lower_bound is None else M.scale * found.lower_bound
        labels = None if names is None else [names[j] for j in found.indices]
        return Selection(found.indices, labels, k, label, found.note, bound, evaluator)

    if target_error is None:
        return at(as_count(k, "k", M.shape[1], "columns of the matrix"))
    if not isinstance(target_error, numbers.Real) or not 0 <= target_error < 1:
        raise InputError(f"the target error is a share of the matrix's norm, from 0 to below 1, not {target_error!r}")
    if c is not None:
        raise InputError("a target error decides the number of columns, so it does not go with c")
    most = min(M.shape[1], M.shape[0] + len(kept))
    return _fewest(at, max(len(kept), 1), most, max(float(target_error), FLOOR))


def column_names(A: Any) -> list[Any] | None:
    """The column labels of a data frame or a loaded table."""
    names = A.names if hasattr(A, "row_names") else A.columns if hasattr(A, "to_numpy") else None
    return None if names is None else list(names)


def _positions(keep: Sequence[int | str], names: list[Any] | None, n: int) -> list[int]:
    positions = []
    for column in [keep] if isinstance(keep, str | numbers.Integral) else keep:
        if isinstance(column, str) and column not in (names or ()):
            raise unknown("column", column, map(str, names or ()))
        positions.append(names.index(column) if names and isinstance(column, str) else column)
    return list(dict.fromkeys(as_indices(positions, n).tolist()))


def _fewest(at: Callable[[int], Selection], least: int, most: int, target: float) -> Selection:
    """Double k until the target is met, then bisect."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RankWarning)
        failed, best = least - 1, at(least)
        while best.relative_error > target and best.k < most:
            failed, best = best.k, at(min(2 * best.k, most))
        while best.k - failed > 1:
            middle = at((failed + best.k) // 2)
            failed, best = (failed, middle) if middle.relative_error <= target else (middle.k, best)
    return best

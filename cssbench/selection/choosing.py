"""``select``: the checked way into the selectors."""

import numbers
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from cssbench.errors import InputError, RankWarning
from cssbench.inputs import column_positions
from cssbench.linalg.basics import Indices, Seed
from cssbench.linalg.checks import as_count, as_rng
from cssbench.linalg.matrix import Residual
from cssbench.linalg.projection import column_basis
from cssbench.methods.selectors import choose, selector
from cssbench.metrics.evaluator import FLOOR, Evaluator
from cssbench.search.watching import watching
from cssbench.selection.interruption import keeping_the_best
from cssbench.selection.result import Selection

SEARCHES = ("auto", "greedy", "swap", "optimal")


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
    >>> select([[1, 0, 0], [0, 3, 0], [0, 0, 2]], k=2).indices
    array([1, 2])
    """
    if (k is None) == (target_error is None):
        raise InputError("give either k or a target error")
    label, entry, preset = selector.resolve(method)
    options = entry.validated({**preset, **options, **({} if c is None else {"c": c})})
    evaluator, stream = A if isinstance(A, Evaluator) else Evaluator(A), as_rng(rng)
    M, names = evaluator.matrix, evaluator.names
    kept = column_positions(keep, names, M.shape[1], namesakes=False)

    def selection(J: Indices, k: int, note: str, bound: float | None = None) -> Selection:
        labels = None if names is None else [names[j] for j in J]
        return Selection(J, labels, k, label, note, None if bound is None else M.scale * bound, evaluator)

    def at(k: int) -> Selection:
        if len(kept) > k:
            raise InputError(f"{len(kept)} columns must be kept, which is more than k = {k}")
        error = "spectral_ratio" if options.get("norm") == "spectral" else "relative_error"
        note = "interrupted: the best set so far"
        guard = keeping_the_best(lambda J: selection(np.array([*kept, *J], dtype=np.intp), k, note), error)
        with guard if entry.name in SEARCHES else watching(None):  # another's inner searches are of other matrices
            found = choose(M, k, entry, stream, options, kept)
        return selection(found.indices, k, found.note, found.lower_bound)

    if target_error is None:
        return at(as_count(k, "k", M.shape[1], "columns of the matrix"))
    if not isinstance(target_error, numbers.Real) or not 0 <= target_error < 1:
        raise InputError(f"the target error is a share of the matrix's norm, from 0 to below 1, not {target_error!r}")
    if c is not None:
        raise InputError("a target error decides the number of columns, so it does not go with c")
    most = min(M.shape[1], M.shape[0] + len(kept))
    return _fewest(at, max(len(kept), 1), most, float(target_error))


def _meets(found: Selection, target: float) -> bool:
    """Whether the error is within the target. Rounding is judged column by column, so a huge one hides no other."""
    A = found.evaluator.matrix
    left = Residual(A, column_basis(A, found.indices)).norms2
    return bool(left[left > max(FLOOR, A.cutoff) ** 2 * A.norms2].sum() <= target**2 * A.total)


def _fewest(at: Callable[[int], Selection], least: int, most: int, target: float) -> Selection:
    """Double k until the target is met, then bisect."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RankWarning)
        failed, best = least - 1, at(least)
        while not _meets(best, target) and best.k < most:
            failed, best = best.k, at(min(2 * best.k, most))
        while best.k - failed > 1:
            middle = at((failed + best.k) // 2)
            failed, best = (failed, middle) if _meets(middle, target) else (middle.k, best)
    return best

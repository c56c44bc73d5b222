"""From a job to its selection: pose the problem, then hand it to the method or to the searches under rules."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cssbench.errors import InputError, RankWarning
from cssbench.linalg.basics import Rng
from cssbench.linalg.checks import as_count
from cssbench.linalg.kernel import Kernel
from cssbench.methods.selectors import Choice, choose
from cssbench.metrics.evaluator import FLOOR, Evaluator
from cssbench.metrics.landmarks import Landmarks
from cssbench.search.watching import watching
from cssbench.selection.interruption import keeping_the_best
from cssbench.selection.job import Job
from cssbench.selection.restricted import HONOURS, choose_under, require_honoured
from cssbench.selection.result import Selection
from cssbench.selection.rules import Rules, rules

#: A kernel is factorized to this many times the rank that is asked for.
OVERSAMPLING = 4


def solve(A: Any, k: int | None, job: Job, rng: Rng) -> Selection:
    budgeted = job.demands.costs is not None or job.demands.max_cost is not None
    if (k is None) == (job.target_error is None) and not (budgeted and k is None):
        raise InputError("give either k or a target error")
    if isinstance(A, Kernel):
        return _landmarks(A, k, job, rng)
    evaluator = A if isinstance(A, Evaluator) else Evaluator(A)
    evaluator = evaluator if job.target is None else evaluator.aimed_at(job.target)
    n = evaluator.matrix.shape[1]
    own = rules(job.demands, evaluator.names, n)
    if job.target_error is None:
        return _at(evaluator, None if k is None else as_count(k, "k", n, "columns of the matrix"), job, own, rng)
    most = own.kept_units + min(len(own.members), evaluator.matrix.shape[0])
    return _fewest(lambda k: _at(evaluator, k, job, own, rng), max(own.kept_units, 1), most, job.target_error)


def _at(evaluator: Evaluator, k: int | None, job: Job, own: Rules, rng: Rng, judge: Any = None) -> Selection:
    """``judge`` measures the answer, if the evaluator's matrix only stands in for the true one."""
    A, B, method = evaluator.matrix, evaluator.target, job.entry.name
    asked = job.demands.given + ["target"] * (B is not A)
    require_honoured(method, job.options, asked)
    if k is not None:
        own.require_count(k)

    def selection(found: Choice) -> Selection:
        J, names = found.indices, evaluator.names
        return Selection(
            J,
            None if names is None else [names[j] for j in J],
            len(J) if k is None or own.is_limited else k,
            job.label,
            "; ".join(filter(None, [found.note, evaluator.note])),
            None if found.lower_bound is None else B.scale * float(found.lower_bound),
            judge or evaluator,
            None if own.costs is None else float(own.costs[J].sum()),
            None if own.labels is None else list(dict.fromkeys(own.labels[j] for j in J if own.labels[j] is not None)),
        )

    def so_far(J: Any) -> Selection:
        return selection(Choice(np.array([*own.kept, *J], dtype=np.intp), "interrupted: the best set so far"))

    error = "spectral_ratio" if job.options.get("norm") == "spectral" else "relative_error"
    # The searches inside another method are of other matrices.
    with keeping_the_best(so_far, error) if method in HONOURS else watching(None):
        if asked:
            return selection(choose_under(A, B, k, method, job.options, own))
        assert k is not None
        return selection(choose(A, k, job.entry, rng, job.options, own.kept))


def _landmarks(kernel: Kernel, k: int | None, job: Job, rng: Rng) -> Selection:
    """Search the columns of a partial Cholesky factor, and measure the answer on the kernel itself."""
    if k is None or job.target is not None:
        raise InputError("a Kernel needs k, and takes no target and no target error")
    k, own = as_count(k, "k", kernel.n, "points"), rules(job.demands, kernel.names, kernel.n)
    require_honoured(job.entry.name, job.options, job.demands.given)
    own.require_count(k)
    sizes = sorted(map(len, own.members), reverse=True)
    F = kernel.factor(OVERSAMPLING * (len(own.kept) + sum(sizes[: k - own.kept_units])), rng, own.kept)
    stand_in = Evaluator(F)
    stand_in.names = kernel.names
    found = _at(stand_in, k, job, own, rng, Landmarks(kernel))
    return replace(found, note=f"searched a Cholesky factor of rank {len(F):,}", lower_bound=None)


def _fewest(at: Callable[[int], Selection], least: int, most: int, target: float) -> Selection:
    """Double k until the target is met, then bisect."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RankWarning)
        failed, k, best = least - 1, least, at(least)
        while not (met := _meets(best, target)) and k < most:
            failed, k = k, min(2 * k, most)
            best = at(k)
        while met and k - failed > 1:
            found = at(middle := (failed + k) // 2)
            failed, k, best = (failed, middle, found) if _meets(found, target) else (middle, k, best)
    if not met and best.relative_error > max(target, FLOOR):
        warnings.warn(f"no choice reaches the target error; the least is {best.relative_error:.4g}", stacklevel=4)
    return best


def _meets(found: Selection, target: float) -> bool:
    """Whether the error is within the target. Rounding is judged column by column, so a huge one hides no other."""
    evaluator = found.evaluator
    left, squares = evaluator.left(found.indices), evaluator.squares()
    return bool(left[left > max(FLOOR, evaluator.matrix.cutoff) ** 2 * squares].sum() <= target**2 * squares.sum())

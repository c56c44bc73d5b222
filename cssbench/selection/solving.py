"""From a job to its selection: pose the problem, then hand it to the method or to the searches under rules."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cssbench.data.table import Table
from cssbench.errors import InputError, RankWarning, warn_caller
from cssbench.linalg.basics import Rng
from cssbench.linalg.checks import as_count
from cssbench.linalg.kernel import Kernel
from cssbench.methods.selectors import Choice, choose
from cssbench.methods.selectors.greedy import is_spectral
from cssbench.metrics.evaluator import FLOOR, Evaluator
from cssbench.metrics.landmarks import Landmarks
from cssbench.passes.factors import BY_GRAM, BY_QR
from cssbench.search.watching import watching
from cssbench.selection.interruption import keeping_the_best
from cssbench.selection.job import Job
from cssbench.selection.preparing import Learned, prepared
from cssbench.selection.restricted import HONOURS, choose_under, require_honoured
from cssbench.selection.result import Selection
from cssbench.selection.rules import Rules
from cssbench.selection.streaming import Streamed, is_resolved, is_streamed, settled

#: A kernel is factorized to this many times the rank that is asked for.
OVERSAMPLING = 4


def solve(A: Any, k: int | None, job: Job, rng: Rng) -> Selection:
    """The job's selection. A ridge of "auto" is left at 0 for the caller to tune, since that takes more selections."""
    if (k is None) == (job.target_error is None) and not (job.demands.is_budgeted and k is None):
        raise InputError("give either k or a target error")
    if isinstance(A, Kernel):
        return _landmarks(A, k, job, rng)
    A = settled(A, job)
    found = _by_passes(Streamed(A, job), k, job, rng) if is_streamed(A) else _posed(*prepared(A, job, rng), k, job, rng)
    if not (isinstance(A, Table) and A.coordinates):
        return found
    return replace(found, coordinates={name: own[found.indices] for name, own in A.coordinates.items()})


def _posed(evaluator: Evaluator, inputs: Learned, outputs: Learned, k: int | None, job: Job, rng: Rng) -> Selection:
    m, n = evaluator.matrix.shape
    own = job.rules(evaluator.names, n)

    def at(k: int | None) -> Selection:
        return _at(evaluator, k, job, own, rng, inputs=inputs, outputs=outputs)

    if job.target_error is None:
        return at(None if k is None else as_count(k, "k", n, "columns of the matrix"))
    return _fewest(at, max(own.kept_units, 1), own.kept_units + min(len(own.members), m), job.target_error)


def _by_passes(source: Streamed, k: int | None, job: Job, rng: Rng) -> Selection:
    """A tall matrix is posed in memory, by a factor; any other is searched by shortlists."""
    own = job.rules(source.names[0], source.n)
    if k is not None:  # before any pass
        own.require_count(k := as_count(k, "k", source.n, "columns of the matrix"))
    if not source.is_tall:
        assert k is not None
        (J, evaluator), note = source.searched(k, own), "chose exchanges on shortlists, by passes"
        names = evaluator.names and [evaluator.names[j] for j in J]
        found = Selection(
            J, names, k, job.label, note, None, evaluator, ridge=0.0 if job.ridge == "auto" else job.ridge
        )
        return replace(found, inputs=source.learned[0], outputs=source.learned[-1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RankWarning)  # that is never resolved
        found = _posed(source.tall(BY_GRAM), source.learned[0], source.learned[-1], k, job, rng)
    if is_resolved(found.evaluator, found.indices):
        return found
    return _posed(source.tall(BY_QR), source.learned[0], source.learned[-1], k, job, rng)


def _at(evaluator: Evaluator, k: int | None, job: Job, own: Rules, rng: Rng, /, **more: Any) -> Selection:
    """``more`` are fields of the selection."""
    A, B, method = evaluator.matrix, evaluator.target, job.entry.name
    asked = job.demands.given + ["target"] * (B is not A)
    require_honoured(method, job.options, asked)
    if k is not None:
        own.require_count(k)

    def selection(found: Choice) -> Selection:
        J, names = found.indices, evaluator.names
        plain = Selection(
            J,
            None if names is None else [names[j] for j in J],
            len(J) if k is None or own.is_limited else k,
            job.label,
            "; ".join(filter(None, [found.note, evaluator.note])),
            None if found.lower_bound is None else B.scale * float(found.lower_bound),
            evaluator,
            None if own.costs is None else float(own.costs[J].sum()),
            None if own.labels is None else list(dict.fromkeys(own.labels[j] for j in J if own.labels[j] is not None)),
        )
        return replace(plain, ridge=0.0 if job.ridge == "auto" else job.ridge, **more)

    def so_far(J: Any) -> Selection:
        return selection(Choice(np.array([*own.kept, *J], dtype=np.intp), "interrupted: the best set so far"))

    error = "spectral_ratio" if is_spectral(job.options.get("norm", "frobenius")) else "relative_error"
    # The searches inside another method are of other matrices.
    with keeping_the_best(so_far, error) if method in HONOURS else watching(None):
        if asked:
            return selection(choose_under(A, B, k, method, job.options, own))
        assert k is not None
        return selection(choose(A, k, job.entry, rng, job.options, own.kept))


def _landmarks(kernel: Kernel, k: int | None, job: Job, rng: Rng) -> Selection:
    """Search the columns of a partial Cholesky factor, and measure the answer on the kernel itself."""
    if k is None or job.target is not None or job.is_centred or job.ridge or job.missing != "refuse":
        raise InputError("a Kernel needs k, and takes no target, target error, centring, filling or ridge")
    k, own = as_count(k, "k", kernel.n, "points"), job.rules(kernel.names, kernel.n)
    require_honoured(job.entry.name, job.options, job.demands.given)
    own.require_count(k)
    sizes = sorted(map(len, own.members), reverse=True)
    F = kernel.factor(OVERSAMPLING * (len(own.kept) + sum(sizes[: k - own.kept_units])), rng, own.kept)
    stand_in = Evaluator(F)
    stand_in.names = kernel.names
    found = _at(stand_in, k, job, own, rng, evaluator=Landmarks(kernel))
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
        warn_caller(UserWarning(f"no choice reaches the target error; the least is {best.relative_error:.4g}"))
    return best


def _meets(found: Selection, target: float) -> bool:
    """Whether the error is within the target. Rounding is judged column by column, so a huge one hides no other."""
    evaluator = found.evaluator
    left, squares = evaluator.left(found.indices), evaluator.squares()
    return bool(left[left > max(FLOOR, evaluator.matrix.cutoff) ** 2 * squares].sum() <= target**2 * squares.sum())

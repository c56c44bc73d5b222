"""From a user's rows to the matrix that is searched: filling gaps, centring and standardizing."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from cssbench.data.gaps import without_gaps
from cssbench.data.scaling import Scaling, fit_scaling
from cssbench.data.table import Reading, Table
from cssbench.errors import InputError
from cssbench.inputs import as_columns, column_names, is_dask, row_names
from cssbench.linalg.basics import Array, Rng
from cssbench.linalg.checks import as_float, as_matrix, require_finite
from cssbench.linalg.gram import Gram
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.metrics.evaluator import Evaluator
from cssbench.passes.arrays import checked
from cssbench.selection.job import Job


@dataclass(frozen=True, eq=False)
class Learned:
    """What was learned from the rows, and is applied to new ones. None stands for nothing."""

    scaling: Scaling | None = None
    fills: Array | None = None


def prepared(A: Any, job: Job, rng: Rng) -> tuple[Evaluator, Learned, Learned]:
    """The evaluator of a job, and what was learned of the matrix and of the target."""
    evaluator, inputs = _posed(A, job, rng, "the matrix")
    if job.target is None:
        return evaluator, inputs, inputs
    aim, outputs = _posed(target_of(A, job), job, rng, "the target")
    evaluator = evaluator.aimed_at(aim.matrix)
    evaluator.target_names = column_names(job.target)
    return evaluator, inputs, outputs


def target_of(A: Any, job: Job) -> Any:
    """The target's values. Its rows go by position, so labels that say otherwise are refused."""
    theirs = list(map(str, row_names(job.target) or ()))
    ours = list(map(str, row_names(A) or ())) if theirs else None
    if ours and theirs and ours != theirs and set(ours) == set(theirs) and len(ours) == len(theirs):
        raise InputError("the target has the matrix's rows in another order; reorder it, or pass its values alone")
    if is_dask(B := job.target.values if isinstance(job.target, Table) else job.target):
        return checked(B[:, None] if B.ndim == 1 else B, "the target")
    return as_columns(job.target, "the target")


def _posed(A: Any, job: Job, rng: Rng, what: str) -> tuple[Evaluator, Learned]:
    if isinstance(A, Gram) or (isinstance(A, Evaluator) and A.is_gram):
        return _of_gram(A if isinstance(A, Evaluator) else Evaluator(A), job), Learned()
    if not (job.is_centred or job.missing != "refuse"):
        return A if isinstance(A, Evaluator) else Evaluator(A, what), Learned()
    values, fills = rows_of(A, what), None
    if job.missing != "refuse":
        gappy = Reading(values.copy(), tuple(column_names(A) or ()) or None)
        values = without_gaps(gappy, job.missing, int(rng.integers(2**31))).values
        fills = np.zeros(values.shape[1]) if job.missing == "zero" else np.asarray(values.mean(axis=0))
    if not np.isfinite(values.sum()):
        require_finite(values, what)
    dtype = getattr(A.values if isinstance(A, Table) else A, "dtype", None)
    scaling = fit_scaling(values, job.standardize, dtype) if job.is_centred else None
    evaluator = Evaluator(values if scaling is None else _scaled(values, scaling))
    evaluator.names = evaluator.target_names = column_names(A)
    return evaluator, Learned(scaling, fills)


def rows_of(A: Any, what: str = "the matrix") -> Any:
    """The values in the user's units, with NaN for gaps."""
    if isinstance(A, Evaluator) and not A.is_gram:
        return A.matrix.values * A.matrix.scale
    if isinstance(A, Evaluator):
        raise InputError("a Gram matrix has no rows of data, which this needs")
    return as_float(A, what)


def _scaled(values: Any, scaling: Scaling) -> Matrix:
    """A sparse matrix stays sparse: centring it is projecting out the constant vector."""
    if not sp.issparse(values):
        return as_matrix(scaling.apply(values))
    m, weights = values.shape[0], np.where(scaling.constant, 0.0, 1 / scaling.scales)
    if np.any(weights != 1):
        data = values.data * np.repeat(weights, np.diff(values.indptr))
        values = sp.csc_array((data, values.indices, values.indptr), values.shape)
    return Residual(as_matrix(values), np.full((m, 1), m**-0.5))


def _of_gram(evaluator: Evaluator, job: Job) -> Evaluator:
    if not job.standardize:
        if job.center:
            raise InputError("a Gram matrix cannot be centred, and a covariance is so already; leave out center")
        return evaluator
    F = evaluator.matrix
    correlations = Evaluator(F.values / np.sqrt(np.where(F.norms2 > 0, F.norms2, 1.0)))
    correlations.names = correlations.target_names = evaluator.names
    correlations.is_gram, correlations.note = True, evaluator.note
    return correlations

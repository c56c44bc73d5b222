"""What the analysis of adaptive sampling rests on (Paul, Magdon-Ismail and Drineas 2015)."""

import numpy as np

from cssbench.linalg.matrix import Residual
from cssbench.methods.selectors.adaptive import removed_subspace
from cssbench.metrics.columns import Selected, empty_frobenius_ratio, metric
from cssbench.metrics.evaluator import FLOOR


@metric("empty_adaptive_error")
def empty_adaptive_error(s: Selected) -> float:
    """‖A‖²_F / ‖A − A_k‖²_F: the ``adaptive_error`` of choosing no column."""
    return empty_frobenius_ratio(s) ** 2


@metric("interlacing_ratio")
def interlacing_ratio(s: Selected) -> float | None:
    """The largest σ_(tk+i)(A) / σ_i(E), i ≤ k, for the residual E of t rounds: at most 1 by Paul et al.'s Lemma 1."""
    options = {**s.method.defaults, **s.options}
    if s.method.name != "adaptive" or options["at_once"]:
        return None
    rank = options["rounds"] * s.k
    E = Residual(s.A, removed_subspace(s.A, s.choice.indices, rank, options["residual"]))
    floor, later = FLOOR * np.sqrt(s.A.total), s.A.top(rank + s.k)[0][rank:]
    later = later[later > floor]  # beyond the rank of A the lemma says nothing
    return float(np.max(later / np.maximum(E.top(s.k)[0][: len(later)], floor), initial=0.0))

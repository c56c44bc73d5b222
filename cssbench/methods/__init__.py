"""The algorithms: column selectors by family, CUR, range finders and sampled least squares."""

from cssbench.methods import (  # noqa: F401  (they register themselves)
    adaptive,
    auto,
    dual_set,
    greedy,
    optimal,
    pivoting,
    rrqr,
    sampling,
    subspace,
    two_stage,
)
from cssbench.methods.base import Choice, choose, selector

__all__ = ["Choice", "choose", "selector"]

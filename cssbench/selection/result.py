"""What ``select`` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from cssbench.linalg.basics import Array, Indices
from cssbench.metrics.evaluator import Evaluator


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

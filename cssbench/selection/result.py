"""What ``select`` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from cssbench.linalg.basics import Array, Indices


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
    cost : float or None
        The columns' total, under ``costs``.
    groups : list or None
        The chosen labels, under ``groups``. Under these two and ``quotas``, ``k`` is the number of columns.
    """

    indices: Indices
    names: list[Any] | None
    k: int
    method: str
    note: str
    lower_bound: float | None
    evaluator: Any = field(repr=False)
    cost: float | None = None
    groups: list[Any] | None = None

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
        return self.evaluator.relative_error(self.indices)

    @property
    def captured(self) -> float:
        """The share of ‖A‖²_F that the columns reconstruct."""
        return 1 - self.relative_error**2

    @cached_property
    def coefficients(self) -> Array:
        """The X for which ``A[:, indices] @ X`` is nearest to A."""
        return self.evaluator.coefficients(self.indices)

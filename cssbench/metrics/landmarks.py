"""The errors of Nyström landmarks, from the kernel's diagonal and the landmarks' own rows."""

import math
from typing import Any

import numpy as np

from cssbench.linalg.basics import EPS, Array, Indices, Norm, column_norms2
from cssbench.linalg.checks import as_indices
from cssbench.linalg.kernel import Kernel


class Landmarks:
    """What a selection asks of an evaluator, for a kernel on demand. The errors are the true kernel's."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.names, self.target_names = kernel, kernel.names, kernel.names
        self._last: tuple[bytes, Array, Array] | None = None

    def ratio(self, indices: Any, k: int, norm: Norm = "frobenius") -> float:
        """Unknown: the best error of rank k would take the whole kernel."""
        return math.nan

    def squares(self) -> Array:
        return self.kernel.diagonal

    def left(self, indices: Any, ridge: float = 0) -> Array:
        """The diagonal of the kernel less its approximation."""
        return np.maximum(self.kernel.diagonal - column_norms2(self._factor(indices)[1]), 0)

    def relative_error(self, indices: Any) -> float:
        return float(np.sqrt(self.left(indices).sum() / trace)) if (trace := self.kernel.diagonal.sum()) else 0.0

    def coefficients(self, indices: Any, ridge: float = 0) -> Array:
        """K_SS⁺ K_S:, so that K ≈ K_:S times this."""
        whiten, F = self._factor(indices)
        return whiten @ F

    def _factor(self, indices: Any) -> tuple[Array, Array]:
        J: Indices = as_indices(indices, self.kernel.n)
        if self._last is None or self._last[0] != J.tobytes():
            rows = self.kernel.block(J)
            values, vectors = np.linalg.eigh(rows[:, J])
            whiten = vectors * np.where(values > 10 * len(J) * EPS * values[-1], values, np.inf) ** -0.5
            self._last = J.tobytes(), whiten, whiten.T @ rows
        return self._last[1:]

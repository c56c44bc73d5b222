"""The errors of one choice of columns, in a matrix that is no longer at hand."""

import math
from typing import Any

import numpy as np

from cssbench.errors import InputError
from cssbench.linalg.basics import Indices, Norm
from cssbench.linalg.matrix import Matrix
from cssbench.metrics.evaluator import Evaluator


class Measured(Evaluator):
    """A and B are small matrices with the right Frobenius errors and coefficients for any of the ``chosen`` columns.

    ``whole`` has those columns, in order, and a target with the true one's singular values, if they are known.
    """

    def __init__(self, A: Matrix, B: Matrix, chosen: Indices, whole: Evaluator | None) -> None:
        super().__init__(A)
        self.target, self.chosen, self.whole = B, chosen, whole

    def best_error(self, k: int, norm: Norm = "frobenius") -> float:
        return math.nan if self.whole is None else self.whole.best_error(k, norm)

    def ratio(self, indices: Any, k: int, norm: Norm = "frobenius", *, rank: int | None = None) -> float:
        places = np.flatnonzero(np.isin(self.chosen, self._positions(indices)))
        return math.nan if self.whole is None else self.whole.ratio(places, k, norm, rank=rank)

    def _error(self, indices: Any, norm: Norm, rank: int | None) -> float:
        if norm != "frobenius" or rank is not None:
            raise InputError("only the Frobenius error of this matrix was measured")
        return super()._error(indices, norm, rank)

    def _positions(self, indices: Any) -> Indices:
        if not np.isin(J := super()._positions(indices), self.chosen).all():
            raise InputError("only the chosen columns of this matrix were measured")
        return J

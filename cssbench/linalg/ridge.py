"""Regressing a target on some columns, for every ridge at once."""

import numpy as np

from cssbench.linalg.basics import Array, Indices, column_norms2
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.projection import column_basis


class Regression:
    """With the columns at length 1 as UΣVᵀ, the coefficients for a ridge λ are V Σ(Σ² + λ)⁻¹ UᵀB."""

    def __init__(self, A: Matrix, B: Matrix, J: Indices) -> None:
        Q, lengths = column_basis(A, J), np.where(A.norms2[J] > 0, np.sqrt(A.norms2[J]), 1.0)
        U, self.sigma, Vt = np.linalg.svd(Q.T @ A.columns(J) / lengths, full_matrices=False)
        self.V, self.along = Vt.T / lengths[:, None] * (B.scale / A.scale), B.tdot(Q @ U).T

    def predict(self, X: Array, ridge: float, columns: slice = slice(None)) -> Array:
        """Some columns of the target's rows, from those rows of the chosen columns."""
        return (X @ self.V * (self.sigma / (self.sigma**2 + ridge))) @ self.along[:, columns]

    def lost(self, ridge: float) -> Array:
        """What the ridge adds to the squared error of each of the target's columns, on the given rows."""
        return column_norms2(self.along * (ridge / (self.sigma**2 + ridge))[:, None])

"""The normal equations of some normalised columns, in single or double precision."""

from functools import cache
from typing import Self

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs
from scipy.linalg.blas import dnrm2

from cssbench.linalg.basics import Array, Indices, fixed_gaussian

#: The relative error that a path through the normal equations allows its rounding in a squared norm.
BUDGET = 2e-9


class Cholesky:
    """LLᵀ = H[J, J] for the Gram matrix H of normalised columns. Only L's lower triangle is read."""

    def __init__(self, L: Array, failed: bool = False) -> None:
        self.L, self._trsv = L, get_blas_funcs("trsv", [L])
        least = 0.0 if failed else self._least_eigenvalue(_probe(len(L).bit_length())[: len(L)])
        #: The relative error to expect of a solve.
        self.error = float(np.finfo(L.dtype).eps) / least if least > 0 else np.inf

    @classmethod
    def of(cls, rows: Array, J: Indices) -> Self:
        """Factorize, given the rows J of H."""
        block = rows.take(J, axis=1, mode="wrap").T  # "wrap" spares the test of bounds
        return cls(*get_lapack_funcs("potrf", [block])(block, lower=True, clean=False, overwrite_a=True))

    def solve(self, b: Array) -> Array:
        """(LLᵀ)⁻¹b."""
        return self._trsv(self.L, self._trsv(self.L, b, lower=True), lower=True, trans=1, overwrite_x=True)

    def _least_eigenvalue(self, probe: Array) -> float:
        """A cautious estimate: a quarter of what one and a half steps of inverse iteration give."""
        x = self.solve(probe)
        return (dnrm2(x) / dnrm2(self._trsv(self.L, x, lower=True))) ** 2 / 4


@cache
def _probe(bits: int) -> Array:
    return fixed_gaussian(2**bits)

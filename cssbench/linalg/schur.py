"""The squared spectral error as the largest eigenvalue of a Schur complement, sought in single precision.

With the Gram matrix H of the normalised columns and the lengths D of those left over, the residual's Gram
matrix is S = D(H − H[:, J] H[J, J]⁻¹ H[J, :])D. Reading H is most of the cost, and single precision halves it.

Its digits are enough, because xᵀSx = min ‖Ax − Cz‖² is stationary in the eigenvector x and in the
coefficients z: the error of the value is the square of theirs. The value is taken in double precision.
"""

import numpy as np
from scipy.linalg.blas import dnrm2, dsymv, sgemv, ssymv

from cssbench.linalg.basics import EPS, Array, Indices, fixed_gaussian
from cssbench.linalg.cholesky import BUDGET, Cholesky
from cssbench.linalg.lanczos import Operator, Ritz, top_ritz_pair
from cssbench.linalg.matrix import Matrix

#: Single precision is tried where it keeps this relative accuracy in the residual of the longest column.
PROMISING = 1e-3

#: A vector gets this many checks in double precision before it is given up.
POLISHES = 6

#: If more than this share of the columns is chosen, a product is quicker by the rows of the others.
MANY = 0.5


def squared_error(A: Matrix, J: Indices) -> float | None:
    """‖A − P_C A‖₂² if it stands apart from the next eigenvalue, or None where single precision will not do."""
    H, generic = in_single(A)
    rows = H.take(J, axis=0)
    S = Complement(A, J, rows, Cholesky.of(rows, J))
    if not S.is_promising():
        return None
    times = S.by_other_rows() if len(J) > MANY * len(H) else S.times
    return confirmed(S, top_ritz_pair(times, S.start(generic), separated=True))


def in_single(A: Matrix) -> tuple[Array, Array]:
    """H, and the products of the normalised columns with a generic vector."""

    def rounded() -> tuple[Array, Array]:
        return A.cosines.astype(np.float32), (A.tdot(fixed_gaussian(A.shape[0])) / A.lengths).astype(np.float32)

    return A.memo("single", rounded)


class Complement:
    """S in single precision, in a unit that gives the longest column left over the length 1."""

    def __init__(self, A: Matrix, J: Indices, rows: Array, normal: Cholesky) -> None:
        self.J, self.rows, self.normal = J, rows, normal
        self.H, self.exact = in_single(A)[0].T, A.cosines.T
        lengths = np.sqrt(A.norms2)
        lengths[J] = 0
        self.unit = float(lengths.max()) or 1.0
        self.lengths = lengths / self.unit
        self.D = self.lengths.astype(np.float32)

    def is_promising(self) -> bool:
        """Whether rounding is small beside S's largest eigenvalue, for which a diagonal entry stands in."""
        if self.normal.error > PROMISING or not self.D.any():
            return False
        products = self.rows[:, self.D.argmax()]
        return bool(self.normal.error < PROMISING * (1 - products @ self.normal.solve(products)))

    def start(self, generic: Array) -> Array:
        """The residual's transpose times a generic vector, which leans to the large eigenvalues."""
        return self.D * self._eliminated(generic.copy())

    def times(self, x: Array) -> Array:
        """Sx."""
        return self.D * self._eliminated(ssymv(1.0, self.H, self.D * x))

    def by_other_rows(self) -> Operator:
        """Sx from the rows of H outside J alone. They suffice, since D is zero in J."""
        others = np.flatnonzero(self.D)
        rows, D, z = self.H.T.take(others, axis=0), self.D[others], np.zeros_like(self.D)

        def times(x: Array) -> Array:
            u = sgemv(1.0, rows.T, D * x[others])
            z[self.J] = self.normal.solve(u[self.J])
            u[others] -= sgemv(1.0, rows.T, z, trans=1)
            return self.D * u

        return times

    def _eliminated(self, u: Array) -> Array:
        """u − H[:, J] H[J, J]⁻¹ u[J], which overwrites u."""
        return sgemv(-1.0, self.rows.T, self.normal.solve(u[self.J]), 1.0, u, overwrite_y=True)


def confirmed(S: Complement, ritz: Ritz) -> float | None:
    """The Rayleigh quotient of a single-precision Ritz vector, if it is as good as one in double precision.

    The weights w hold Dx and −z, so wᵀHw = ‖Ax − Cz‖². It exceeds xᵀSx by the ``leak``, the part of that vector
    in the span of C. The residual r bounds the quotient's error by ‖r‖²/gap (Kato and Temple). If rounding
    has left r too long, steps of the power method smooth it away.
    """
    x, D, J = ritz.vector.astype(float), S.lengths, S.J
    for _ in range(POLISHES):
        x = x / dnrm2(x)
        w = D * x
        w[J] = -S.normal.solve(S.rows @ w.astype(np.float32))
        u = dsymv(1.0, S.exact, w)
        refinement = S.normal.solve(u[J])
        leak = float(u[J] @ refinement)
        square = float(w @ u) - leak
        if not S.normal.error * leak + EPS * (w @ w) <= BUDGET * square:
            break
        r = D * (u - refinement @ S.rows) - square * x
        if r @ r <= 2 * BUDGET * square * ritz.gap:
            return square * S.unit**2
        x += r / square
    return None

"""The tridiagonal form of a symmetric matrix: all eigenvalues and a few vectors, for half the price of all."""

from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dormqr, dstein, dsterf, dsytrd

from cssbench.linalg.basics import EPS, Array

#: Eigenvalues closer than this share of the largest do not tell their vectors apart well enough.
APART = 1e-9

#: Eigenvalues closer than this share of themselves form a cluster that Lanczos must be made to resolve.
CLUSTER = 1e-4

#: Eigenvectors are computed this many at a time, since applying Q to a few costs as much as to these.
BATCH = 50

#: LAPACK's largest block of Householder reflectors, which sets the size of its workspace.
PANEL = 64


class Tridiagonal:
    """G = QTQᵀ by Householder reflections, with Q left in factored form. G has at least two rows."""

    def __init__(self, G: Array) -> None:
        packed, self.diagonal, self.off_diagonal, tau, _ = dsytrd(G.T, lower=True, lwork=16 * len(G))
        # Q leaves the first row alone. An idle first reflector gives it the layout of a QR factorization.
        self._reflectors, self._tau = np.roll(packed, 1, axis=1), np.r_[0.0, tau]
        #: Descending.
        self.eigenvalues: Array = dsterf(self.diagonal, self.off_diagonal)[0][::-1]
        self._vectors: dict[int, Array] = {}

    def times(self, x: Array) -> Array:
        """Tx."""
        y = self.diagonal * x
        y[1:] += self.off_diagonal * x[:-1]
        y[:-1] += self.off_diagonal * x[1:]
        return y

    def rotate(self, X: Array, *, back: bool = False) -> Array:
        """QᵀX, or QX on the way ``back``. An X in Fortran order is overwritten."""
        work = PANEL * (X.shape[1] + PANEL + 1)
        return dormqr("L", "N" if back else "T", self._reflectors, self._tau, X, work, overwrite_c=True)[0]

    @cached_property
    def simple(self) -> int:
        """How many of the largest eigenvalues are simple, so that their vectors are unique up to sign."""
        return int(np.cumprod(-np.diff(self.eigenvalues) > APART * self.eigenvalues[0]).sum())

    @cached_property
    def top_cluster(self) -> float:
        """The largest eigenvalue that lies in a cluster, as far as rounding lets one tell, or 0."""
        upper, lower = self.eigenvalues[:-1], self.eigenvalues[1:]
        return float(upper[upper - lower < CLUSTER * upper + EPS * upper[0]].max(initial=0.0))

    def eigenvectors(self, k: int) -> Array:
        """G's vectors for the k largest eigenvalues, which must be ``simple``."""
        count = min(k + -k % BATCH, self.simple)
        if count not in self._vectors:
            self._vectors[count] = self._by_inverse_iteration(count)
        return self._vectors[count][:, :k]

    def _by_inverse_iteration(self, k: int) -> Array:
        n, scale = len(self.diagonal), self.eigenvalues[0]
        one_block = np.ones(n, dtype=np.int32), np.full(n, n, dtype=np.int32)
        Z, _ = dstein(self.diagonal / scale, self.off_diagonal / scale, self.eigenvalues[:k][::-1] / scale, *one_block)
        return self.rotate(Z[:, ::-1], back=True)

"""A set of columns with the price of every addition, removal and exchange.

Regress the candidates and the target on the chosen columns C: A = CX + E and B = CZ + F. The prices follow from

    X,  Y = ZFᵀE,  M = (CᵀC)⁻¹,  N = ZZᵀ,  and for each candidate  g = ‖e‖²  and  f = ‖Fᵀe‖².

X, M and g are what the sweep operator (Goodnight 1979) makes of G, and Y, −N and f are their derivatives as G
moves along H. So a move is a sweep and its product rule: O(kn) operations, and one row of each Gram matrix.
Gram matrices square the condition number, so the prices only propose: see ``Tableau.noise``.
"""

import numpy as np
from scipy.linalg.blas import dgemm

from cssbench.linalg.basics import EPS, Array, Indices
from cssbench.search.problem import Problem

#: A squared residual below this share of the column's own is mostly rounding, when it comes from Gram matrices.
RESOLVED = 1e-9

#: Gram matrices are trusted while their rounding is below this share of the squared error.
TRUSTED = 1e-9


class Tableau:
    """The independent candidates ``chosen`` of a problem. Moves change it in place.

    A gain is a fall in the squared error ``error2``. It is −∞ for a candidate that is chosen or adds nothing.
    As in any sweep, the chosen columns of X and Y, which would be I and 0, hold M and −N instead.
    """

    chosen: Indices

    def __init__(self, problem: Problem, chosen: Indices | None = None) -> None:
        self.problem = problem
        self.floor = np.maximum(problem.negligible, RESOLVED * problem.diagonals[0])
        self.reset(np.empty(0, np.intp) if chosen is None else chosen)

    def reset(self, chosen: Indices) -> None:
        """Compute everything afresh for these candidates, which clears the rounding that moves have gathered."""
        S = np.array(chosen, dtype=np.intp)
        G, H = self.problem.rows(S)
        lengths2, correlations = self.problem.diagonals
        unit = np.outer(*2 * [lengths2[S] ** -0.5])
        M = np.linalg.inv(G[:, S] * unit) * unit
        X, Y = XY = np.empty((2, *G.shape))
        np.matmul(M, G, out=X)
        T = H - H[:, S] @ X
        np.matmul(M, T, out=Y)
        self.g = lengths2 - np.einsum("ij,ij->j", G, X)
        self.f = correlations - np.einsum("ij,ij->j", H, X) - np.einsum("ij,ij->j", T, X)
        self.error2 = self.problem.total - float(np.sum(M * H[:, S]))
        X[:, S], Y[:, S] = M, -M @ H[:, S] @ M
        self._hold(S, XY)

    @property
    def M(self) -> Array:
        return self.X[:, self.chosen]

    @property
    def N(self) -> Array:
        return -self.Y[:, self.chosen]

    def noise(self) -> float:
        """An estimate of the rounding in a gain: that of ‖B‖², times how nearly dependent the chosen columns are."""
        inflation = self.X[self._places, self.chosen] * self.problem.diagonals[0][self.chosen]
        return EPS * self.problem.total * float(np.abs(inflation).sum())

    @property
    def is_trusted(self) -> bool:
        return self.noise() < TRUSTED * self.error2

    def unresolved(self) -> Indices:
        """The candidates that are left, but so nearly in the span of the chosen ones that their gain is unknown."""
        hidden = (self.g <= self.floor) & (self.problem.diagonals[0] > self.problem.negligible)
        hidden[self.chosen] = False
        return np.flatnonzero(hidden)

    def add_gains(self) -> Array:
        """The gain of adding each candidate."""
        gains = np.divide(self.f, self.g, out=np.full(len(self.g), -np.inf), where=self.g > self.floor)
        gains[self.chosen] = -np.inf
        return gains

    def drop_losses(self) -> Array:
        """The rise in the squared error from dropping each chosen column: ℓ_i = N_ii / M_ii."""
        return -self.Y[self._places, self.chosen] / self.X[self._places, self.chosen]

    def exchange_gains(self) -> Array:
        """At (i, j), the gain of putting candidate j in the place of the i-th chosen column.

        It is (f_j + 2 X_ij Y_ij / M_ii − ℓ_i g_j) / (g_j + X_ij² / M_ii).
        """
        S, weights = self.chosen, np.ones((2, len(self.chosen)))
        m = self.X[self._places, S]
        if not (m > 0).all():  # M is positive definite, unless rounding has spoilt every price
            return np.full(self.X.shape, -np.inf)
        weights[1] = self.Y[self._places, S] / m
        _, g = fg = np.array([self.f, self.g])
        g[S] = self.problem.diagonals[0][S]  # any positive number will do
        scaled = self.X * (1 / m)[:, None]
        gains = _plus_product(scaled * self.Y, weights.T, fg, 2.0)
        residuals = np.multiply(scaled, self.X, out=scaled)
        residuals += g
        if len(spent := (g <= self.floor).nonzero()[0]):  # only these can add nothing to the other chosen columns
            places, which = (residuals[:, spent] <= self.floor[spent]).nonzero()
            gains[places, spent[which]], residuals[places, spent[which]] = -np.inf, 1.0
        gains /= residuals
        gains[:, S] = -np.inf
        return gains

    def add(self, j: int) -> None:
        """Append candidate j."""
        self._hold(np.append(self.chosen, j), np.concatenate([self._XY, np.zeros((2, 1, len(self.g)))], axis=1))
        self._sweep_in(len(self.chosen) - 1)

    def drop(self, i: int) -> None:
        """Remove the i-th chosen column."""
        self._sweep_out(i)
        self._hold(np.delete(self.chosen, i), np.ascontiguousarray(np.delete(self._XY, i, axis=1)))

    def exchange(self, i: int, j: int) -> None:
        """Put candidate j in the place of the i-th chosen column."""
        self._sweep_out(i)
        self.chosen = self.chosen.copy()
        self.chosen[i] = j
        self._sweep_in(i)

    def _hold(self, chosen: Indices, XY: Array) -> None:
        k, n = XY.shape[1:]
        self.chosen, self._places = chosen, np.arange(k)
        self._XY, self._stacked, (self.X, self.Y) = XY, XY.reshape(2 * k, n), XY
        self._scratch = np.zeros((2, 2 * k))

    def _sweep_in(self, i: int) -> None:
        """Take in the column that ``chosen`` names for place i, whose rows are zero."""
        S, j, k = self.chosen, self.chosen[i], len(self.chosen)
        rows = np.concatenate(self.problem.rows(S[i : i + 1]))
        mix = self._scratch  # [[G_jS, 0], [H_jS, G_jS]]
        mix[:, :k] = rows.take(S, axis=1)
        mix[1, k:] = mix[0, :k]
        own = rows[:, j].copy()
        rows[:, S], rows[:, j] = 0.0, own
        rows -= mix @ self._stacked  # Eᵀe and EᵀFFᵀe
        g, f = rows[:, j].tolist()
        rows[0, j], rows[1, j], self._stacked[:, j] = 1.0, 0.0, 0.0
        self._sweep(+1, rows, np.array([[1 / g, 0.0], [-f / g / g, 1 / g]]) @ rows)
        self.error2 -= f / g

    def _sweep_out(self, i: int) -> None:
        """Undo the sweep that would have filled place i last."""
        j, pivots = self.chosen[i], self._XY[:, i].copy()
        g = 1 / float(pivots[0, j])
        f = -float(pivots[1, j]) * g * g
        rows = np.array([[g, 0.0], [f, g]]) @ pivots
        self._sweep(-1, rows, pivots)
        self._XY[:, :, j] = -rows.take(self.chosen, axis=1)
        self._XY[:, i], self.g[j], self.f[j] = 0.0, g, f
        self.error2 += f / g

    def _sweep(self, sign: int, rows: Array, pivots: Array) -> None:
        """Update by a column's residual ``rows`` of G and H, and the rows ``pivots`` of X and Y that it has when in."""
        k, signed = len(self.chosen), sign * rows
        mix = np.zeros((2, 2 * k))
        mix[0] = signed.take(self.chosen, axis=1).ravel()
        mix[1, k:] = mix[0, :k]
        _plus_product(self._stacked, mix.T, pivots)
        self.g -= signed[0] * pivots[0]
        self.f -= signed[1] * pivots[0] + signed[0] * pivots[1]


def _plus_product(Z: Array, U: Array, V: Array, factor: float = 1.0) -> Array:
    """factor·Z + UV, in the memory of Z, which is C-ordered."""
    return dgemm(1.0, V.T, U.T, factor, Z.T, overwrite_c=True).T

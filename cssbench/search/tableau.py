"""A set of columns with the price of every addition, removal and exchange.

Regress the candidates and the target on the chosen columns C: A = CX + E and B = CZ + F. The tableau holds

    X,  Y = ZFᵀE,  M = (CᵀC)⁻¹,  N = ZZᵀ,  and for each candidate  g = ‖e‖²  and  f = ‖Fᵀe‖².

A move changes them by terms of low rank, at O(kn) operations and one row of each Gram matrix. Gram matrices
square the condition number, so the prices only propose: see ``Tableau.noise``.
"""

import numpy as np
from scipy.linalg.blas import dgemm

from cssbench.linalg.basics import EPS, Array, Indices
from cssbench.search.problem import Problem

#: A squared residual below this share of the column's own is mostly rounding, when it comes from Gram matrices.
RESOLVED = 1e-9


class Tableau:
    """The independent candidates ``chosen`` of a problem. Moves change it in place.

    A gain is a fall in the squared error ``error2``. It is −∞ for a candidate that is chosen or adds nothing.
    """

    def __init__(self, problem: Problem, chosen: Indices | None = None) -> None:
        self.problem = problem
        self.floor = np.maximum(problem.negligible, RESOLVED * problem.diagonals[0])
        self.reset(np.empty(0, np.intp) if chosen is None else chosen)

    def reset(self, chosen: Indices) -> None:
        """Compute everything afresh for these candidates, which clears the rounding that moves have gathered."""
        self.chosen = S = np.array(chosen, dtype=np.intp)
        G, H = self.problem.rows(S)
        lengths2, correlations = self.problem.diagonals
        unit = np.outer(*2 * [lengths2[S] ** -0.5])
        self.M = np.linalg.inv(G[:, S] * unit) * unit
        self.X = self.M @ G
        T = H - H[:, S] @ self.X
        self.Y = self.M @ T
        self.N = self.M @ H[:, S] @ self.M
        self.g = lengths2 - np.einsum("ij,ij->j", G, self.X)
        self.f = correlations - np.einsum("ij,ij->j", H + T, self.X)
        self.error2 = self.problem.total - float(np.sum(self.M * H[:, S]))

    def noise(self) -> float:
        """An estimate of the rounding in a gain: that of ‖B‖², times how nearly dependent the chosen columns are."""
        inflation = np.abs(self.M.diagonal() * self.problem.diagonals[0][self.chosen])
        return EPS * self.problem.total * float(inflation.sum())

    def add_gains(self) -> Array:
        """The gain of adding each candidate."""
        gains = np.divide(self.f, self.g, out=np.full(len(self.g), -np.inf), where=self.g > self.floor)
        gains[self.chosen] = -np.inf
        return gains

    def drop_losses(self) -> Array:
        """The rise in the squared error from dropping each chosen column."""
        return self.N.diagonal() / self.M.diagonal()

    def exchange_gains(self) -> Array:
        """At (i, j), the gain of putting candidate j in the place of the i-th chosen column."""
        scaled = self.X / self.M.diagonal()[:, None]
        gains = scaled * self.Y
        gains = _plus_product(gains, np.array([np.ones(len(gains)), -self.drop_losses()]).T, [self.f, self.g], 2.0)
        residuals = np.multiply(scaled, self.X, out=scaled)
        residuals += self.g
        with np.errstate(divide="ignore", invalid="ignore"):
            gains /= residuals
        spent = np.flatnonzero(self.g <= self.floor)  # only these can add nothing to the other chosen columns
        gains[:, spent] = np.where(residuals[:, spent] > self.floor[spent], gains[:, spent], -np.inf)
        gains[:, self.chosen] = -np.inf
        return gains

    def add(self, j: int) -> None:
        """Append candidate j."""
        k = len(self.chosen)
        self.chosen = np.append(self.chosen, j)
        self.X, self.Y = (np.vstack([Z, np.zeros(len(self.g))]) for Z in (self.X, self.Y))
        self.M, self.N = (np.pad(Z, (0, 1)) for Z in (self.M, self.N))
        self._fill(k, j)

    def drop(self, i: int) -> None:
        """Remove the i-th chosen column."""
        self._vacate(i)
        others = np.delete(np.arange(len(self.chosen)), i)
        self.chosen, self.X, self.Y = self.chosen[others], self.X[others], self.Y[others]
        self.M, self.N = self.M[np.ix_(others, others)], self.N[np.ix_(others, others)]

    def exchange(self, i: int, j: int) -> None:
        """Put candidate j in the place of the i-th chosen column."""
        self._vacate(i)
        self.chosen = self.chosen.copy()
        self.chosen[i] = j
        self._fill(i, j)

    def _fill(self, i: int, j: int) -> None:
        """Put candidate j in the vacant place i, whose rows are zero."""
        (G,), (H,) = self.problem.rows(np.array([j]))
        S = self.chosen
        r = G - G[S] @ self.X  # Eᵀe
        h = H - H[S] @ self.X - G[S] @ self.Y  # EᵀFFᵀe
        x, g, f = self.X[:, j].copy(), r[j], h[j]
        x[i] = -1.0
        v = r / g
        self._pivot(+1, x, self.Y[:, j].copy(), v, (h - f * v) / g, g, f)

    def _vacate(self, i: int) -> None:
        """Undo the pivot that would have filled place i last."""
        g = 1 / self.M[i, i]
        x = -g * self.M[:, i]
        y = g * (self.N[:, i] + self.N[i, i] * x)
        self._pivot(-1, x, y, self.X[i].copy(), self.Y[i].copy(), g, self.N[i, i] * g * g)
        self.X[i] = self.Y[i] = self.M[i] = self.M[:, i] = self.N[i] = self.N[:, i] = 0.0

    def _pivot(self, sign: int, x: Array, y: Array, v: Array, w: Array, g: float, f: float) -> None:
        """Take a column in (+1) or out (−1): x, y, g and f are its entries when out, v and w its rows when in."""
        self.X = _plus_product(self.X, -sign * x[:, None], [v])
        self.Y = _plus_product(self.Y, -sign * np.array([y, x]).T, [v, w])
        self.g -= sign * g * v * v
        self.f -= sign * v * (2 * g * w + f * v)
        self.M += np.outer(sign / g * x, x)
        half = np.outer(sign / g * x, f / (2 * g) * x - y)
        self.N += half + half.T
        self.error2 -= sign * f / g


def _plus_product(Z: Array, U: Array, V: list[Array], factor: float = 1.0) -> Array:
    """factor·Z + UV, in Z's memory."""
    return dgemm(1.0, np.array(V).T, U.T, factor, Z.T, overwrite_c=True).T

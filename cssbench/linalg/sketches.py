"""Random embeddings, and the approximate factorizations that rest on them."""

from typing import Any

import numpy as np
import scipy.linalg as la
import scipy.sparse as sp

from cssbench.linalg.basics import EPS, Array, Indices, Rng, blocks, column_norms2, svd
from cssbench.linalg.matrix import Matrix


def signs(size: int, rng: Rng) -> Array:
    """Independent ±1."""
    return 2.0 * rng.integers(2, size=size, dtype=np.int8) - 1.0


def hadamard_transform(X: Array) -> Array:
    """HX for the unnormalised Walsh–Hadamard matrix H, in O(n log n) a column; n is a power of two.

    H is a Kronecker product of small Hadamard matrices, so each pass is one matrix product.
    """
    n, done = len(X), 1
    Y = X
    while done < n:
        radix = min(32, n // done)
        Y = la.hadamard(radix, dtype=float) @ Y.reshape(done, radix, -1)
        done *= radix
    return Y.reshape(X.shape)


def srht(parts: list[Any], c: int, rng: Rng) -> list[Array]:
    """√(N/c) RHD applied to each of the matrices, whose rows are padded with zeros to a power of two N."""
    n = parts[0].shape[0]
    padded = 1 << (n - 1).bit_length()
    D, rows = signs(n, rng)[:, None], rng.choice(padded, min(c, padded), replace=False)

    def transform(X: Any) -> Array:
        work = np.zeros((padded, X.shape[1]))
        np.multiply(D, X.toarray() if sp.issparse(X) else X, out=work[:n])
        return hadamard_transform(work)[rows] / np.sqrt(len(rows))

    return [np.hstack([transform(X[:, J]) for J in blocks(X.shape[1], padded, at_least=16)]) for X in parts]


def sparse_embedding(c: int, n: int, rng: Rng, nonzeros: int = 1) -> sp.csc_array:
    """A c × n matrix with ``nonzeros`` random signs in each column (Clarkson and Woodruff 2013)."""
    count = n * nonzeros
    entries, rows = signs(count, rng) / np.sqrt(nonzeros), rng.integers(c, size=count)
    return sp.csc_array((entries, rows, np.arange(0, count + 1, nonzeros)), shape=(c, n))


def abridged_embedding(c: int, n: int, rng: Rng, terms: int = 4) -> tuple[Indices, sp.csc_array]:
    """c sums, each of ``terms`` of the n rows with random signs: the rows that take part, and their coefficients.

    Its cost does not grow with n. Like a Hadamard transform that is cut short, it mixes only so many rows.
    """
    count = min(c * terms, n)
    G = sp.csc_array((signs(count, rng), np.arange(count) % c, np.arange(count + 1)), shape=(c, count))
    return rng.choice(n, count, replace=False), G


def as_dense(X: Any) -> Array:
    return X.toarray() if sp.issparse(X) else X


def structured_multiplier(n: int, r: int, rng: Rng) -> Array:
    """A sparse Hadamard-like n × r matrix plus a sum of two inverse bidiagonals.

    It stands in for the "Class 5" multiplier of Pan and Zhao, whose definition is not at hand:
    PD(r columns of H₈ ⊗ I) + the first r columns of E₁⁻¹ + E₂⁻¹, with E unit lower bidiagonal.
    The second term was added because the Laplace rows of Luan, Pan and Svadlenka's Table 5.1 needed it.
    """
    width = -(-n // 8)
    group, offset = np.divmod(rng.choice(8 * width, r, replace=False), width)
    B = np.zeros((8, width, r))
    B[:, offset, np.arange(r)] = la.hadamard(8)[:, group]
    B = (signs(n, rng)[:, None] * B.reshape(-1, r)[:n])[rng.permutation(n)]
    for _ in range(2):
        products = np.cumprod(signs(n, rng))
        B += np.tril(np.outer(products, products[:r]))
    return B


def range_basis(A: Matrix, B: Array, power: int = 0) -> Array:
    """The range finder: an orthonormal basis of (AAᵀ)^power AB (Halko, Martinsson and Tropp 2011)."""
    Q = np.linalg.qr(A.dot(B))[0]
    for _ in range(power):
        Q = np.linalg.qr(A.dot(A.tdot(Q)))[0]
    return Q


def approximate_top(A: Matrix, k: int, rng: Rng, power: int = 1) -> tuple[Array, Array]:
    """The k leading singular values and right vectors by a randomized SVD with ten extra columns."""
    Q = range_basis(A, rng.standard_normal((A.shape[1], min(k + 10, *A.shape))), power)
    V, sigma, _ = svd(A.tdot(Q))
    rank = min(k, int(np.sum(sigma > A.cutoff * sigma[0])))
    return sigma[:rank], V[:, :rank]


def row_leverage(X: Any, R: Array, rng: Rng | None = None) -> Array:
    """The squared row norms of XR⁺: X's leverage scores, if R is a triangular factor of X or a sketch of it.

    With ``rng``, R⁺ is first compressed by a thin Gaussian matrix (Drineas et al. 2012).
    """
    n, d = X.shape
    lengths = np.sqrt(column_norms2(R))
    lengths[lengths == 0] = 1.0
    _, sigma, Vt = svd(R / lengths)
    kept = sigma > max(n, d) * EPS * sigma[0]
    T = Vt[kept].T / sigma[kept] / lengths[:, None]
    thin = int(2 * np.log(n)) + 4
    if rng is not None and thin < T.shape[1]:
        T = T @ rng.standard_normal((T.shape[1], thin)) / np.sqrt(thin)
    X = X.tocsr() if sp.issparse(X) else X
    return np.concatenate([column_norms2((X[I] @ T).T) for I in blocks(n, d)])

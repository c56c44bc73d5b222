"""Slow, plain references and awkward matrices. Nothing here calls cssbench."""

import itertools

import numpy as np
import scipy.linalg as la

EPS = np.finfo(float).eps
NORMS = ["spectral", "frobenius"]


def size(A, norm):
    return np.linalg.norm(A, 2 if norm == "spectral" else "fro")


def unit_columns(A, J):
    C = A[:, list(J)]
    C = C[:, np.abs(C).max(axis=0) > 0]
    return C / np.linalg.norm(C, axis=0)


def basis(A, J):
    """An orthonormal basis of the columns J by Householder QR, and their condition number."""
    C = unit_columns(A, J)
    if not C.size:
        return C, 1.0
    Q, R, _ = la.qr(C, mode="economic", pivoting=True)
    rank = int(np.sum(np.abs(R.diagonal()) > max(*A.shape, 16) * EPS))
    return Q[:, :rank], np.linalg.cond(R[:rank, :rank])


def residual(A, J):
    Q = basis(A, J)[0]
    return A - Q @ (Q.T @ A)


def error(A, J, norm="frobenius"):
    return size(residual(A, J), norm)


def truncated(A, k):
    U, sigma, Vt = np.linalg.svd(A, full_matrices=False)
    return (U[:, :k] * sigma[:k]) @ Vt[:k]


def best_error(A, k, norm="frobenius"):
    tail = la.svdvals(A)[k:]
    return tail.max(initial=0.0) if norm == "spectral" else np.linalg.norm(tail)


def right_vectors(A, k):
    return np.linalg.svd(A, full_matrices=False)[2][:k].T


def leverage(A, k):
    return np.sum(right_vectors(A, k) ** 2, axis=1)


def least_error(A, k):
    return min(error(A, J) for J in itertools.combinations(range(A.shape[1]), k))


def with_spectrum(m, n, sigma, rng):
    U, V = (np.linalg.qr(rng.standard_normal((rows, len(sigma))))[0] for rows in (m, n))
    return (U * sigma) @ V.T


def gaussian(m, n, seed=0):
    return np.random.default_rng(seed).standard_normal((m, n))


def graded(m, n, orders, seed=0):
    return with_spectrum(m, n, np.logspace(0, -orders, min(m, n)), np.random.default_rng(seed))


KINDS = ["gaussian", "spectrum", "columns", "rows", "clustered", "low-rank", "repeated", "sparse", "integer"]


def awkward(kind, m, n, rng):
    A, short = rng.standard_normal((m, n)), min(m, n)
    if kind == "spectrum":
        return with_spectrum(m, n, np.logspace(0, -rng.uniform(1, 16), short), rng)
    if kind == "columns":
        return A * 10 ** rng.uniform(-8, 8, n)
    if kind == "rows":
        return A * 10 ** rng.uniform(-8, 8, (m, 1))
    if kind == "clustered":
        levels = rng.choice([1.0, 0.5, 1e-3], short)
        return with_spectrum(m, n, levels * (1 + 10 ** rng.uniform(-14, -3) * rng.random(short)), rng)
    if kind == "low-rank":
        rank = rng.integers(1, short + 1)
        return A[:, :rank] @ rng.standard_normal((rank, n))
    if kind == "repeated":
        return A[:, rng.integers(max(n // 2, 1), size=n)] * rng.choice([0, 1, -2, 0.5], n)
    if kind == "sparse":
        return A * (rng.random((m, n)) < 0.2)
    return rng.integers(-1, 2, (m, n)).astype(float) if kind == "integer" else A

"""100 Nyström landmarks of 100,000 clustered points, against as many steps of randomly pivoted Cholesky."""

import resource
import time

import numpy as np
from harness import finish, target
from scipy.spatial.distance import cdist

import cssbench

N, K = 100_000, 100
rng = np.random.default_rng(0)
centres, shares = 3 * rng.standard_normal((50, 10)), rng.dirichlet(np.ones(50))
X = centres[rng.choice(50, N, p=shares)] + rng.standard_normal((N, 10))


def gaussian(U, V):
    return np.exp(-cdist(U, V, "sqeuclidean") / 50)


def trace_error(J):
    rows = gaussian(X[J], X)
    return N - np.sum(np.linalg.solve(np.linalg.cholesky(rows[:, J]), rows) ** 2)


def pivoted_cholesky():
    """Its trace error. It evaluates the diagonal and K rows."""
    F, left = np.zeros((K, N)), np.ones(N)
    for i in range(K):
        j = rng.choice(N, p=left / left.sum())
        row = gaussian(X[[j]], X)[0] - F[:i, j] @ F[:i]
        F[i] = row / np.sqrt(row[j])
        left = np.maximum(left - F[i] ** 2, 0)
    return left.sum()


start, kernel = time.perf_counter(), cssbench.Kernel(X, gaussian)
found = cssbench.select(kernel, K, rng=0)
print(f"       {found.captured:.1%} of the trace in {time.perf_counter() - start:.0f} s")
target("peak MB", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6, at_most=2000)
target("kernel evaluations over its", kernel.evaluations / ((K + 1) * N), at_most=5)
theirs = np.mean([pivoted_cholesky() for _ in range(3)])
target("trace error over its mean in three runs", trace_error(found.indices) / theirs, at_most=0.9)
finish()

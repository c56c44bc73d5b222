"""Truncated pivoted QR against SciPy's whole factorization and its interpolative decomposition, on one thread."""

import numpy as np
import scipy.linalg as la
from harness import finish, seconds, target
from scipy.linalg.interpolative import interp_decomp
from threadpoolctl import threadpool_limits

import cssbench

with threadpool_limits(1):
    for m, n, k in [(2000, 2000, 20), (1000, 10000, 50)]:
        A = np.random.default_rng(0).standard_normal((m, n))
        assert np.array_equal(cssbench.select(A, k, "pivoted-qr").indices, la.qr(A, mode="r", pivoting=True)[1][:k])
        ours = seconds(lambda: cssbench.select(A, k, "pivoted-qr"), 5)
        case = f"{m} x {n}, k = {k}: times faster than"
        target(
            f"{case} scipy.linalg.qr", seconds(lambda: la.qr(A, mode="economic", pivoting=True), 1) / ours, at_least=10
        )
        target(f"{case} interp_decomp", seconds(lambda: interp_decomp(A, k, rand=False), 2) / ours, at_least=4)
finish()

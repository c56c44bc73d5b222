"""CUR with uniform scores on a matrix that exists only as a function: entries read, error, time and memory."""

import inspect

import numpy as np
from harness import finish, peak_megabytes, seconds, target
from threadpoolctl import threadpool_limits

import cssbench


def kernel(n):
    """Rank 10, plus a perturbation of high rank and size 1e-8."""
    import numpy as np

    left, right = np.random.default_rng(0).standard_normal((2, n, 10))
    return lambda i, j: np.einsum("...r,...r->...", left[i], right[j]) + 1e-8 * np.sin(100 * left[i, 0] * right[j, 0])


def decompose(n):
    return cssbench.cur(kernel(n), k=10, c=40, r=80, scores="uniform", shape=(n, n), rng=0)


N = 200_000
with threadpool_limits(1):
    entry, asked = kernel(N), []

    def counting(i, j):
        asked.append(np.broadcast(i, j).size)
        return entry(i, j)

    found = cssbench.cur(counting, k=10, c=40, r=80, scores="uniform", shape=(N, N), rng=0)
    target("per cent of the entries that the function was asked for", 100 * sum(asked) / N**2, at_most=0.2)
    rng = np.random.default_rng(1)
    i, j = (rng.choice(np.setdiff1d(np.arange(N), read), 100_000) for read in (found.rows, found.columns))
    error = np.linalg.norm(found.entries(i, j) - entry(i, j)) / np.linalg.norm(entry(i, j))
    target("relative error on 100,000 entries that it did not read", error, at_most=1e-7)
    times = [seconds(lambda: decompose(n), 2) for n in (N // 8, N // 4, N // 2, N)]
    target("exponent of n in the time", np.polyfit(np.log([1, 2, 4, 8]), np.log(times), 1)[0], at_most=1.2)
code = "import cssbench\n" + inspect.getsource(kernel) + inspect.getsource(decompose) + f"decompose({N})"
target("peak memory in MB", peak_megabytes(code), at_most=2000)
finish()

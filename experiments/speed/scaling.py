"""How auto scales: a large sparse matrix, and ten times the columns of a dense one."""

import tracemalloc

import numpy as np
from harness import finish, peak_megabytes, seconds, target
from threadpoolctl import threadpool_limits

import cssbench

SPARSE = """
import time, numpy as np, scipy.sparse as sp, cssbench
rng = np.random.default_rng(0)
rows, columns = ((size * rng.random(5_000_000) ** {skew}).astype(np.int32) for size in (20_000, 200_000))
A = sp.csr_array((rng.standard_normal(5_000_000), (rows, columns)), shape=(20_000, 200_000))
start = time.perf_counter()
found = cssbench.select(A, 20)
print(f"       {{time.perf_counter() - start:.1f}} s: {{found.note}}", file=__import__("sys").stderr)
"""

for name, skew in [("even", 1), ("skewed", 3)]:
    target(f"sparse 20,000 x 200,000, {name}: peak MB", peak_megabytes(SPARSE.format(skew=skew)), at_most=2000)

with threadpool_limits(1):
    costs = []
    for n in (5_000, 50_000):
        A = cssbench.generate("power-law", m=500, n=n, rng=0)
        time = seconds(lambda: cssbench.select(A, 20), 2)
        tracemalloc.start()
        cssbench.select(A, 20)
        costs.append([time, A.nbytes + tracemalloc.get_traced_memory()[1]])
        tracemalloc.stop()
    for what, growth in zip(("time", "memory"), np.divide(costs[1], costs[0]), strict=True):
        target(f"exponent of n in the {what}, from 500 x 5,000 to 500 x 50,000", np.log10(growth), at_most=1.2)
finish()

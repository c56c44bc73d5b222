"""Sampled least squares against the exact solvers at 2²⁰ x 100, on one thread."""

import numpy as np
from harness import finish, seconds, target
from threadpoolctl import threadpool_limits

import cssbench

with threadpool_limits(1):
    X = cssbench.generate("t3", m=2**20, n=100, samples="rows", rng=0)
    y = X @ np.ones(100) + 3 * np.random.default_rng(0).standard_normal(len(X))
    least = []
    exact = seconds(lambda: least.append(np.linalg.lstsq(X, y, rcond=None)[1][0]), 1)
    cases = [
        ("normal-equations", {}),
        ("uniform", {}),
        ("srht", {}),
        ("leverage", {}),
        ("leverage", {"scores": "approximate"}),
    ]
    for method, options in [*cases, ("sparse-embedding", {})]:
        size, fits = None if method == "normal-equations" else 4000, []
        gain = exact / seconds(lambda: fits.append(cssbench.lstsq(X, y, size, method, rng=0, **options)), 2)
        ratio = fits[0].residual_norm ** 2 / least[0]
        print(f"       {method} {options or ''}: {gain:.3g} times faster than lstsq, squared residual {ratio:.3f}")
    target("sparse embedding, times faster than numpy.linalg.lstsq", gain, at_least=25)
    target("its squared residual over the least", ratio, at_most=1.05)
finish()

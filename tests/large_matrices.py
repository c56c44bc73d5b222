"""Matrices that try the paths for more than 300 rows and columns."""

import numpy as np
import textbook as tb

import cssbench

MATRICES = {
    "a large mean": lambda m, n: cssbench.generate("ga", m=m, n=n, rng=0),
    "heavy tails": lambda m, n: cssbench.generate("t3", m=m, n=n, rng=0),
    "heavier tails": lambda m, n: cssbench.generate("t1", m=m, n=n, rng=0),
    "graded spectrum": lambda m, n: tb.graded(m, n, 6),
    "graded columns": lambda m, n: tb.gaussian(m, n) * np.logspace(0, -12, n),
    "graded rows": lambda m, n: tb.gaussian(m, n) * np.logspace(0, -6, m)[:, None],
    "clustered": lambda m, n: tb.with_spectrum(m, n, np.repeat([3, 2, 1, 0.1], 80), np.random.default_rng(0)),
    "rank 60": lambda m, n: tb.gaussian(m, 60) @ tb.gaussian(60, n, 1),
    "repeated columns": lambda m, n: np.tile(tb.gaussian(m, n // 2), 2),
}

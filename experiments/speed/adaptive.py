"""Five adaptive rounds against the textbook version, which forms each residual and its SVD; on one thread."""

import numpy as np
from harness import finish, seconds, target
from threadpoolctl import threadpool_limits

import cssbench


def textbook(A, k, c, rounds, rng):
    chosen, E = [], A
    for done in range(1, rounds + 1):
        Vt = np.linalg.svd(E, full_matrices=False)[2][:k]
        chosen.extend(rng.choice(A.shape[1], c, p=np.sum(Vt**2, axis=0) / k))
        if done < rounds:
            Q = np.linalg.qr(A[:, np.unique(chosen)])[0]
            U, sigma, Wt = np.linalg.svd(Q.T @ A, full_matrices=False)
            E = A - (Q @ U[:, : done * k] * sigma[: done * k]) @ Wt[: done * k]
    return chosen


with threadpool_limits(1):
    A = cssbench.generate("power-law", m=1000, n=10000, rng=0)
    slow = seconds(lambda: textbook(A, 5, 10, 5, np.random.default_rng(0)), 1)
    for method in ("ADP-LVG", "ADP-Nopt"):
        ours = seconds(lambda: cssbench.select(A, 5, method, c=10, rounds=5, rng=0))
        target(f"{method}, 1000 x 10000: times faster than the textbook ADP-LVG", slow / ours, at_least=10)
finish()

"""auto with effort=100 against the best known sets, and at k = 100 on hapmap3 against greedy, on one thread.

The small matrices are those of ``optimal.py``, which says where they come from.
"""

import json
import sys
from pathlib import Path

import numpy as np
import scipy.linalg as la
from harness import finish, public_matrix, seconds, target
from optimal import matrices
from threadpoolctl import threadpool_limits

import cssbench
from cssbench.data import Absent, members

KNOWN = json.loads(Path(__file__).with_name("best_known.json").read_text())


def error(X, J):
    """By a dense QR factorization, and not by our evaluator."""
    Q = la.qr(X[:, J], mode="economic")[0]
    return la.norm(X - Q @ (Q.T @ X))


def excesses(cases, matrix):
    """For each case, the share by which the error with effort=100 exceeds that of the best known columns."""
    for case, known in cases.items():
        name, k = case.split("/")
        X = matrix(name)
        J = cssbench.select(X, int(k), effort=100).indices
        excess = error(X, J) / error(X, known["columns"]) - 1
        if abs(excess) > 5e-9:
            print(f"       {case}: {excess:+.4%}", *[f"a record: {sorted(J.tolist())}"] * bool(excess < 0), flush=True)
        yield excess


def genotypes():
    X = cssbench.load(members("hapmap3")[0].path, missing="mean").values.astype(float)  # with every chromosome
    X -= X.mean(axis=0)
    picks, tail = {}, np.sqrt(la.eigvalsh(X @ X.T)[:-100].sum())
    times = {
        name: seconds(lambda name=name: picks.update({name: cssbench.select(X, 100, name).indices}), 2)
        for name in ("greedy", "auto")
    }
    ratios = {name: error(X, J) / tail for name, J in picks.items()}
    print(
        f"       hapmap3, {X.shape}:", ", ".join(f"{name} {ratios[name]:.6f} in {times[name]:.1f} s" for name in picks)
    )
    target("hapmap3, k = 100: auto's Frobenius ratio over 1.03555, less 1", ratios["auto"] / 1.03555 - 1, at_most=0)
    target("hapmap3, k = 100: auto's time over greedy's", times["auto"] / times["greedy"], at_most=3)


def main():
    large = excesses(KNOWN["frobenius_ratio"], public_matrix)
    target("of ten scikit-feature cases, within 0.1% of the best known", sum(x <= 1e-3 for x in large), at_least=9)
    small = excesses(KNOWN["squared_error"], matrices().get)
    target("of 36 small cases, at or below the best known", sum(x <= 5e-9 for x in small), at_least=36)
    genotypes()


if __name__ == "__main__":
    try:
        with threadpool_limits(1):
            main()
    except Absent as absent:
        sys.exit(str(absent))
    finish()

"""auto and greedy against other packages on the five scikit-feature matrices, on one thread (extra ``peers``)."""

import json
import sys
from pathlib import Path

import numpy as np
import pysensors
import scipy.linalg as la
import teneva
from harness import finish, seconds, target
from scipy.linalg.interpolative import interp_decomp
from scipy.stats import gmean
from skmatter.feature_selection import CUR
from threadpoolctl import threadpool_limits

import cssbench
from cssbench.data import Absent, members


def sensors(X, k):
    basis = pysensors.basis.SVD(n_basis_modes=k, algorithm="arpack", random_state=0)
    return pysensors.SSPOR(basis=basis, n_sensors=k).fit(X, quiet=True, seed=0).get_selected_sensors()


PEERS = {
    "SciPy QR": lambda X, k: la.qr(X, mode="r", pivoting=True)[1][:k],
    "SciPy ID": lambda X, k: interp_decomp(X, k, rand=False)[0][:k],
    "skmatter CUR": lambda X, k: CUR(n_to_select=k).fit(X).selected_idx_,
    "PySensors": sensors,
    "teneva maxvol": lambda X, k: teneva.maxvol(la.svd(X, full_matrices=False)[2][:k].T)[0],
}
OURS = {name: lambda X, k, name=name: cssbench.select(X, k, name).indices for name in ("greedy", "auto")}


def measure(X, k):
    """Each method's Frobenius ratio, by dense least squares and not by our evaluator, and its seconds."""
    tail, found = la.norm(la.svdvals(X)[k:]), {}
    for name, method in (PEERS | OURS).items():
        picks = []
        time = seconds(lambda: picks.append(method(X, k)), 1 if X.size > 10**6 else 3)
        C = X[:, picks[0]]
        found[name] = la.norm(X - C @ la.lstsq(C, X)[0]) / tail, time
    return found


def main():
    cases, known = [], []
    reference = json.loads(Path(__file__).with_name("best_known.json").read_text())["frobenius_ratio"]
    print(f"| matrix | k | {' | '.join(PEERS | OURS)} |\n|{'---|' * (2 + len(PEERS | OURS))}")
    for name in ("colon", "lung_small", "orl", "coil20", "basehock"):
        (member,) = members(name)
        X = np.ascontiguousarray(cssbench.load(member.path, **member.options).values, dtype=float)
        for k in (10, 30):
            cases.append(found := measure(X, k))
            known.append(reference[f"{name}/{k}"])
            print(
                f"| {name} | {k} | "
                + " | ".join(f"{ratio:.4f} ({time:.2g} s)" for ratio, time in found.values())
                + " |"
            )
    wins = sum(case["auto"][0] < min(case[peer][0] for peer in PEERS) for case in cases)
    target("cases in which auto has a lower error than every peer", wins, at_least=10)
    times = [case["auto"][1] / case["skmatter CUR"][1] for case in cases]
    target("auto's time over skmatter's, geometric mean", gmean(times), at_most=0.3)
    target("auto's time over skmatter's, at worst", max(times), at_most=1)
    ours = np.array([case["auto"][0] for case in cases])
    released, best = (np.array([case[key] for case in known]) for key in ("released", "best"))
    closed = np.sum(released - ours) / np.sum(released - best)
    target("share of the distance from release 0.1.0 to the best known sets that auto closes", closed, at_least=0.5)
    target("auto's error above that of release 0.1.0, at worst, in %", 100 * np.max(ours / released - 1), at_most=0.05)
    target(
        "greedy, times faster than skmatter", gmean([c["skmatter CUR"][1] / c["greedy"][1] for c in cases]), at_least=3
    )


if __name__ == "__main__":
    try:
        with threadpool_limits(1):
            main()
    except Absent as error:
        sys.exit(str(error))
    finish()

"""The spectral search on three scikit-feature matrices, against a prototype's errors and the time of auto."""

import sys

import scipy.linalg as la
from harness import finish, public_matrix, seconds, target
from threadpoolctl import threadpool_limits

import cssbench
from cssbench.data import Absent

#: The spectral ratios that bisection over single exchanges reached, with the whole spectrum.
PROTOTYPE = {"colon": {10: 1.291, 30: 1.206}, "lung_small": {10: 1.294, 30: 1.251}, "orl": {10: 1.190, 30: 1.412}}


def main():
    errors, times = [], []
    for name, goals in PROTOTYPE.items():
        X = public_matrix(name)
        for k, goal in goals.items():
            C = X[:, cssbench.select(X, k, norm="spectral").indices]
            ratio = la.norm(X - C @ la.lstsq(C, X)[0], 2) / la.svdvals(X)[k]
            errors.append(ratio / goal)
            times.append(
                seconds(lambda: cssbench.select(X, k, norm="spectral")) / seconds(lambda: cssbench.select(X, k))
            )
            print(f"       {name}, k = {k}: {ratio:.3f} against {goal:.3f}, in {times[-1]:.1f} times auto's time")
    target("the spectral ratio over the prototype's, at worst", max(errors), at_most=1.01)
    target("the time over auto's, at worst", max(times), at_most=10)


if __name__ == "__main__":
    try:
        with threadpool_limits(1):
            main()
    except Absent as error:
        sys.exit(str(error))
    finish()

"""A budget against PySensors' cost-constrained QR, at equal total cost (extra ``peers``)."""

import sys

import numpy as np
import pysensors
import scipy.linalg as la
from harness import finish, public_matrix, target

import cssbench
from cssbench.data import Absent

K = 20


def error(X, J):
    return la.norm(X - X[:, J] @ la.lstsq(X[:, J], X)[0]) / la.norm(X)


def sensors(X, costs):
    """Its costs are subtracted from the norms of a basis's rows, so their weight sets how much it spends."""
    basis = pysensors.basis.SVD(n_basis_modes=K, algorithm="arpack", random_state=0)
    model = pysensors.SSPOR(basis=basis, optimizer=pysensors.optimizers.CCQR(sensor_costs=costs), n_sensors=K)
    return model.fit(X, quiet=True, seed=0).get_selected_sensors()


def main():
    ratios = []
    for name in ("orl", "coil20"):
        X = public_matrix(name)
        rows, columns = np.divmod(np.arange(1024), 32)
        prices = {
            "random": np.random.default_rng(0).uniform(1, 10, 1024),
            "central": 1 + 9 * np.exp(-((rows - 15.5) ** 2 + (columns - 15.5) ** 2) / 128),
        }
        for kind, costs in prices.items():
            for weight in (0.003, 0.03):
                theirs = sensors(X, weight * costs)
                budget = costs[theirs].sum()
                ours = cssbench.select(X, K, costs=costs, max_cost=budget).indices  # and no more sensors either
                assert costs[ours].sum() <= budget * (1 + 1e-9)
                ratios.append(error(X, ours) / error(X, theirs))
                print(f"       {name}, {kind} costs, budget {budget:.0f}: {ratios[-1]:.3f} of its error")
    target("our error over PySensors', at worst", max(ratios), at_most=0.999)


if __name__ == "__main__":
    try:
        main()
    except Absent as absent:
        sys.exit(str(absent))
    finish()

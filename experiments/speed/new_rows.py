"""The share of unseen rows that 20 columns rebuild, what validate says of it, and what that costs (extra ``peers``)."""

import sys

import numpy as np
import pysensors
from harness import finish, public_matrix, seconds, target
from skmatter.feature_selection import CUR
from threadpoolctl import threadpool_limits

import cssbench
from cssbench.data import Absent

K = 20


def share(train, new, J):
    """By least squares on the centred training rows."""
    A, B = train - train.mean(axis=0), new - train.mean(axis=0)
    return 1 - np.sum((B - B[:, J] @ np.linalg.lstsq(A[:, J], A, rcond=None)[0]) ** 2) / np.sum(B**2)


def one_split(X, seed, validated):
    new, train = np.split(np.random.default_rng(seed).permutation(X), [len(X) // 5])
    A, found = train - train.mean(axis=0), cssbench.select(train, K, center=True, ridge="auto", rng=seed)
    basis = pysensors.basis.SVD(n_basis_modes=K, algorithm="arpack", random_state=0)
    sensors = pysensors.SSPOR(basis=basis, n_sensors=K).fit(A, quiet=True, seed=0).get_selected_sensors()
    missed = np.sum((new - found.rebuild(new[:, found.indices])) ** 2) / np.sum((new - train.mean(axis=0)) ** 2)
    return {
        "rows given": share(train, train, found.indices),
        "skmatter CUR": share(train, new, CUR(n_to_select=K).fit(A).selected_idx_),
        "PySensors": share(train, new, sensors),
        "auto": share(train, new, found.indices),
        "auto, ridge": 1 - missed,
        "validate": cssbench.validate(train, K, center=True, ridge="auto", rng=seed).captured if validated else np.nan,
    }


def main():
    means = {}
    for name, splits in {"colon": 10, "lung_small": 10, "orl": 3, "coil20": 3}.items():
        X = public_matrix(name)
        runs = [one_split(X, seed, validated=splits == 10) for seed in range(splits)]
        means[name] = {key: np.mean([run[key] for run in runs]) for key in runs[0]}
        print(f"       {name}: " + ", ".join(f"{key} {mean:.3f}" for key, mean in means[name].items() if mean == mean))
    for name, own in means.items():
        few_rows = name in ("colon", "lung_small")
        target(f"{name}: the ridge's gain", own["auto, ridge"] - own["auto"], at_least=0.15 if few_rows else -0.005)
        if few_rows:
            target(f"{name}: validate's distance", abs(own["validate"] - own["auto, ridge"]), at_most=0.05)
    costs = [
        seconds(lambda: cssbench.validate(X, K, folds=5, center=True, ridge=0.3, rng=0))
        / seconds(lambda: cssbench.select(X, K, center=True, ridge=0.3))
        for X in map(public_matrix, means)
    ]
    target("five folds over one selection, at worst", max(costs), at_most=6)


if __name__ == "__main__":
    try:
        with threadpool_limits(1):
            main()
    except Absent as absent:
        sys.exit(str(absent))
    finish()

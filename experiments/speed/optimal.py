"""optimal on nine known optima, and against plain enumeration with the last pair in closed form, on one thread.

Beside Sonar it reads three files from ``small/`` in the data folder:

- BFI228.csv: Sood and Hastie's survey, ``data/BFI228.csv`` of github.com/AnavSood/CSS;
- farm.csv: the data set ``farm`` of the R package subselect, with a header and without row names;
- spectf.csv: both parts of UCI's SPECTF Heart, 267 x 45, with the label last and without a header.
"""

import sys

import numpy as np
from harness import finish, seconds, target
from scipy.stats import gmean
from threadpoolctl import threadpool_limits

import cssbench
from cssbench.data import Absent, data_folder, members

#: Squared errors, each proven by another program: enumeration, R's subselect, or branching on the columns left out.
OPTIMA = {
    ("sonar", 5): 6720.959,
    ("sonar", 6): 6091.05602,
    ("bfi", 5): 6511.16439,
    ("bfi25", 8): 2435.60056,
    ("farm", 4): 3780.7137,
    ("spectf", 5): 511865.698,
    ("bfi25", 12): 1657.71937,
    ("bfi", 30): 1347.09586,
    ("sonar-unit", 50): 0.25301621,
}


def matrices():
    folder = data_folder() / "small"
    (member,) = members("sonar")
    sonar = cssbench.load(member.path, **member.options).values
    bfi = np.loadtxt(folder / "BFI228.csv", delimiter=",", skiprows=1, usecols=range(1, 45))
    farm = np.loadtxt(folder / "farm.csv", delimiter=",", skiprows=1)
    raw = {"sonar": sonar, "bfi": bfi, "bfi25": bfi[:, :25], "farm": farm}
    ranged = 2 * (sonar - sonar.min(axis=0)) / np.ptp(sonar, axis=0) - 1
    return {name: (X - X.mean(axis=0)) / X.std(axis=0) for name, X in raw.items()} | {
        "spectf": np.loadtxt(folder / "spectf.csv", delimiter=","),
        "sonar-unit": ranged / np.linalg.norm(ranged, axis=0),
    }


def most_gain(R, F, k):
    """The most that k columns gain, given their residual Gram matrices. Each step updates only the later columns."""
    g, f = R.diagonal(), F.diagonal()
    if k == 2:
        cross, det = np.outer(f, g), np.outer(g, g) - R * R
        np.fill_diagonal(det, 1.0)
        return ((cross + cross.T - 2 * F * R) / det).max()
    best = 0.0
    for j in range(len(g) - k + 1):
        v = R[j, j + 1 :] / g[j]
        half = np.outer(v, F[j, j + 1 :] - f[j] / 2 * v)
        rest = most_gain(R[j + 1 :, j + 1 :] - np.outer(v, R[j, j + 1 :]), F[j + 1 :, j + 1 :] - half - half.T, k - 1)
        best = max(best, f[j] / g[j] + rest)
    return best


def plain(A, k):
    G = A.T @ A
    return np.trace(G) - most_gain(G, G @ G, k)


def measure(A, k, least):
    """Whether optimal proves the optimum, by dense least squares and not by our evaluator; and both sides' seconds."""
    found, errors = [], []
    ours = seconds(lambda: found.append(cssbench.select(A, k, "optimal")))
    C = A[:, found[0].indices]
    squares = [np.sum((A - C @ np.linalg.lstsq(C, A)[0]) ** 2), found[0].lower_bound ** 2]
    theirs = seconds(lambda: errors.append(plain(A, k)), 1 if ours > 0.2 else 2) if k <= 8 else None
    assert np.allclose(errors, least, rtol=1e-7)
    return found[0].note.startswith("proven") and np.allclose(squares, least, rtol=2e-8, atol=0), ours, theirs


def main(data):
    cases = []
    print("| matrix | k | optimal | plain enumeration |\n|---|---|---|---|")
    for (name, k), least in OPTIMA.items():
        cases.append(case := measure(data[name], k, least))
        print(f"| {name} | {k} | " + " | ".join(f"{time:.2g} s" if time else "" for time in case[1:]) + " |")
    target("optima proven within the default budget", sum(proven for proven, _, _ in cases), at_least=len(OPTIMA))
    ratios = [theirs / ours for _, ours, theirs in cases if theirs]
    target("k <= 8, times faster than plain enumeration (geometric mean)", gmean(ratios), at_least=5)


if __name__ == "__main__":
    try:
        data = matrices()
    except (Absent, FileNotFoundError) as error:
        sys.exit(str(error))
    with threadpool_limits(1):
        main(data)
    finish()

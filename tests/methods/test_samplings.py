"""Random selectors and the dual set against their theorems and plain implementations."""

import itertools
import tracemalloc
from collections import Counter

import numpy as np
import pytest
import scipy.sparse as sp
import textbook as tb
from scipy import optimize, stats

from cssbench import Evaluator, InputError, generate, select, selector
from cssbench.linalg import barrier
from cssbench.linalg.checks import as_matrix
from cssbench.methods.selectors import choose

K = 3
HEAVY = generate("t1", m=15, n=25, rng=0)
SCORES = tb.leverage(HEAVY, K)


def distribution(method, **options):
    """The sampling distribution, scaled to sum to k."""
    return K * choose(as_matrix(HEAVY), K, selector[method], np.random.default_rng(0), options).probabilities


def test_distributions_follow_their_formulas():
    weights = {"uniform": np.ones(25), "leverage": SCORES, "sqrt-leverage": SCORES**0.5, "norm": (HEAVY**2).sum(0)}
    for method, w in weights.items():
        np.testing.assert_allclose(distribution(method), K * w / w.sum(), rtol=1e-8)
    np.testing.assert_allclose(distribution("mixed", weight=0.3), 0.3 * SCORES + 0.7 * K / 25, rtol=1e-8)
    np.testing.assert_allclose(distribution("optimized", gamma=1), distribution("leverage"), rtol=1e-12)
    np.testing.assert_allclose(distribution("optimized", gamma=np.inf), distribution("sqrt-leverage"), rtol=1e-12)


def test_square_roots_minimise_q_and_leverage_minimises_c():
    others = K * np.random.default_rng(0).dirichlet(np.ones(25), 300)
    for power, method, least in [(0.5, "sqrt-leverage", np.sqrt(SCORES).sum() / K), (1, "leverage", 1)]:
        best = distribution(method)
        assert np.max(SCORES**power / best) == pytest.approx(least)
        assert np.max(SCORES**power / np.vstack([others, 0.99 * best + 0.01 * others]), axis=1).min() > least


@pytest.mark.parametrize("gamma", [1.001, 1.2, 2, 50])
def test_optimized_solves_its_programme(gamma):
    # With u = 1/q it is linear: maximise u subject to s ≥ u√s*, s ≥ s*/γ and Σs = k.
    constraints = np.c_[-np.eye(25), np.sqrt(SCORES)], np.zeros(25), [[1] * 25 + [0]], [K]
    best = optimize.linprog([0] * 25 + [-1], *constraints, bounds=[(x / gamma, None) for x in [*SCORES, 0]])
    s = distribution("optimized", gamma=gamma)
    assert np.max(SCORES / s) <= gamma * (1 + 1e-8)
    assert np.max(np.sqrt(SCORES) / s) == pytest.approx(-1 / best.fun, rel=1e-6)


def pair_weight(method, A, i, j):
    if method in ("volume", "arp"):
        C = (A if method == "volume" else tb.right_vectors(A, 2).T)[:, [i, j]]
        return np.linalg.det(C.T @ C)
    p = np.sum(A**2, axis=0)

    def second(first):
        return np.sum(tb.residual(A, [first]) ** 2, axis=0) if method == "rp-qr" else p * (np.arange(5) != first)

    return sum(p[a] * second(a)[b] / second(a).sum() for a, b in [(i, j), (j, i)])


@pytest.mark.parametrize("method", ["volume", "arp", "rp-qr", "norm"])
def test_pairs_follow_the_exact_distribution(method):
    A, rng, runs = tb.gaussian(4, 5), np.random.default_rng(0), 2500
    shared, pairs = Evaluator(A), list(itertools.combinations(range(5), 2))
    counts = Counter(tuple(sorted(select(shared, 2, method, rng=rng).indices)) for _ in range(runs))
    weights = np.array([pair_weight(method, A, *pair) for pair in pairs])
    assert stats.chisquare([counts[pair] for pair in pairs], runs * weights / weights.sum()).pvalue > 1e-4


def test_a_sample_is_drawn_with_replacement():
    shared, rng = Evaluator(HEAVY), np.random.default_rng(0)
    sizes = [len(select(shared, K, "leverage", c=20, rng=rng).indices) for _ in range(500)]
    assert np.mean(sizes) == pytest.approx(np.sum(1 - (1 - SCORES / K) ** 20), abs=4 * stats.sem(sizes))


def plain_dual_set(V, r, rule, lengths, residuals=None):
    (n, k), last = V.shape, -1
    g, s = 1 - np.sqrt(k / r), np.zeros(n)
    for step in range(r):
        values, vectors = np.linalg.eigh(V.T @ (s[:, None] * V))
        L, P = step - np.sqrt(r * k), (V @ vectors) ** 2
        d = 1 / (values - L - 1)
        lo = P @ d**2 / (d.sum() - np.sum(1 / (values - L))) - P @ d
        if residuals is None:
            delta = (1 + np.sqrt(n / r)) / g
            U = delta * (step + np.sqrt(n * r))
            e = 1 / (U + delta - s)
            up = e**2 / (np.sum(1 / (U - s)) - e.sum()) + e
        else:
            up = residuals * g / residuals.sum()
        order = {"lowest": range(n), "margin": up - lo, "next": (np.arange(n) - last - 1) % n}
        order["norm"] = list(zip(s > 0, -lengths, strict=True))
        last = min(np.flatnonzero(up <= lo), key=order[rule].__getitem__)
        s[last] += 2 / (up[last] + lo[last])
    return s * g / r


@pytest.mark.parametrize("rule", ["lowest", "margin", "next", "norm"])
@pytest.mark.parametrize("norm", tb.NORMS)
@pytest.mark.parametrize("r", [5, 12, 90])
@pytest.mark.parametrize("shape", [(20, 40), (40, 30)])
def test_dual_set(rule, norm, r, shape):
    A, k, n = generate("t3", m=shape[0], n=shape[1], rng=0), 4, shape[1]
    V, lengths, g = tb.right_vectors(A, k), np.sum(A**2, axis=0), 1 - np.sqrt(k / r)
    rest = np.sum((A - tb.truncated(A, k)) ** 2, axis=0) if norm == "frobenius" else None
    upper = barrier.spectral_upper(n, k, r) if rest is None else barrier.frobenius_upper(rest, k, r)
    s = barrier.sparsify(V, r, upper, rule, lengths)[1]
    np.testing.assert_allclose(s, plain_dual_set(V, r, rule, lengths, rest), rtol=1e-7)
    assert np.linalg.eigvalsh(V.T @ (s[:, None] * V))[0] >= g**2
    assert s.max() <= (1 + np.sqrt(n / r)) ** 2 if rest is None else s @ rest <= rest.sum()
    J = select(A, k, "dual-set" if rest is None else "dual-set-frobenius", c=r, rule=rule).indices
    assert sorted(J) == list(np.flatnonzero(s))
    bound = 1 + (1 + np.sqrt(n / r)) / g if rest is None else np.sqrt(1 + g**-2)
    assert tb.error(A, J, norm) <= bound * tb.best_error(A, k, norm)


def test_near_optimal_extends_the_dual_set_and_meets_its_bound():
    A, k, c = generate("power-law", m=60, n=150, exponent=1, rng=0), 3, 20
    first, shared = select(A, k, "dual-set-frobenius", c=13).indices, Evaluator(A)
    samples = [select(shared, k, "near-optimal", c=c, rng=seed).indices for seed in range(20)]
    assert all(list(J[: len(first)]) == list(first) and len(first) < len(J) <= c for J in samples)
    assert np.mean([shared.ratio(J, k, rank=k) ** 2 for J in samples]) <= 1 + 2 * k / c


@pytest.mark.parametrize("base", ["norm", "leverage", "near-optimal"])
@pytest.mark.parametrize("residual", ["full", "truncated"])
@pytest.mark.parametrize(("m", "n", "orders"), [(40, 70, 2), (70, 40, 9), (210, 240, 3)])
def test_adaptive_matches_explicit_residuals(base, residual, m, n, orders):
    A, J, seed = tb.graded(m, n, orders), [], int(np.random.default_rng(5).integers(2**63))
    for done in range(4):
        projected = A - tb.residual(A, J)
        E = A - (projected if residual == "full" else tb.truncated(projected, 3 * done))
        J = list(dict.fromkeys([*J, *select(E, 3, base, c=6, rng=np.random.default_rng([seed, done])).indices]))
    for given in A, sp.csr_array(A):
        found = select(given, 3, "adaptive", c=6, rounds=4, base=base, residual=residual, avoid="this-round", rng=5)
        assert list(found.indices) == J


def test_adaptive_does_not_depend_on_earlier_runs():
    A = tb.graded(30, 50, 2)
    grid = {"k": [2, 3], "rounds": [3, 1], "base": ["norm", "leverage"], "residual": ["full", "truncated"]}
    grid |= {"first": [None, "uniform"], "c": [5, 6], "keep": [[], [7]]}
    shared = Evaluator(A)
    for values in itertools.product(*grid.values()):
        options = dict(zip(grid, values, strict=True), method="adaptive", rng=0)
        assert list(select(shared, **options).indices) == list(select(A, **options).indices)


@pytest.mark.parametrize("method", ["adaptive", "auto", "leverage", "pivoted-qr", "two-stage"])
def test_sparse_input_stays_sparse(method):
    A = sp.random_array((3000, 12_000), density=5e-4, rng=0, format="csc")
    tracemalloc.start()
    try:
        assert select(A, 3, method, rng=0).frobenius_ratio < 1.01
        assert tracemalloc.get_traced_memory()[1] < 8 * 3000 * 12_000 / 5
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("probabilities", ["leverage", "residual"])
def test_two_stage_samples_rescales_and_pivots(probabilities):
    A = tb.graded(30, 80, 3)
    p, rest = tb.leverage(A, 4) / 4, np.sum((A - tb.truncated(A, 4)) ** 2, axis=0)
    keep = np.minimum(1, 30 * (p if probabilities == "leverage" else (p + rest / rest.sum()) / 2))
    J = np.flatnonzero(np.random.default_rng(0).random(80) < keep)
    expected = J[select(tb.right_vectors(A, 4)[J].T / np.sqrt(keep[J]), 4, "qrxp").indices]
    found = select(A, 4, "two-stage", c=30, second="qrxp", probabilities=probabilities, rng=0)
    assert list(found.indices) == list(expected)


@pytest.mark.parametrize("norm", tb.NORMS)
def test_two_stage_keeps_the_best_repeat(norm):
    A, rng = tb.graded(30, 80, 3), np.random.default_rng(0)
    errors = [tb.error(A, select(A, 4, "two-stage", c=8, rng=rng).indices, norm) for _ in range(10)]
    best = select(A, 4, "two-stage", c=8, repeats=10, norm=norm, rng=0)
    assert tb.error(A, best.indices, norm) == pytest.approx(min(errors))


@pytest.mark.parametrize(("method", "c"), [("two-stage", 2), ("dual-set", 3), ("near-optimal", 4), ("uniform", 0)])
def test_too_small_a_sample_is_refused(method, c):
    with pytest.raises(InputError, match=r"\bc\b"):
        select(HEAVY, 3, method, c=c)

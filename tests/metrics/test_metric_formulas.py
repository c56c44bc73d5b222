"""Every metric against its formula."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg as la
import textbook as tb

from cssbench import cur, generate, selector
from cssbench.linalg.checks import as_matrix
from cssbench.methods.least_squares.solvers import best_of, solver
from cssbench.methods.selectors import choose
from cssbench.metrics import approximations, columns, regression

A, K = tb.graded(20, 30, 2), 3


def selected(method, B=A, k=K, **options):
    M, entry = as_matrix(B), selector[method]
    return columns.Selected(M, k, choose(M, k, entry, np.random.default_rng(0), options), entry, options)


def assert_metrics(registry, subject, expected):
    for name, value in expected.items():
        assert registry[name].function(subject) == (value and pytest.approx(value, rel=1e-8, abs=0)), name


@pytest.mark.parametrize("scale", [1, 1e100])
def test_errors_of_a_sample(scale):
    s = selected("uniform", scale * A, c=9)
    J = s.choice.indices
    E = tb.residual(A, J)
    expected = {"captured": 1 - np.sum(E**2) / np.sum(A**2), "distinct_columns": len(J)}
    for norm in tb.NORMS:
        best = tb.best_error(A, K, norm)
        expected[f"{norm}_error"], expected[f"{norm}_ratio"] = scale * tb.size(E, norm), tb.size(E, norm) / best
        expected[f"rank_k_{norm}_ratio"] = tb.size(A - tb.truncated(A - E, K), norm) / best
        expected[f"empty_{norm}_ratio"] = tb.size(A, norm) / best
    assert_metrics(columns.metric, s, expected)


def test_the_sampling_bound():
    scores = tb.leverage(A, K)
    c, q, log = 10 * scores.max(), 10 * np.sqrt(scores.max()), np.log(20 / 0.1)
    expected = {
        "c_s": c,
        "q_s": q,
        "sampling_bound": 1 + 3 * (np.sqrt(c * K * 18 * log / 900) + q * K * log / 900),
        "sampling_bound_probability": 0.9 - 2 * K * np.exp(-900 / (8 * K * c)),
    }
    assert_metrics(columns.metric, selected("uniform", c=900), expected)
    assert_metrics(columns.metric, selected("greedy"), dict.fromkeys([*expected, "spectral_bound", "adaptive_bound"]))


def test_scores_are_normalised_by_the_rank_when_k_exceeds_it():
    B = np.outer(np.arange(1.0, 6), np.ones(8))
    assert columns.c_s(selected("leverage", B, c=5)) == pytest.approx(1)
    assert approximations.coherence(approximations.Described(as_matrix(B), K)) == pytest.approx(1)


def test_proven_bounds():
    assert columns.spectral_bound(selected("strong-rrqr", f=2)) == pytest.approx(np.sqrt(1 + 4 * 3 * 27))
    assert columns.frobenius_bound(selected("osinsky")) == 2
    assert columns.spectral_bound(replace(selected("pivoted-qr"), A=as_matrix(np.ones((1, 2000))), k=2000)) == 1
    s = selected("swap", sweeps=2)
    assert columns.spectral_bound(replace(s, method=replace(s.method, bounds={"spectral": lambda k, n: k * n}))) == 90


def test_the_adaptive_bound():
    s, epsilon = selected("adaptive", c=8, rounds=3), 6 / 8
    one, two, three = (tb.best_error(A, t * K) ** 2 for t in (1, 2, 3))
    error = np.sum((A - tb.truncated(A - tb.residual(A, s.choice.indices), 3 * K)) ** 2)
    bound = (1 + epsilon) * three + epsilon * ((1 + epsilon) ** 2 * one + (1 + epsilon) * two)
    assert_metrics(columns.metric, s, {"adaptive_error": error / one, "adaptive_bound": bound / one})


@pytest.mark.parametrize("scale", [1e-5, 1e100])
def test_metrics_of_a_matrix(scale):
    sigma = la.svdvals(A)
    expected = {
        "singular_value": scale * sigma[K - 1],
        "relative_singular_value": sigma[K - 1] / sigma[0],
        "captured": np.sum(sigma[:K] ** 2) / np.sum(sigma**2),
        "numerical_rank": np.sum(scale * sigma > 1e-6),
        "coherence": 10 * tb.leverage(A, K).max(),
    }
    assert_metrics(approximations.matrix_metric, approximations.Described(as_matrix(scale * A), K), expected)


@pytest.mark.parametrize("scale", [1, 1e-150, 1e150])
def test_metrics_of_an_approximation(scale):
    Q, found = np.linalg.qr(A @ tb.gaussian(30, 5))[0], cur(scale * A, K, scores="uniform", rng=0)
    moved = np.abs(tb.leverage(A, K) - tb.leverage(Q.T @ A, K)).max() / K
    cases = [(Q, Q @ Q.T @ A, moved, 1), (found, found.C @ found.U @ found.R / scale, None, found.entries_read / 600)]
    for given, B, leverage_error, share in cases:
        expected = {f"{norm}_ratio": tb.size(A - B, norm) / tb.best_error(A, K, norm) for norm in tb.NORMS}
        expected |= {"relative_error": la.norm(A - B, 2), "leverage_error": leverage_error, "share_read": share}
        assert_metrics(approximations.metric, approximations.Approximated(as_matrix(scale * A), K, given), expected)


def regressed(method, c=40):
    rng = np.random.default_rng(0)
    X, truth = as_matrix(generate("t3", m=300, n=4, samples="rows", rng=rng)), np.arange(4.0)
    y = X.values @ truth + rng.standard_normal(300)
    runs = [best_of(X, y, lambda: solver[method](X, rng=rng, c=c), 1) for _ in range(5)]
    return regression.Regressed(X, truth, np.array([run.coef for run in runs]), y, runs[-1])


def test_metrics_of_a_regression():
    r = regressed("leverage")
    X, y, coef = r.X.values, r.y, r.last.coef
    exact, least, _, sigma = la.lstsq(X, y)
    distance, gamma = np.sum((exact - coef) ** 2), la.norm(X @ exact) / la.norm(y)
    trace, mu = np.trace(np.cov(r.solutions.T)), 300 / 4 * tb.leverage(X.T, 4).max()
    expected = {
        "excess": np.sum((y - X @ coef) ** 2) / least - 1,
        "coefficient_excess": distance * sigma[-1] ** 2 / least,
        "condition_excess": distance / (np.linalg.cond(X) ** 2 * (gamma**-2 - 1) * (exact @ exact)),
        "variance": trace,
        "half_log_variance": np.log(trace) / 2,
        "squared_bias": np.sum((r.solutions.mean(axis=0) - r.truth) ** 2),
        "coherence": mu,
        "uniform_sample_size": 4000 * mu * (np.log(4) + 7),
    }
    assert_metrics(regression.metric, r, expected)


@pytest.mark.parametrize("method", [entry.name for entry in solver if "c" in entry.options])
def test_wangs_lemma_holds_for_the_sketched_solution_only(method):
    for c in 2, 8, 200:
        r = regressed(method, c)
        assert regression.lemma_defect(r) < 1e-10
    assert regression.lemma_defect(replace(r, last=replace(r.last, coef=r.last.coef + 1))) > 1

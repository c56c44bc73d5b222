"""The metrics of the sampling matrix, against the theorems' own formulas with a dense Ω."""

import numpy as np
import pytest
import scipy.linalg as la
import textbook as tb

from cssbench import selector
from cssbench.linalg.checks import as_matrix
from cssbench.methods.selectors import choose
from cssbench.metrics import sampling_matrix
from cssbench.metrics.columns import Selected, metric

A, K = tb.graded(20, 30, 2), 3
NAMES = [entry.name for entry in metric if entry.function.__module__ == sampling_matrix.__name__]


def measured(method, B=A, seed=0, **options):
    M, entry = as_matrix(B), selector[method]
    s = Selected(M, K, choose(M, K, entry, np.random.default_rng(seed), options), entry, options)
    return s.choice, {name: metric[name].function(s) for name in NAMES}


def by_the_formulas(B, draws, p):
    n, size, scores = B.shape[1], len(draws), K * p
    _, sigma, Vt = la.svd(B)
    omega = np.eye(n)[:, draws] / np.sqrt(scores[draws])
    one, two, rest = Vt[:K] @ omega, Vt[K:] @ omega, la.diagsvd(sigma[K:], len(B) - K, n - K)
    c, q, log = np.max(tb.leverage(B, K) / scores), np.max(np.sqrt(tb.leverage(B, K)) / scores), np.log(n / K)
    expected = {
        "embedding_failure": float(la.svdvals(one)[-1] ** 2 < size / (2 * K)),
        "embedding_failure_bound": min(1, K * np.exp(-size / (8 * K * c))),
        "cross_term_share": la.norm(two @ one.T, 2) / (np.sqrt(2 * c * (n + 1 - K) * size * log / K) + 2 * q * log / 3),
    }
    Q = la.orth(B @ omega @ la.pinv(one))
    for norm in tb.NORMS:
        bound = np.hypot(tb.size(rest, norm), tb.size(rest @ two @ la.pinv(one), norm))
        expected[f"structural_{norm}_bound"] = bound / tb.size(rest, norm)
        expected[f"structural_{norm}_share"] = tb.size(B - Q @ Q.T @ B, norm) / bound
    return expected


@pytest.mark.parametrize("B", [A, A.T], ids=["wide", "tall"])
@pytest.mark.parametrize("method", ["uniform", "leverage", "sqrt-leverage"])
def test_against_a_dense_sampling_matrix(method, B):
    failures = set()
    for seed, c in enumerate([6, 6, 6, 12, 200]):
        choice, found = measured(method, 1e50 * B, seed, c=c)
        assert len(choice.draws) == c and set(choice.draws) == set(choice.indices)
        assert found == pytest.approx(by_the_formulas(B, choice.draws, choice.probabilities), rel=1e-7)
        assert max(found["structural_spectral_share"], found["structural_frobenius_share"]) <= 1
        failures.add(found["embedding_failure"])
    assert failures == {0, 1}


def test_theorem_3_says_nothing_without_full_rank():
    _, found = measured("uniform", c=K - 1)
    assert found["embedding_failure"] == 1
    assert {found[name] for name in NAMES if name.startswith("structural")} == {None}


@pytest.mark.parametrize(
    ("method", "B", "options"), [("greedy", A, {}), ("leverage", A, {}), ("leverage", np.ones((5, 8)), {"c": 6})]
)
def test_they_need_independent_draws_and_k_singular_vectors(method, B, options):
    assert set(measured(method, B, **options)[1].values()) == {None}

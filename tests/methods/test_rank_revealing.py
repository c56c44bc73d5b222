"""Pivoting and rank-revealing selectors against reference columns, SciPy and their bounds."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg as la
import textbook as tb
from hypothesis import given, settings
from hypothesis import strategies as st

from cssbench import generate, select, selector

pytestmark = pytest.mark.filterwarnings("ignore::cssbench.RankWarning")

CASES = json.loads((Path(__file__).parent / "reference" / "rrqr.json").read_text())
BOUNDED = [entry.name for entry in selector if entry.bounds]


@pytest.mark.parametrize("case", CASES, ids=lambda case: "{method}-{matrix}-{k}".format(**case))
def test_reference_columns(case):
    found = select(generate(case["matrix"], n=100, tilt=1e-4), case["k"], case["method"], **case["options"])
    assert sorted(found.indices) == case["columns"]
    assert [found.spectral_ratio, found.frobenius_ratio] == pytest.approx(case["ratios"], rel=1e-8)


def assert_bounds(A, k, method):
    J = select(A, k, method).indices
    for norm, bound in selector[method].bounds.items():
        allowed = bound(k, A.shape[1]) * tb.best_error(A, k, norm)
        assert tb.error(A, J, norm) <= (1 + 1e-8) * allowed + 1e-13 * np.linalg.norm(A)


@pytest.mark.parametrize("method", BOUNDED)
@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(tb.KINDS), st.integers(1, 14), st.integers(1, 14), st.integers(0, 2**32))
def test_stated_bounds_hold(method, kind, m, n, seed):
    rng = np.random.default_rng(seed)
    assert_bounds(tb.awkward(kind, m, n, rng), int(rng.integers(1, n + 1)), method)


@pytest.mark.parametrize("method", BOUNDED)
@pytest.mark.parametrize("name", ["kahan", "gks"])
@pytest.mark.parametrize("n", [2, 3, 40])
def test_stated_bounds_hold_where_pivoting_fails(method, name, n):
    assert_bounds(generate(name, n=n, tilt=1e-6), n - 1, method)


@pytest.mark.parametrize("shape", [(30, 50), (50, 30)])
@pytest.mark.parametrize("kind", ["gaussian", "spectrum", "columns", "rows"])
def test_pivoted_qr_takes_scipys_pivots(shape, kind):
    A = tb.awkward(kind, *shape, np.random.default_rng(0))
    assert list(select(A, 18, "pivoted-qr").indices) == list(la.qr(A, pivoting=True)[2][:18])


@pytest.mark.parametrize("method", ["pivoted-qr", "qrxp", "strong-rrqr", "low-rrqr", "greedy", "swap"])
def test_ties_go_to_the_lowest_index(method):
    assert list(select(np.diag(1 + 1e-13 * np.arange(6)), 3, method).indices) == [0, 1, 2]
    assert list(select(np.diag(1 + 1e-7 * np.arange(6)), 3, method).indices) == [5, 4, 3]


def test_pivoted_qr_keeps_the_order_of_the_kahan_matrix():
    found = select(generate("kahan", n=100), 20, "pivoted-qr")
    assert list(found.indices) == list(range(20))
    assert found.spectral_ratio == pytest.approx(6.113358045095039)


@pytest.mark.parametrize("shape", [(8, 20), (20, 12)])
def test_high_rrqr_is_deletion_by_the_svd(shape):
    A, left = tb.gaussian(*shape), list(range(shape[1]))
    while len(left) > 4:
        null = np.linalg.svd(A[:, left])[2][min(len(A), len(left) - 1) :]
        del left[np.argmax(np.linalg.norm(null, axis=0))]
    assert list(select(A, 4, "high-rrqr").indices) == left


@pytest.mark.parametrize("shape", [(12, 20), (20, 12), (210, 230)])
def test_low_rrqr_follows_the_dominant_vector(shape):
    A, J = tb.graded(*shape, 6), []
    for _ in range(6):
        J.append(np.argmax(tb.leverage(tb.residual(A, J), 1)))
    assert list(select(A, 6, "low-rrqr").indices) == J


@pytest.mark.parametrize("shape", [(5, 25), (25, 15)])
def test_strong_rrqr_has_locally_maximal_volume(shape):
    A = tb.graded(*shape, 2)
    J = select(A, 5, "strong-rrqr").indices
    volumes = [la.svdvals(A[:, [*np.delete(J, i), j]]).prod() for i in range(5) for j in range(shape[1])]
    assert max(volumes) <= 1.01 * la.svdvals(A[:, J]).prod()


@pytest.mark.parametrize("shape", [(20, 40), (40, 20)])
def test_interpolation_selectors_match_scipy(shape):
    A = tb.graded(*shape, 8)
    V = tb.right_vectors(A, 9)
    assert list(select(A, 9, "deim").indices) == list(la.lu(V)[0].argmax(axis=0)[:9])
    assert list(select(A, 9, "qdeim").indices) == list(la.qr(V.T, pivoting=True)[2][:9])
    assert list(select(A, 9, "top-leverage").indices) == list(np.argsort(-tb.leverage(A, 9))[:9])


@pytest.mark.parametrize("shape", [(20, 40), (40, 20)])
def test_osinsky_matches_explicit_updates(shape):
    A, J = tb.graded(*shape, 4), []
    W = tb.right_vectors(A, 7).T
    E = A - A @ W.T @ W
    for _ in range(7):
        costs = {j: E[:, j] @ E[:, j] / (W[:, j] @ W[:, j]) for j in range(shape[1]) if j not in J}
        J.append(j := min(costs, key=costs.get))
        y = W[:, j] @ W / (W[:, j] @ W[:, j])
        E, W = E - np.outer(E[:, j], y), W - np.outer(W[:, j], y)
    assert list(select(A, 7, "osinsky").indices) == J

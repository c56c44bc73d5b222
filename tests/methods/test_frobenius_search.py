"""Greedy, swap and auto against brute force, and published results on public data."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
import textbook as tb
from scipy.io import loadmat

from cssbench import Evaluator, generate, select
from cssbench.methods.selectors import auto

pytestmark = pytest.mark.filterwarnings("ignore::cssbench.RankWarning")

SHAPES = [(9, 20), (40, 10)]


def at_most(value, least, A):
    return value <= (1 + 1e-7) * least + 1e-13 * np.linalg.norm(A)


def assert_greedy(A, J):
    for i in range(len(J)):
        assert at_most(tb.error(A, J[: i + 1]), min(tb.error(A, [*J[:i], j]) for j in range(A.shape[1])), A)


def assert_local_optimum(A, J):
    exchanges = ([*np.delete(J, i), j] for i in range(len(J)) for j in range(A.shape[1]))
    assert at_most(tb.error(A, J), min(tb.error(A, other) for other in exchanges), A)


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", tb.KINDS)
def test_greedy_and_swap(kind, shape, form):
    A = tb.awkward(kind, *shape, np.random.default_rng(0))
    assert_greedy(A, select(form(A), 7, "greedy").indices)
    assert_local_optimum(A, select(form(A), 5, "swap").indices)


@pytest.mark.parametrize("noise", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize("rank", [1, 4])
def test_search_sees_small_noise_on_a_low_rank_matrix(rank, noise):
    A = tb.gaussian(15, rank) @ tb.gaussian(rank, 40, 1) + noise * tb.gaussian(15, 40, 2)
    assert_greedy(A, select(A, rank, "greedy").indices)
    assert_local_optimum(A, select(A, rank, "swap").indices)


def test_auto_is_optimal_on_a_tiny_matrix():
    A = tb.gaussian(8, 10)
    found = select(A, 3)
    assert "chose optimal" in found.note
    assert at_most(tb.error(A, found.indices), tb.least_error(A, 3), A)


@pytest.mark.parametrize("kind", tb.KINDS)
def test_auto_is_no_worse_than_swap_or_pivoting(kind):
    A = tb.awkward(kind, 20, 50, np.random.default_rng(0))
    found = select(A, 6)
    assert "exchanges" in found.note
    assert_local_optimum(A, found.indices)
    for method in "swap", "pivoted-qr":
        assert at_most(tb.error(A, found.indices), tb.error(A, select(A, 6, method).indices), A)


@pytest.mark.parametrize("seed", range(4))
def test_auto_is_no_worse_than_osinsky_where_the_spectrum_decays_fast(seed):
    A = generate("exponential", m=100, n=300, rng=seed)
    assert at_most(tb.error(A, select(A, 20).indices), tb.error(A, select(A, 20, "osinsky").indices), A)


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("keep", [[], [3]])
def test_auto_finds_planted_columns_on_a_shortlist(monkeypatch, form, keep):
    monkeypatch.setattr(auto, "AFFORDABLE", 0)
    monkeypatch.setattr(auto, "SHORTLIST", 20)
    planted, noise = [3, 77, 150, 299], 0.05 * tb.gaussian(60, 300, 2)
    noise[:, planted] = 0
    A = tb.gaussian(60, 4) @ tb.gaussian(4, 300, 1)
    A[:, planted] = 5 * tb.gaussian(60, 4)
    found = select(form(A + noise), 4, keep=keep)
    assert "shortlist" in found.note
    assert sorted(found.indices) == planted


@cache
def public(name):
    path = Path(os.environ.get("CSSBENCH_DATA", "")) / "skfeature" / f"{name}.mat"
    if "CSSBENCH_DATA" not in os.environ or not path.is_file():
        pytest.skip(f"set CSSBENCH_DATA to a folder that holds skfeature/{name}.mat")
    X = loadmat(path)["X"]
    return Evaluator(sp.csc_array(X) if name == "BASEHOCK" else X)


@pytest.mark.parametrize(
    ("name", "method", "ratio"),
    [
        ("colon", "top-leverage", 1.343066),
        ("colon", "pivoted-qr", 1.276793),
        ("BASEHOCK", "top-leverage", 1.061238),
        ("BASEHOCK", "pivoted-qr", 1.053360),
    ],
)
def test_deterministic_results_of_csspy(name, method, ratio):
    assert select(public(name), 10, method).frobenius_ratio == pytest.approx(ratio, abs=5e-7)


@pytest.mark.parametrize(
    ("name", "method", "mean"),
    [
        ("colon", "volume", 1.2764),
        ("colon", "arp", 1.2545),
        ("BASEHOCK", "volume", 1.1549),
        ("BASEHOCK", "arp", 1.0773),
    ],
)
def test_means_of_50_runs_of_csspy(name, method, mean):
    ratios = [select(public(name), 10, method, rng=seed).frobenius_ratio for seed in range(50)]
    assert np.mean(ratios) == pytest.approx(mean, abs=4 * np.std(ratios, ddof=1) * np.sqrt(2 / 50))

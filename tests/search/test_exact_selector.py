"""The method optimal, as a user calls it."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp
import textbook as tb

from cssbench import select
from cssbench.methods.selectors import optimal
from cssbench.search.exact import factors, referee, tree

pytestmark = pytest.mark.filterwarnings("ignore::cssbench.RankWarning")


def at_most(value, least, A):
    return value <= (1 + 1e-8) * least + 1e-13 * np.linalg.norm(A)


@pytest.fixture
def no_moment(monkeypatch):
    """Keep auto from proving these small problems itself."""
    monkeypatch.setattr(tree, "FEW_SETS", 0)


@pytest.mark.parametrize(("shape", "form"), [((6, 10), np.asarray), ((20, 9), sp.csr_array)])
@pytest.mark.parametrize(("k", "keep"), [(1, []), (4, []), (5, [2, 7])])
@pytest.mark.parametrize("kind", tb.KINDS)
def test_optimal_is_brute_force(no_moment, kind, shape, form, k, keep):
    A = tb.awkward(kind, *shape, np.random.default_rng(0))
    least = min(tb.error(A, [*keep, *S]) for S in itertools.combinations(range(shape[1]), k - len(keep)))
    found = select(form(A), k, "optimal", budget=np.inf, keep=keep)
    assert at_most(tb.error(A, found.indices), least, A)
    if tb.basis(A, keep)[0].shape[1] < tb.basis(A, range(shape[1]))[0].shape[1]:  # else no method is called
        assert at_most(found.lower_bound, least, A)
        assert found.note.startswith("proven")


@pytest.mark.parametrize("ticks", [0, 1, 3, 10, 30])
def test_when_time_ends_the_bound_is_valid_and_auto_is_no_better(no_moment, monkeypatch, ticks):
    clock = SimpleNamespace(monotonic=itertools.count().__next__)
    for module in optimal, referee:
        monkeypatch.setattr(module, "time", clock)
    monkeypatch.setattr(tree, "HELD", 0)
    A = 1e40 * tb.gaussian(10, 13)
    found = select(A, 4, "optimal", budget=ticks)
    assert found.note.startswith(f"not proven optimal in {ticks} s")
    assert (1 - 1e-9) * tb.best_error(A, 4) <= found.lower_bound <= tb.least_error(A, 4)
    assert at_most(tb.error(A, found.indices), tb.error(A, select(A, 4).indices), A)


def test_a_matrix_too_large_to_search_gets_the_bound_of_the_svd(no_moment, monkeypatch):
    monkeypatch.setattr(factors, "LARGEST", 0)
    A = tb.gaussian(10, 12)
    assert select(A, 4, "optimal").lower_bound == pytest.approx(tb.best_error(A, 4))
    assert select(np.diag(np.arange(1.0, 9)), 4, "optimal").note.startswith("proven")


def test_what_auto_has_proven_needs_no_budget():
    assert select(tb.gaussian(10, 12), 4, "optimal", budget=0).note == "proven optimal in the Frobenius norm"

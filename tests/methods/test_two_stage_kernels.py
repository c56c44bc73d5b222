"""The shortcuts of the two-stage algorithm against the plain computations that they stand for."""

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
import textbook as tb

from cssbench import InputError, generate, select
from cssbench.linalg import screening
from cssbench.linalg.basics import fixed_gaussian
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.short import clear_pivots, dominant_pivots

pytestmark = pytest.mark.filterwarnings("ignore::cssbench.RankWarning")

FOUR = ["pivoted-qr", "qrxp", "high-rrqr", "low-rrqr"]


@pytest.mark.parametrize("method", ["pivoted-qr", "qrxp", "low-rrqr"])
@pytest.mark.parametrize("kind", [*tb.KINDS, "orthonormal rows", "tied"])
def test_short_matrices_get_the_columns_of_the_general_kernels(method, kind):
    """A sparse matrix never takes the shortcut."""
    rng = np.random.default_rng(0)
    if kind == "orthonormal rows":
        W = tb.right_vectors(tb.gaussian(20, 20), 6).T
    else:
        W = generate("gks", n=20)[:6] if kind == "tied" else tb.awkward(kind, 6, 20, rng)
    rank = tb.basis(W, range(20))[0].shape[1]  # rounding chooses the columns beyond it
    assert list(select(W, 6, method).indices[:rank]) == list(select(sp.csc_array(W), 6, method).indices[:rank])


def test_the_shortcuts_answer_when_all_is_clear_and_decline_a_low_rank():
    W = tb.gaussian(6, 20)
    assert list(clear_pivots(W)) == list(la.qr(W, pivoting=True)[2][:6])
    assert dominant_pivots(W)[0] == np.argmax(tb.leverage(W, 1))
    W[5] = W[0]
    assert clear_pivots(W) is None
    assert dominant_pivots(W) is None


def test_rounding_breaks_ties_as_in_scipy():
    A = generate("kahan", n=40, jitter=1e-12, rng=0)
    found = select(A, 10, "pivoted-qr", ties="rounding").indices
    assert list(found) == list(la.qr(A, pivoting=True)[2][:10]) != list(select(A, 10, "pivoted-qr").indices)


def test_low_rrqr_by_power_steps():
    A, J = tb.gaussian(20, 30), []
    for _ in range(5):
        E = tb.residual(A, J)
        J.append(np.argmax(np.abs(np.linalg.matrix_power(E.T @ E, 2) @ fixed_gaussian(30))))
    exact = list(select(A, 5, "low-rrqr").indices)
    assert list(select(A, 5, "low-rrqr", power=2).indices) == J != exact
    assert list(select(A, 5, "low-rrqr", power=1000).indices) == exact


@pytest.mark.parametrize("kind", tb.KINDS)
def test_the_floor_is_below_the_error(kind):
    rng = np.random.default_rng(0)
    A = tb.awkward(kind, 12, 16, rng)
    for k in [*range(1, 14)] * 3:
        J = rng.permutation(16)[:k]
        assert screening.frobenius_floor(Matrix(A), J) <= tb.error(A, J, "frobenius") + 1e-15 * np.linalg.norm(A)


@pytest.mark.parametrize(("norm", "measured"), [("frobenius", 1), ("spectral", 20)])
def test_only_the_sets_that_can_win_are_measured(monkeypatch, norm, measured):
    A, rng, calls = generate("scalerandom", n=60, rng=0), np.random.default_rng(0), []
    sets = [rng.permutation(60)[:12] for _ in range(20)]
    sets += [J[::-1] for J in sets]
    monkeypatch.setattr(screening, "projection_error", lambda _, J, norm: calls.append(J) or tb.error(A, J, norm))
    assert screening.least_error(Matrix(A), sets, norm) == np.argmin([tb.error(A, J, norm) for J in sets[:20]])
    assert len(calls) == measured


@pytest.mark.parametrize("norm", ["spectral", "frobenius"])
def test_a_sweep_is_the_best_of_its_experiments(norm):
    A, rng, options = tb.graded(30, 40, 3), np.random.default_rng(0), {"repeats": 2, "norm": norm}
    each = [select(A, 5, "two-stage", c=c, second=second, rng=rng, **options) for c in (10, 20) for second in FOUR]
    best = min(each, key=lambda found: tb.error(A, found.indices, norm))
    assert list(select(A, 5, "two-stage", sweep=[10, 20], rng=0, **options).indices) == list(best.indices)


@pytest.mark.parametrize(("options", "cause"), [({"sweep": [9, 4]}, "c = 4"), ({"sweep": [9], "c": 9}, "not both")])
def test_a_bad_sweep_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        select(tb.gaussian(10, 12), 5, "two-stage", **options)

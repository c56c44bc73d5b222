"""Nested subsets that share one Cholesky factorization, against a dense SVD."""

import numpy as np
import pytest
import scipy.sparse as sp
import textbook as tb
from large_matrices import MATRICES

from cssbench import Evaluator, InputError
from cssbench.linalg import nested, projection
from cssbench.linalg.lanczos import top_ritz_pair

SIZES = [1, 2, 20, 50, 90, 140, 200, 260]


def prefixes(n, sizes=SIZES):
    order = np.random.default_rng(0).permutation(n)
    return [order[:size] for size in sizes]


def assert_right(A, subsets, errors):
    for J, error in zip(subsets, errors, strict=True):
        J = np.unique(J)
        floor = (1e-13 + tb.basis(A, J)[1] * tb.EPS) * np.linalg.norm(A)
        assert error == pytest.approx(tb.error(A, J, "spectral"), rel=1e-8, abs=floor)


@pytest.mark.parametrize("shape", [(320, 360), (360, 320)])
@pytest.mark.parametrize("kind", MATRICES)
def test_errors_match_a_dense_svd(kind, shape):
    A, subsets = MATRICES[kind](*shape), prefixes(shape[1])
    assert_right(A, subsets, Evaluator(A).errors(subsets, "spectral"))


@pytest.mark.parametrize("kind", ["a large mean", "heavy tails", "heavier tails", "graded columns"])
def test_draws_with_repeats_and_in_any_order_need_no_evaluation_of_their_own(kind, monkeypatch):
    monkeypatch.delattr(projection, "projection_error")
    A, draws = 1e200 * MATRICES[kind](320, 320), np.random.default_rng(0).integers(320, size=300)
    subsets = [draws[:c][::-1] for c in (300, 10, 40, 40, 200, 20, 80, 120, 160)]
    assert_right(A / 1e200, subsets, Evaluator(A).errors(subsets, "spectral") / 1e200)


def test_subsets_that_are_almost_nested_are_told_apart():
    A, subsets = MATRICES["heavy tails"](320, 320), prefixes(320)
    others = np.setdiff1d(np.arange(320), subsets[-1])
    subsets.append(np.r_[subsets[4][1:], others[np.linalg.norm(A[:, others], axis=0).argmax()]])
    assert_right(A, subsets, Evaluator(A).errors(subsets, "spectral"))


def test_a_dependent_column_a_zero_one_and_the_full_set_spoil_no_other_subset():
    A, subsets = MATRICES["heavy tails"](320, 320), prefixes(320, [*SIZES, 319, 320])
    A[:, subsets[-1][150]], A[:, subsets[-1][0]] = A[:, subsets[-1][3]], 0
    assert_right(A, subsets[1:], Evaluator(A).errors(subsets, "spectral")[1:])


def test_no_search_is_wasted_on_subsets_that_single_precision_cannot_tell_apart(monkeypatch):
    searched, search = [], nested._ritz_pair
    monkeypatch.setattr(nested, "_ritz_pair", lambda left, *rest: searched.append(len(left)) or search(left, *rest))
    A, subsets = tb.gaussian(320, 320), prefixes(320)
    A[:, subsets[-1][30]] = A[:, subsets[-1][3]] + 1e-2 * tb.gaussian(320, 1, 1)[:, 0]
    assert_right(A, subsets, Evaluator(A).errors(subsets, "spectral"))
    assert searched == [320 - size for size in SIZES if size <= 30]


def test_a_poor_vector_is_not_accepted(monkeypatch):
    def spoilt(apply, start, **options):
        ritz = top_ritz_pair(apply, start, **options)
        return ritz._replace(vector=ritz.vector + 1e-3 * tb.gaussian(1, len(start))[0])

    monkeypatch.setattr(nested, "top_ritz_pair", spoilt)
    A, subsets = MATRICES["heavy tails"](320, 320), prefixes(320)
    assert_right(A, subsets, Evaluator(A).errors(subsets, "spectral"))


def test_a_tight_pair_at_the_top_of_the_residuals_is_resolved():
    A = np.diag(np.r_[np.arange(20, 12, -1), 5 + 1e-5, 5, np.linspace(2, 1, 310)])
    errors = Evaluator(A).errors([range(size) for size in range(1, 9)], "spectral")
    np.testing.assert_allclose(errors, A.diagonal()[1:9], rtol=1e-9)


@pytest.mark.parametrize("norm", ["spectral", "frobenius"])
@pytest.mark.parametrize("rank", [None, 2])
def test_small_sparse_and_aimed_evaluators_give_what_they_give_one_by_one(norm, rank):
    A, subsets = 1e200 * tb.gaussian(9, 12), [[], [3], [3, 1, 7], [0, 2, 4, 6]]
    for own in Evaluator(A), Evaluator(sp.csr_array(A)), Evaluator(A).aimed_at(tb.gaussian(9, 5, 1)):
        assert own.errors(iter(subsets), norm, rank=rank).tolist() == [own.error(J, norm, rank=rank) for J in subsets]
        assert own.ratios(subsets, 2, norm, rank=rank).tolist() == [own.ratio(J, 2, norm, rank=rank) for J in subsets]
        assert own.errors([], norm, rank=rank).shape == (0,)


@pytest.mark.parametrize("subsets", [[0, 1], np.arange(2), ["a", "b"], "ab", 3, None])
def test_one_subset_in_place_of_several_is_refused(subsets):
    with pytest.raises(InputError, match="each subset must be a list of columns"):
        Evaluator(np.eye(3)).errors(subsets)

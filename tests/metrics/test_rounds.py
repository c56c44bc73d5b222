"""The metrics of adaptive rounds against dense SVDs."""

import numpy as np
import pytest
import scipy.linalg as la
import textbook as tb

from cssbench import selector
from cssbench.linalg.checks import as_matrix
from cssbench.methods.selectors import choose
from cssbench.metrics.columns import Selected
from cssbench.metrics.rounds import empty_adaptive_error, interlacing_ratio

A, K = tb.graded(30, 50, 3), 2


def selected(B, method="adaptive", **options):
    M, entry = as_matrix(B), selector[method]
    return Selected(M, K, choose(M, K, entry, np.random.default_rng(0), options), entry, options)


def test_the_error_of_no_column():
    assert empty_adaptive_error(selected(A)) == pytest.approx(np.sum(A**2) / tb.best_error(A, K) ** 2)


@pytest.mark.parametrize("residual", ["truncated", "full"])
@pytest.mark.parametrize("B", [A, A.T, 1e100 * A], ids=["wide", "tall", "huge"])
def test_only_the_truncated_residual_interlaces(B, residual):
    s = selected(B, c=6, rounds=3, residual=residual)
    projected = B - tb.residual(B, s.choice.indices)
    E = B - (projected if residual == "full" else tb.truncated(projected, 3 * K))
    expected = np.max(la.svdvals(B)[3 * K : 4 * K] / la.svdvals(E)[:K])
    assert interlacing_ratio(s) == pytest.approx(expected)
    assert (expected <= 1) == (residual == "truncated")


@pytest.mark.parametrize("B", [tb.truncated(A, 3), A[:4]], ids=["low rank", "few rows"])
def test_nothing_is_left_to_interlace_beyond_the_rank(B):
    assert interlacing_ratio(selected(B, c=6, rounds=3)) == 0


def test_a_method_without_rounds_has_no_interlacing_ratio():
    assert interlacing_ratio(selected(A, "greedy")) is None
    assert interlacing_ratio(selected(A, c=6, at_once=True)) is None

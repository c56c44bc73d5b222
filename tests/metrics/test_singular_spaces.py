"""The metrics of singular spaces and of approximations, against dense formulas."""

import numpy as np
import pytest
import scipy.linalg as la
import textbook as tb

from cssbench import cur, generate
from cssbench.linalg.checks import as_matrix
from cssbench.metrics import singular_spaces as spaces
from cssbench.metrics.approximations import Approximated, Described, leverage_error, relative_rank, within_twice_best

K = 3
A = generate("laplace", n=40)[:30]


def approximated(columns, scale=1):
    Q = np.linalg.qr(A @ tb.gaussian(40, columns))[0]
    return Approximated(as_matrix(scale * A), K, Q), Q @ Q.T @ A


@pytest.mark.parametrize("scale", [1, 1e150])
def test_the_change_of_the_scores_on_each_side(scale):
    a, B = approximated(5, scale)
    assert leverage_error(a) == pytest.approx(np.abs(tb.leverage(A, K) - tb.leverage(B, K)).max() / K)
    assert spaces.left_leverage_error(a) == pytest.approx(np.abs(tb.leverage(A.T, K) - tb.leverage(B.T, K)).max() / K)


@pytest.mark.parametrize("scale", [1, 1e150])
def test_the_shift_follows_from_the_principal_angles(scale):
    a, B = approximated(10, scale)
    (U, sigma, Vt), (X, _, Yt) = la.svd(A), la.svd(B)
    angles = la.subspace_angles(U[:, :K], X[:, :K]), la.subspace_angles(Vt[:K].T, Yt[:K].T)
    shift = max(la.norm(2 * np.sin(side / 2)) for side in angles) / (4 * la.norm(A - B))
    assert spaces.subspace_shift(a) == pytest.approx(shift * (sigma[K - 1] - sigma[K]), rel=1e-5)
    assert spaces.subspace_shift_without_gap(a) == pytest.approx(shift * sigma[0], rel=1e-5)


def test_there_is_no_shift_outside_the_theorem_or_for_a_cur():
    for a in approximated(K)[0], approximated(30)[0], Approximated(as_matrix(A), K, cur(A, K, rng=0)):
        assert spaces.subspace_shift(a) is spaces.subspace_shift_without_gap(a) is None


def test_factors_share_their_scores_only_at_the_full_rank():
    M = as_matrix(tb.gaussian(20, 4) @ tb.gaussian(4, 30, 1))
    assert spaces.factor_score_gap(Described(M, 4)) < 1e-12 < 0.01 < spaces.factor_score_gap(Described(M, 3))


def test_scores_against_squared_norms():
    G = tb.gaussian(4, 50)
    gap = np.abs(np.diag(la.pinv(G) @ G) - np.sum(G**2, axis=0) / 50).max() / la.norm(G @ G.T / 50 - np.eye(4)) ** 2
    assert spaces.norm_score_gap(Described(as_matrix(G), 1)) == pytest.approx(gap)
    assert spaces.norm_score_gap(Described(as_matrix(G.T), 1)) is None


def test_the_relative_rank_and_twice_the_best():
    assert relative_rank(Described(as_matrix(np.diag([100, 1e-3, 1e-5])), 1)) == 2
    for second, expected in (0.51, 1), (0.49, 0):
        assert within_twice_best(Approximated(as_matrix(np.diag([1, second])), 1, np.eye(2)[:, 1:])) == expected

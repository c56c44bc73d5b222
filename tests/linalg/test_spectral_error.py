"""The paths that only matrices of more than 300 rows and columns take, against a dense SVD."""

import numpy as np
import pytest
import textbook as tb
from large_matrices import MATRICES

from cssbench import Evaluator
from cssbench.linalg import schur, spectral
from cssbench.linalg.lanczos import top_ritz_pair

SHAPES = [(320, 410), (320, 360), (320, 320), (360, 320)]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", MATRICES)
def test_errors_match_a_dense_svd(kind, shape):
    A, rng = MATRICES[kind](*shape), np.random.default_rng(0)
    errors, lengths = Evaluator(A), np.linalg.norm(A, axis=0)
    for size, p in (10, None), (250, None), (50, lengths / lengths.sum()), (400, lengths / lengths.sum()):
        J = np.unique(rng.choice(shape[1], size, p=p))
        floor = (1e-13 + tb.basis(A, J)[1] * tb.EPS) * np.linalg.norm(A)
        assert errors.error(J, "spectral") == pytest.approx(tb.error(A, J, "spectral"), rel=1e-8, abs=floor)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["a large mean", "heavier tails", "graded spectrum", "graded columns", "rank 60"])
def test_singular_values_and_leverage_match_a_dense_svd(kind, shape):
    A = MATRICES[kind](*shape)
    errors = Evaluator(A)
    for k in 1, 40:
        assert errors.best_error(k, "spectral") == pytest.approx(tb.best_error(A, k, "spectral"), rel=1e-9)
        np.testing.assert_allclose(errors.matrix.leverage(k), tb.leverage(A, k), atol=1e-9)


@pytest.mark.parametrize("kind", ["a large mean", "heavy tails", "heavier tails", "graded columns"])
@pytest.mark.parametrize("size", [100, 170], ids=["a third chosen", "over half chosen"])
def test_single_precision_suffices_however_the_columns_are_scaled(kind, size, monkeypatch):
    monkeypatch.delattr(spectral, "_in_double")
    A, J = MATRICES[kind](320, 320), np.arange(size)
    assert Evaluator(A).error(J, "spectral") == pytest.approx(tb.error(A, J, "spectral"), rel=1e-8)


def test_a_poor_vector_is_not_accepted(monkeypatch):
    def spoilt(*arguments, **options):
        ritz = top_ritz_pair(*arguments, **options)
        return ritz._replace(vector=ritz.vector + 1e-3 * tb.gaussian(1, 320)[0])

    monkeypatch.setattr(schur, "top_ritz_pair", spoilt)
    A, J = MATRICES["heavy tails"](320, 320), np.arange(100)
    assert Evaluator(A).error(J, "spectral") == pytest.approx(tb.error(A, J, "spectral"), rel=1e-8)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_tight_pair_at_the_top_of_the_residual_is_resolved(shape):
    lengths = np.r_[9, 8, 5 + 1e-5, 5, np.linspace(2, 1, min(shape) - 4), np.zeros(shape[1] - min(shape))]
    assert Evaluator(np.eye(*shape) * lengths).error([0, 1], "spectral") == pytest.approx(5 + 1e-5, rel=1e-9)


def test_the_order_of_evaluations_changes_no_bit():
    A = MATRICES["heavier tails"](320, 320)
    first, second, cases = Evaluator(A), Evaluator(A), [(np.arange(c), c // 4) for c in (8, 80, 220, 315)]
    forward = [first.ratio(J, k, "spectral") for J, k in cases]
    assert forward == [second.ratio(J, k, "spectral") for J, k in cases[::-1]][::-1]


@pytest.mark.parametrize("shape", [(320, 380), (320, 500), (500, 320), (60, 90)])
@pytest.mark.parametrize("noise", [0, 1e-11, 1e-9])
def test_columns_that_leave_next_to_nothing(shape, noise):
    m, n = shape
    for A in np.ones(shape), np.outer(np.arange(1, m + 1) / m, np.arange(1, n + 1) / n):
        A = A + noise * tb.gaussian(m, n)
        errors, floor = Evaluator(A), 1e-13 * np.linalg.norm(A)
        for j in range(0, n, n // 4):
            assert errors.error([j], "spectral") == pytest.approx(tb.error(A, [j], "spectral"), rel=1e-8, abs=floor)

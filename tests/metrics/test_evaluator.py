"""The evaluator against a dense Householder QR and SVD."""

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
import textbook as tb
from hypothesis import given, settings
from hypothesis import strategies as st

from cssbench import Evaluator, InputError
from cssbench.linalg import matrix


def close(value, expected, A, condition=0.0):
    return value == pytest.approx(expected, rel=1e-8, abs=(1e-13 + condition * tb.EPS) * np.linalg.norm(A))


@pytest.mark.parametrize("kind", tb.KINDS)
@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.integers(1, 40), st.integers(1, 40), st.integers(0, 2**32), st.booleans())
def test_every_quantity_matches_the_dense_reference(kind, m, n, seed, sparse):
    rng = np.random.default_rng(seed)
    A = tb.awkward(kind, m, n, rng)
    J, k = rng.integers(n, size=rng.integers(n + 2)), int(rng.integers(1, n + 1))
    errors = Evaluator(sp.csr_array(A) if sparse else A)
    Q, condition = tb.basis(A, np.unique(J))
    E = A - Q @ (Q.T @ A)
    for norm in tb.NORMS:
        assert close(errors.error(J, norm), tb.size(E, norm), A, condition)
        assert close(errors.best_error(k, norm), tb.best_error(A, k, norm), A)
        assert close(errors.error(J, norm, rank=k), tb.size(A - Q @ tb.truncated(Q.T @ A, k), norm), A, condition)
    assert close(np.linalg.norm(A - A[:, J] @ errors.coefficients(J)), np.linalg.norm(E), A, len(J) * condition)
    if A.any():
        assert errors.captured(J) == pytest.approx(1 - np.sum(E**2) / np.sum(A**2), abs=1e-8 + condition * tb.EPS)


SPECTRA = {
    "flat": np.linspace(1, 0.5, 320),
    "16 orders": np.logspace(0, -16, 320),
    "one cluster": 1 + 1e-6 * np.linspace(1, 0, 320),
    "cluster on top": np.r_[1 + 1e-5 * np.linspace(1, 0, 20), np.linspace(0.5, 0.1, 300)],
    "cluster below": np.r_[9, 8, 7, 1 + 1e-7 * np.linspace(1, 0, 17), np.linspace(0.5, 0.1, 300)],
    "pairs": np.repeat(np.logspace(0, -3, 160), 2),
}


@pytest.mark.parametrize("shape", [(320, 350), (350, 320)])
@pytest.mark.parametrize("spectrum", SPECTRA)
def test_large_matrices_with_hard_spectra(shape, spectrum):
    rng = np.random.default_rng(0)
    A = tb.with_spectrum(*shape, SPECTRA[spectrum], rng)
    errors = Evaluator(A)
    for count in (1, 5, 18, 150):
        J = rng.permutation(shape[1])[:count]
        for norm in tb.NORMS:
            assert close(errors.error(J, norm), tb.error(A, J, norm), A, tb.basis(A, J)[1])


@pytest.mark.parametrize("gap", [1e-3, 1e-4, 1e-5, 1e-6, 1e-7])
@pytest.mark.parametrize("n", [100, 340])
def test_a_cluster_that_only_the_residual_has(n, gap):
    A = np.diag(np.r_[30, 20, 1, 1 - gap, np.geomspace(0.7, 0.01, n - 4)])
    A[0, 2], A[1, 3] = 15, 5
    documented_exception = gap if n > 300 and gap < 1e-4 else 0
    assert 1 - 1e-8 - documented_exception <= Evaluator(A).error([0, 1], "spectral") <= 1 + 1e-8


@pytest.mark.parametrize("angle", [1e-2, 1e-4, 1e-6, 1e-8, 1e-11])
@pytest.mark.parametrize("norm", tb.NORMS)
def test_nearly_parallel_columns_span_their_plane(angle, norm):
    A = tb.gaussian(20, 30)
    A[:, :2] = 0
    A[0, :2], A[1, 1] = 1, angle
    assert close(Evaluator(A).error([0, 1], norm), tb.size(A[2:], norm), A)


@pytest.mark.parametrize("scale", [1, 1e-14, 1e-150, 1e150])
@pytest.mark.parametrize("shape", [(120, 150), (150, 120)])
def test_the_iterative_path_for_large_matrices(monkeypatch, shape, scale):
    monkeypatch.setattr(matrix, "GRAM_LIMIT", 50)
    A = tb.awkward("sparse", *shape, np.random.default_rng(0))
    errors = Evaluator(sp.csc_array(A * scale))
    for norm in tb.NORMS:
        assert close(errors.best_error(5, norm) / scale, tb.best_error(A, 5, norm), A)
        assert close(errors.error([1, 5, 7], norm) / scale, tb.error(A, [1, 5, 7], norm), A)
    np.testing.assert_allclose(errors.matrix.leverage(5), tb.leverage(A, 5), atol=1e-9)


def test_coefficients_are_the_least_squares_solution():
    A = tb.gaussian(15, 9)
    np.testing.assert_allclose(Evaluator(A).coefficients([4, 1]), la.lstsq(A[:, [4, 1]], A)[0], atol=1e-13)


@pytest.mark.parametrize("arguments", [([3],), ([-1],), ([0.5],), ([[0]],), ([True],), ([0], "nuclear")])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        Evaluator(np.eye(3)).error(*arguments)

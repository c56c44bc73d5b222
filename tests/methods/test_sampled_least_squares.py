"""Sampled least squares against exact solutions and dense sketches."""

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
import textbook as tb
from scipy import stats

from cssbench import InputError, generate, lstsq
from cssbench.linalg import sketches
from cssbench.linalg.checks import as_matrix
from cssbench.methods.least_squares.solvers import row_scores, solver

SOLVERS = [entry.name for entry in solver]
SKETCHES = [entry.name for entry in solver if "c" in entry.options]
X = generate("ga", m=700, n=4, samples="rows", rng=0)
BETA = np.array([1.0, -2.0, 3.0, 0.5])
Y = X @ BETA + tb.gaussian(700, 1, 1)[:, 0]


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("scale", [1, 1e-150, 1e150])
def test_a_consistent_system_is_solved(method, form, scale):
    np.testing.assert_allclose(lstsq(form(scale * X), X @ BETA, method=method, rng=0).coef * scale, BETA, rtol=1e-10)


@pytest.mark.parametrize("method", SOLVERS)
def test_a_rank_deficient_matrix_gets_the_shortest_solution(method):
    Z = np.c_[X, 3 * X[:, 0], np.zeros(700)]
    found = lstsq(Z, X @ BETA, method=method, rng=0)
    assert found.rank == 4
    np.testing.assert_allclose(found.coef, np.linalg.pinv(Z) @ X @ BETA, atol=1e-10)
    assert not lstsq(0 * X, Y, method=method, rng=0).coef.any()


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize("unit", [1e-8, 1e-14, 1e-20, 1e20])
def test_the_unit_of_a_column_does_not_spoil_the_fit(method, unit):
    for Z in X, np.c_[X, X[:, 0]]:
        Z = Z * np.where(np.arange(Z.shape[1]) == 1, unit, 1)
        assert lstsq(Z, X @ BETA, method=method, rng=0).residual_norm <= 1e-9 * np.linalg.norm(X @ BETA)


TIMES = 1.7e9 + 60.0 * np.arange(1000)


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
@pytest.mark.parametrize(
    ("Z", "beta"),
    [
        (np.c_[TIMES, np.ones(1000)], np.array([0.25, -4.25e8])),
        (np.vander(np.linspace(0, 100, 1000), 11, increasing=True), (-0.01) ** np.arange(11)),
    ],
    ids=["timestamps", "polynomial"],
)
def test_columns_of_very_different_sizes_get_their_solution(method, form, Z, beta):
    found = lstsq(form(Z), Z @ beta, method=method, rng=0)
    assert found.rank == len(beta)
    np.testing.assert_allclose(found.coef, beta, rtol=1e-6)


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize("ones", [1, 2])
def test_copies_among_such_columns_share_their_coefficient(method, ones):
    found = lstsq(np.c_[TIMES, 2 * TIMES, np.ones((1000, ones))], 5 * TIMES - 8.5e9, method=method, rng=0)
    assert found.rank == 2
    np.testing.assert_allclose(found.coef, [1, 2] + [-8.5e9 / ones] * ones, rtol=1e-5)


@pytest.mark.parametrize(
    ("method", "options"),
    [(name, {}) for name in SKETCHES] + [("leverage", {"scores": "approximate"}), ("mixed", {"sampling": "expected"})],
)
def test_the_excess_is_about_d_over_c(method, options):
    least = la.lstsq(X, Y)[1]
    excess = [lstsq(X, Y, 80, method, rng=seed, **options).residual_norm ** 2 / least - 1 for seed in range(40)]
    assert 0.5 < np.mean(excess) * 80 / 4 < 2


@pytest.mark.parametrize("method", SKETCHES)
def test_a_sketch_keeps_norms_on_average(method):
    M, rng = as_matrix(X), np.random.default_rng(0)
    squares = [np.sum(solver[method](M, rng=rng, c=30).apply(X, Y)[1] ** 2) for _ in range(300)]
    assert np.mean(squares) == pytest.approx(Y @ Y, abs=4 * stats.sem(squares))


@pytest.mark.parametrize(("scale", "power"), [("root", 0.5), ("printed", 1)])
def test_leverage_sampling_is_weighted_least_squares(scale, power):
    p = tb.leverage(X.T, 4) / 4
    np.testing.assert_allclose(row_scores(as_matrix(X)), 4 * p, rtol=1e-10)
    I = np.random.default_rng(0).choice(700, 50, p=p)
    expected = la.lstsq(X[I] / p[I, None] ** power, Y[I] / p[I] ** power)[0]
    np.testing.assert_allclose(lstsq(X, Y, 50, scale=scale, rng=0).coef, expected, rtol=1e-9)


@pytest.mark.parametrize("method", SKETCHES)
def test_repeats_keep_the_best(method):
    rng = np.random.default_rng(0)
    residuals = [lstsq(X, Y, 20, method, rng=rng).residual_norm for _ in range(6)]
    assert lstsq(X, Y, 20, method, repeats=6, rng=0).residual_norm == pytest.approx(min(residuals))


@pytest.mark.parametrize("n", [1, 2, 50, 64, 1100])
def test_srht_is_rows_of_a_hadamard_matrix_with_random_signs(n):
    padded, Z = 2 ** int(np.ceil(np.log2(n))), tb.gaussian(n, 3)
    H, c, rng = la.hadamard(padded), min(padded, 10), np.random.default_rng(0)
    signs, rows = sketches.signs(n, rng), rng.choice(padded, c, replace=False)
    expected = H[rows, :n] * signs @ Z / np.sqrt(c)
    np.testing.assert_allclose(sketches.srht([Z], 10, np.random.default_rng(0))[0], expected, atol=1e-11)


@pytest.mark.parametrize("method", SKETCHES)
def test_a_sample_of_too_low_a_rank_is_refused(method):
    with pytest.raises(InputError, match="raise c"):
        lstsq(X, Y, 2, method, rng=0)


def test_an_empty_sample_is_refused():
    messages = []
    for seed in range(20):
        try:
            lstsq(X, Y, 1, sampling="expected", rng=seed)
        except InputError as error:
            messages.append(str(error))
    assert any("of 0 rows" in message for message in messages)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", SOLVERS)
def test_bad_input_is_refused(method):
    for value in np.nan, np.inf:
        Z = X.copy()
        Z[5, 2] = value
        for arguments in (Z, Y), (sp.csr_array(Z), Y), (X, Z[:, 2]):
            with pytest.raises(InputError, match="row 5"):
                lstsq(*arguments, method=method, rng=0)
    for arguments in (X, Y[1:]), (X, X), (Y, Y), (X + 1j, Y), (X, Y + 1j):
        with pytest.raises(InputError):
            lstsq(*arguments, method=method, rng=0)

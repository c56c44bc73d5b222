"""The test matrices against reference numbers and their definitions."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg as la
from scipy import stats

from cssbench import InputError, generate

REGTOOLS = json.loads((Path(__file__).parent / "reference" / "regtools.json").read_text())
RANKS = {"baart": 6, "foxgood": 10, "gravity": 25, "laplace": 25, "shaw": 12, "wing": 4}
COVARIANCE = 2 * la.toeplitz(0.5 ** np.arange(4))


@pytest.mark.parametrize("case", REGTOOLS, ids=lambda case: case["name"])
def test_regularization_tools(case):
    np.testing.assert_allclose(generate(case["name"], n=8), case["n8"], rtol=1e-10, atol=1e-15)
    sigma = la.svdvals(generate(case["name"], n=1000))
    np.testing.assert_allclose(sigma[:30], case["sigma"], rtol=0, atol=1e-10)
    assert np.sum(sigma > 1e-6) == RANKS[case["name"]]


@pytest.mark.parametrize(("m", "n"), [(20, 30), (30, 20)])
def test_prescribed_spectra(m, n):
    i = np.arange(1.0, 21)
    spectra = {"power-law": i**-0.3, "exponential": np.exp((1 - i) / 10), "logdist": n ** (-np.log(10) * (i - 1) / 19)}
    for name, sigma in spectra.items():
        A = generate(name, m=m, n=n, rng=0)
        assert A.shape == (m, n)
        np.testing.assert_allclose(la.svdvals(A), sigma, rtol=1e-10)


def test_gaussian_samples_have_their_mean_and_covariance():
    count = 50_000
    for A in generate("ga", m=4, n=count, rng=0), generate("ga", m=count, n=4, samples="rows", rng=0).T:
        np.testing.assert_allclose(A.mean(axis=1), 1, atol=5 * np.sqrt(2 / count))
        np.testing.assert_allclose(np.cov(A), COVARIANCE, atol=5 * np.sqrt(8 / count))


@pytest.mark.parametrize("freedom", [1, 3])
def test_t_samples_have_an_f_distributed_radius(freedom):
    A = generate(f"t{freedom}", m=4, n=20_000, rng=0)
    radii = np.sum(A * np.linalg.solve(COVARIANCE, A), axis=0) / 4
    assert stats.kstest(radii, stats.f(4, freedom).cdf).pvalue > 1e-4


def test_triangular_matrices():
    z, a, b = 0.8, 2**-0.5, 3**-0.5
    np.testing.assert_allclose(generate("kahan", n=3, phi=0.6), [[1, -0.6, -0.6], [0, z, -0.6 * z], [0, 0, z * z]])
    np.testing.assert_allclose(generate("GKS", n=3), [[1, -a, -b], [0, a, -b], [0, 0, b]])
    np.testing.assert_allclose(np.linalg.norm(generate("kahan", n=50, tilt=0.01), axis=0), 0.99 ** np.arange(50))


def test_scalerandom_is_uniform_rows_over_14_orders():
    A = generate("scalerandom", m=50, n=200, rng=0) * (4.4e-15 ** (np.arange(1, 51) / 50))[:, None]
    assert stats.kstest(A.ravel(), stats.uniform(-1, 2).cdf).pvalue > 1e-4


@pytest.mark.parametrize(("side", "used"), [("left", (30, 3)), ("right", (3, 40)), ("two-sided", (30, 40))])
def test_factor_gaussian(side, used):
    A, noisy = (generate("factor-gaussian", m=30, n=40, rank=3, side=side, perturbation=p, rng=0) for p in (0, 0.01))
    assert np.linalg.matrix_rank(A) == 3
    assert (A.any(axis=1).sum(), A.any(axis=0).sum()) == used
    assert np.std(noisy - A) == pytest.approx(0.01, rel=5 / np.sqrt(2 * A.size))


def test_delta_has_a_single_one():
    assert sorted(generate("delta", m=3, n=4, rng=0).ravel()) == [0] * 11 + [1]


@pytest.mark.parametrize(
    ("name", "options"),
    [("shaw", {"n": 7}), ("kahan", {"m": 3, "n": 4}), ("ga", {"n": 0}), ("ga", {"n": 10**7}), ("gaa", {})],
)
def test_impossible_matrices_are_refused(name, options):
    with pytest.raises(InputError):
        generate(name, **options)

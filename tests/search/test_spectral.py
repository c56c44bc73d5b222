import itertools

import numpy as np
import pytest
import scipy.sparse as sp

from cssbench import generate, select
from cssbench.linalg.checks import as_matrix
from cssbench.search import spectral


def residual(A, J):
    Q = np.linalg.qr(A[:, list(J)])[0]
    return A - Q @ (Q.T @ A)


def error(A, J):
    return np.linalg.norm(residual(A, J), 2)


def test_an_exchange_is_priced_as_the_product_of_its_gaps():
    A, S, level = np.random.default_rng(0).standard_normal((6, 9)), np.array([1, 4, 7]), 40.0
    known = spectral._spectrum(as_matrix(A), 3, 1.0)
    barrier = spectral.Determinant(known, 1 / (known.squares - level), 0.0, S).factors(S)[0]
    volume = spectral.Determinant(known, np.ones(6), 0.0, S).factors(S)[0]

    def product(J):
        return np.linalg.det(level * np.eye(6) - residual(A, J) @ residual(A, J).T)

    for i, j in itertools.product(range(3), [0, 2, 8]):
        assert barrier[i, j] / volume[i, j] == pytest.approx(product([*np.delete(S, i), j]) / product(S))
    assert known.error2(S) == pytest.approx(error(A, S) ** 2)
    assert [known.is_below(S, factor * error(A, S) ** 2) for factor in (0.999, 1.001)] == [False, True]


def test_it_finds_the_optimum_of_small_matrices_from_a_poor_start():
    ratios = []
    for seed, shape in itertools.product(range(5), [(8, 12), (30, 11)]):
        A = generate("t3", m=shape[0], n=shape[1], rng=seed)
        least = min(error(A, J) for J in itertools.combinations(range(shape[1]), 3))
        ratios.append(error(A, spectral.polish(as_matrix(A), np.arange(3))) / least)
    assert np.mean(np.isclose(ratios, 1)) >= 0.9 and max(ratios) < 1.05


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::cssbench.RankWarning")
@pytest.mark.parametrize("kind", ["graded", "scaled", "repeats", "low rank", "identity"])
@pytest.mark.parametrize("k", [1, 5, 12])
def test_it_never_does_harm(kind, k):
    X = np.random.default_rng(k).standard_normal((20, 30))
    A = {
        "graded": 10.0 ** -np.arange(20)[:, None] * X,
        "scaled": X * np.logspace(-12, 0, 30),
        "repeats": np.hstack([X, X, 0 * X]),
        "low rank": X[:, :5] @ X[:5],
        "identity": np.eye(20),
    }[kind]
    start = select(A, k, "pivoted-qr").indices
    found = spectral.polish(as_matrix(A), start)
    assert len(set(found)) == k and error(A, found) <= (1 + 1e-6) * error(A, start) + 1e-14 * np.linalg.norm(A)


def test_the_leading_vectors_suffice_for_a_large_matrix(monkeypatch):
    A = generate("power-law", m=150, n=300, rng=0)
    start = select(A, 5, "greedy").indices
    whole = error(A, spectral.polish(as_matrix(A), start))
    monkeypatch.setattr(spectral, "WHOLE", 0)
    leading = error(A, spectral.polish(as_matrix(sp.csc_array(A)), start))
    assert leading < (whole + error(A, start)) / 2 < error(A, start)

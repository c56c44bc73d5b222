"""Covariances, kernels on demand, a basis of the user's own, and CUR on chosen columns."""

import os
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg as la
from scipy.spatial.distance import cdist

from cssbench import Evaluator, Gram, InputError, Kernel, cur, deim, generate, load, lstsq, qdeim, select

A = generate("t3", m=40, n=25, rng=0)


def small(name):
    if not os.environ.get("CSSBENCH_DATA"):
        pytest.skip("CSSBENCH_DATA is not set")
    return Path(os.environ["CSSBENCH_DATA"]) / "small" / name


def test_the_published_values_of_subselect():
    """RM, the root of the captured share, from the manual page of eleaps."""
    swiss = load(small("swiss.csv"), standardize=True)
    found = [select(swiss, k).captured ** 0.5 for k in range(1, 6)]
    assert found == pytest.approx([0.6729689, 0.8016409, 0.904376, 0.9510757, 0.9804629], abs=1e-7)
    found = [select(swiss, k, exclude=[5]).captured ** 0.5 for k in (2, 3)]
    assert found == pytest.approx([0.7982296, 0.8791856], abs=1e-7)


def test_subselects_optima_on_pitprops():
    optima = [0.5097231, 0.6588775, 0.7605325, 0.8126, 0.8612897, 0.8975928, 0.9305266, 0.9574805, 0.9783709]
    optima += [0.9908372, 0.9940804, 0.9971915]
    S = Gram(load(small("pitprops_cor.csv")))
    assert [select(S, k).captured ** 0.5 for k in range(1, 13)] == pytest.approx(optima, abs=1e-7)


@pytest.mark.parametrize("method", ["auto", "greedy", "swap", "pivoted-qr", "qdeim", "leverage", "two-stage"])
@pytest.mark.parametrize("X", [A, A.T, A * np.logspace(-6, 0, 25)], ids=["tall", "wide", "scaled"])
def test_a_gram_matrix_gives_the_columns_of_its_data(method, X):
    ours, theirs = (select(given, 5, method, rng=0) for given in (Gram(X.T @ X), X))
    assert set(ours.indices) == set(theirs.indices) and not ours.note.count("indefinite")
    assert (ours.captured, ours.spectral_ratio) == pytest.approx((theirs.captured, theirs.spectral_ratio))
    assert Evaluator(Gram(X.T @ X)).error([0, 3]) == pytest.approx(Evaluator(X).error([0, 3]))


def test_rounded_printing_is_noted_and_worse_is_refused():
    S = np.corrcoef(A)
    found = select(Gram(S.round(2)), 3)
    assert "slightly indefinite" in found.note and found.captured == pytest.approx(
        select(Gram(S), 3).captured, abs=0.01
    )
    for bad, cause in [
        ([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "not positive semidefinite.*-0.8"),
        ([[0, 1], [1, 0]], "not positive semidefinite"),
        ([[1, 0], [0, -1e-3]], "not positive semidefinite"),
        ([[1, 0.5], [0.2, 1]], r"not symmetric: its entries for \(0, 1\)"),
        (A, "square"),
    ]:
        with pytest.raises(InputError, match=cause):
            Gram(bad)
    for needs_rows in (lambda G: cur(G, 1), lambda G: lstsq(G, S[0]), lambda G: select(G, 1, target=S)):
        with pytest.raises(InputError, match="no rows"):
            needs_rows(Gram(S))


def gaussian(X, Y):
    return np.exp(-cdist(X, Y, "sqeuclidean") / 8)


def test_landmarks_are_measured_on_the_true_kernel():
    rng = np.random.default_rng(0)
    X = 2 * rng.standard_normal((12, 5))[rng.integers(12, size=600)] + 0.5 * rng.standard_normal((600, 5))
    kernel, K = Kernel(X, gaussian), gaussian(X, X)
    found = select(kernel, 12, rng=0, keep=[7], exclude=range(8, 100))
    J = found.indices
    nystrom = K[:, J] @ la.solve(K[np.ix_(J, J)], K[J])
    assert found.captured == pytest.approx(np.trace(nystrom) / 600) and np.allclose(
        K[:, J] @ found.coefficients, nystrom
    )
    assert J[0] == 7 and not set(J) & set(range(8, 100)) and kernel.evaluations <= 5 * 13 * 600
    assert found.captured > select(Gram(K), 12, "rp-qr", rng=0).captured + 0.05 and np.isnan(found.frobenius_ratio)


def test_a_kernel_of_low_rank_and_bad_ones():
    X = np.repeat(A[:6, :3], 5, axis=0)
    assert select(Kernel(X, lambda U, V: U @ V.T), 3, rng=0).captured == pytest.approx(1)
    for function, cause in [
        (lambda U, V: np.ones(len(U)), "gave shape"),
        (lambda U, V: 1 + cdist(U, V), "not positive semidefinite"),
        (lambda U, V: gaussian(U, V) * np.nan, "NaN"),
    ]:
        with pytest.raises(InputError, match=cause):
            select(Kernel(X, function), 3, rng=0)


def test_deim_on_a_basis_of_ones_own():
    U = np.vander(np.linspace(0.1, 1, 60), 5, increasing=True) + 0.01 * np.random.default_rng(0).random((60, 5))
    Q = la.orth(U)
    assert deim(U).tolist() == np.argsort(la.lu(U, p_indices=True)[0])[:5].tolist()
    assert qdeim(U).tolist() == la.qr(Q.T, pivoting=True)[2][:5].tolist()
    more, rng = qdeim(U, 10), np.random.default_rng(0)
    random = [la.svdvals(Q[[*more[:5], *rng.choice(60, 5)]])[-1] for _ in range(50)]
    assert len(set(more)) == 10 and la.svdvals(Q[more])[-1] > max(random)
    with pytest.raises(InputError, match="not independent"):
        deim(U[:, [0, 1, 0]])


def test_cur_on_given_and_selected_columns_and_rows():
    found = cur(A, columns=[3, 1, 4], rows=[2, 7, 8], nucleus="optimal")
    assert np.allclose(found.U, la.pinv(A[:, [3, 1, 4]]) @ A @ la.pinv(A[[2, 7, 8]]))
    found = cur(A, 4, columns="deim", rows="deim")
    assert found.columns.tolist() == select(A, 4, "deim").indices.tolist()
    assert found.rows.tolist() == select(A.T, 4, "deim").indices.tolist()
    low = A[:, :3] @ A[:3]
    for given in ({"columns": [0, 5, 9]}, {"rows": [1, 2, 3]}):
        found = cur(lambda i, j: low[i, j], shape=low.shape, **given)
        assert np.allclose(found.C @ found.U @ found.R, low) and found.entries_read == 3 * (40 + 25 - 3)

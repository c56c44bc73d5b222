import numpy as np
import pytest
from scipy import sparse

from cssbench import load, select
from cssbench.data.scaling import fit_scaling


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_total_of_shares_is_constant(tmp_path, dtype):
    shares = np.random.default_rng(0).dirichlet([1] * 7, 200).astype(dtype)
    A = np.column_stack([shares, shares.sum(axis=1)])
    assert np.ptp(A[:, 7]) > 0
    np.save(tmp_path / "a.npy", A)
    table = load(tmp_path / "a.npy", standardize=True)
    assert not table.values[:, 7].any() and "1 constant column" in table.notes[-1]
    assert 7 not in select(table, 2).indices


def test_small_differences_that_are_real_stay():
    A = np.array([[1.7e15, 1e-200, 1 + 1e-12], [1.7e15 + 1, 2e-200, 1]])
    assert np.allclose(fit_scaling(A, True).apply(A), [[-1, -1, 1], [1, 1, -1]], rtol=1e-3)


def test_a_sparse_matrix_has_the_moments_of_its_dense_copy():
    A = sparse.random_array((30, 40), density=0.2, rng=0).toarray()
    A[:, 0], A[:, 1] = 0, 5
    found = fit_scaling(sparse.csc_array(A), True)
    assert np.allclose(found.means, A.mean(axis=0)) and np.allclose(found.scales[2:], A.std(axis=0)[2:])
    assert np.flatnonzero(found.constant).tolist() == [0, 1]

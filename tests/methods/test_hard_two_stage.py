import numpy as np
import pytest
import scipy.linalg as la

import cssbench
from cssbench.linalg.basics import svd


def test_a_sample_too_small_to_span_is_completed_and_says_so():
    """Each of 30 columns is needed, and is kept with probability about a half."""
    A = np.diag(np.r_[np.full(30, 10.0), np.ones(60)])
    picked = cssbench.select(A, 30, "two-stage", c=30, rng=0)
    assert sorted(picked.indices) == list(range(30))
    assert "no sample" in picked.note


def test_the_svd_falls_back_when_divide_and_conquer_fails(monkeypatch):
    def failing(X, lapack_driver="gesdd", real=la.svd, **options):
        if lapack_driver == "gesdd":
            raise la.LinAlgError("SVD did not converge")
        return real(X, lapack_driver=lapack_driver, **options)

    monkeypatch.setattr(la, "svd", failing)
    assert svd(np.diag([1.0, 3.0]))[1] == pytest.approx([3, 1])

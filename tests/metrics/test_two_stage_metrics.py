"""The games' margins and the lemmas' quantities against dense formulas."""

import numpy as np
import pytest
import scipy.linalg as la
import textbook as tb

from cssbench import select
from cssbench.linalg.matrix import Matrix
from cssbench.methods.selectors import choose, selector
from cssbench.metrics import two_stage
from cssbench.metrics.columns import Selected

A, K, C = tb.graded(25, 40, 2), 4, 20


def selected(method="two-stage", A=A, k=K, **options):
    matrix, entry = Matrix(A), selector[method]
    return Selected(matrix, k, choose(matrix, k, entry, np.random.default_rng(0), options), entry, options)


@pytest.mark.parametrize("norm", ["spectral", "frobenius"])
def test_the_margin_is_over_the_best_of_four(norm):
    s = selected("uniform")
    rivals = [tb.error(A, select(A, K, m).indices, norm) for m in ("pivoted-qr", "qrxp", "high-rrqr", "low-rrqr")]
    assert getattr(two_stage, f"{norm}_margin")(s) == pytest.approx(tb.error(A, s.choice.indices, norm) / min(rivals))


@pytest.mark.parametrize(("scale", "power"), [("reciprocal", -0.5), ("printed", 0.5)])
def test_the_lemmas(scale, power):
    s, V = selected(c=C, scale=scale), tb.right_vectors(A, K)
    E, J = A - A @ V @ V.T, s.choice.indices
    keep = np.minimum(1, C * ((V**2).sum(axis=1) / K + (E**2).sum(axis=0) / (E**2).sum()) / 2)
    D = np.diag(keep**power)
    SD = D[:, np.random.default_rng(0).random(40) < keep]
    sigma, picked = la.svdvals(V.T @ SD)[-1], la.svdvals(V.T @ D[:, J])[-1]
    pan = np.sqrt(K * (SD.shape[1] - K) + 1)
    norms = {"spectral": 2, "frobenius": "fro"}
    shares = [tb.error(A, J, name) / (la.norm(E, p) + la.norm(E @ SD, p) / picked) for name, p in norms.items()]
    assert two_stage.sample_sigma(s) == pytest.approx(sigma)
    assert two_stage.structural_share(s) == pytest.approx(max(shares))
    assert two_stage.second_stage_share(s) == pytest.approx(sigma / picked / pan)
    bound = (1 + two_stage.tail_constant(s) * np.sqrt((25 - K + 1) * np.log(C) / C)) * la.norm(E, 2) ** 2
    assert bound == pytest.approx(la.norm(E @ SD, 2) ** 2)
    assert two_stage.tail_growth(s) == pytest.approx(((E @ SD) ** 2).sum() / (E**2).sum())
    assert two_stage.two_stage_bound(s) == pytest.approx(1 + 8 * pan)


@pytest.mark.parametrize("k", [5, 30])
def test_a_sample_that_was_drawn_again_counts_against_lemma_1(k):
    """Each of k columns is needed, and is kept with probability a half."""
    assert two_stage.sample_sigma(selected(A=np.diag(np.r_[np.full(k, 10.0), np.ones(60)]), k=k, c=k)) == 0


def test_the_lemmas_need_a_sample_and_a_residual():
    assert two_stage.tail_growth(selected("greedy")) is None
    assert two_stage.tail_growth(selected(A=tb.gaussian(K, 12))) is None

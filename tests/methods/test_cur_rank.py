"""A CUR decomposition keeps the rank that it was asked for, or says that it may not have."""

import warnings

import numpy as np
import pytest
import textbook as tb

from cssbench import RankWarning, cur, generate

DENSE = tb.gaussian(30, 5) @ tb.gaussian(5, 20, 1)
MATRICES = {
    "dense": DENSE,
    "repeated columns": np.tile(DENSE[:, :5], 4),
    "repeated rows": np.tile(DENSE[:5], (4, 1)),
    "five entries": np.diag([5.0, 4, 3, 2, 1, *[0] * 15]),
}
WHOLE = [{"scores": "exact"}, {"scores": "approximate"}, {"scores": "exact", "beta": 0.3}]
PARTIAL = [{"scores": "uniform"}, *({"preprocess": name} for name in ("gaussian", "sparse", "abridged"))]


def is_recovered(A, found):
    return np.allclose(found.C @ found.U @ found.R, A, atol=1e-7)


def attempt(A, k, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = cur(A, k, **options)
    assert all(w.category is RankWarning and w.filename == __file__ for w in caught)
    return found, bool(caught)


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("scores", WHOLE + PARTIAL, ids=str)
@pytest.mark.parametrize("sampling", ["exactly", "expected"])
def test_the_rank_is_kept_or_there_is_a_warning(name, scores, sampling):
    A, lost = MATRICES[name], 0
    for seed, nucleus in enumerate(["weighted", "simple", "optimal"] * 4):
        options = {"c": 5, "r": 5, "sampling": sampling, "nucleus": nucleus, "rng": seed, **scores}
        (found, warned), published = attempt(A, 5, **options), cur(A, 5, keep_rank=False, **options)
        assert warned != is_recovered(A, found)
        assert not warned or (scores in PARTIAL and name != "dense")
        if is_recovered(A, published):
            np.testing.assert_array_equal(found.U, published.U)
            assert found.entries_read == published.entries_read
        lost += not is_recovered(A, published)
    assert lost or (name, sampling) == ("five entries", "expected")  # there each entry has the probability 1


def test_a_matrix_of_lower_rank_gets_a_warning_only_if_it_was_not_read():
    assert not attempt(DENSE, 7, rng=0)[1]
    assert not attempt(generate("shaw", n=100), 40, rng=0)[1]
    with pytest.warns(RankWarning, match="rank 5, below k = 7: either the matrix has no more"):
        found = cur(DENSE, 7, scores="uniform", rng=0)
    np.testing.assert_array_equal(found.U, cur(DENSE, 7, scores="uniform", keep_rank=False, rng=0).U)


@pytest.mark.filterwarnings("ignore::cssbench.RankWarning")
def test_a_search_for_rank_that_is_not_there_changes_nothing():
    A, searches = tb.truncated(DENSE, 3), 0
    for seed in range(60):
        found, published = (cur(A, 5, 5, scores="uniform", keep_rank=keep, rng=seed) for keep in (True, False))
        if is_recovered(A, published):
            np.testing.assert_array_equal(found.U, published.U)
            searches += found.entries_read > published.entries_read
    assert searches

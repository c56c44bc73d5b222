"""The tableau, the forms of the problem and the walks, against dense least squares."""

import itertools

import numpy as np
import pytest
import scipy.sparse as sp
import textbook as tb

from cssbench import InputError, generate, select
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.search import problem, walk
from cssbench.search.data import Data
from cssbench.search.frobenius import best_columns, greedy_columns, swap_columns
from cssbench.search.tableau import Tableau
from cssbench.search.watching import watching

FORMS = ["wide", "tall", "square", "sparse", "target", "candidates", "kept"]


def posed(form):
    """A problem, and its candidates and target as arrays."""
    A = tb.gaussian(*{"tall": (70, 14), "square": (14, 14)}.get(form, (9, 20)))
    if form == "target":
        return Data(Matrix(A), Matrix(B := tb.gaussian(9, 4, 1))), A, B
    if form == "candidates":
        return Data(Matrix(A), candidates=np.arange(19, 4, -1)), A[:, :4:-1], A
    if form == "kept":
        Q = np.linalg.qr(tb.gaussian(9, 2, 1))[0]
        return Data(Residual(Matrix(A), Q)), A - Q @ Q.T @ A, A - Q @ Q.T @ A
    return Data(Matrix(sp.csc_array(A) if form == "sparse" else A)), A, A


def error2(A, B, S):
    Q = np.linalg.qr(A[:, list(S)])[0]
    return np.sum((B - Q @ (Q.T @ B)) ** 2)


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("form", FORMS)
def test_prices_are_right_after_every_kind_of_move(form, whole):
    data, A, B = posed(form)
    if not whole:
        data, A = data.part(np.arange(2, 13)), A[:, 2:13]
    tableau = Tableau(data, np.array([4, 1, 7]))
    for move, *arguments in [("exchange", 1, 9), ("add", 0), ("drop", 0), ("exchange", 2, 4), ("reset", [3, 2])]:
        getattr(tableau, move)(*arguments)
        S, now = tableau.chosen.tolist(), error2(A, B, tableau.chosen)
        rests = [S[:i] + S[i + 1 :] for i in range(len(S))]
        gains = [[-np.inf if j in S else now - error2(A, B, [*T, j]) for j in range(A.shape[1])] for T in [S, *rests]]
        assert tableau.error2 == pytest.approx(now) == data.error2(tableau.chosen)
        np.testing.assert_allclose([tableau.add_gains(), *tableau.exchange_gains()], gains, atol=1e-9)
        np.testing.assert_allclose(tableau.drop_losses(), [error2(A, B, T) - now for T in rests])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_searched(form):
    data, A, B = posed(form)
    position = {column: j for j, column in enumerate(data.columns)}
    greedy, swap, best = (
        [position[column] for column in J]
        for J in (greedy_columns(data, 3), swap_columns(data, 3), best_columns(data, 3, effort=10))
    )
    others = range(A.shape[1])
    assert greedy[2] == min(set(others) - set(greedy[:2]), key=lambda j: error2(A, B, [*greedy[:2], j]))
    assert swap[0] == min(set(others) - set(swap[1:]), key=lambda j: error2(A, B, [j, *swap[1:]]))
    assert tuple(sorted(best)) == min(itertools.combinations(others, 3), key=lambda S: error2(A, B, S))


def test_a_copy_can_replace_only_its_original():
    A = tb.gaussian(8, 5)
    gains = Tableau(Data(Matrix(np.column_stack([A, 2 * A[:, 0], 0 * A[:, 0]]))), np.array([0, 1])).exchange_gains()
    np.testing.assert_allclose(gains[:, 5:], [[0, -np.inf], [-np.inf, -np.inf]], atol=1e-9)


@pytest.mark.parametrize("working", [4, 256])
def test_a_tour_finds_the_best_set(monkeypatch, working):
    monkeypatch.setattr(walk, "WORKING", working)
    A = tb.gaussian(12, 24)
    found = set(walk.tour(Tableau(Data(Matrix(A)), np.arange(3)), 600).chosen)
    sets = itertools.combinations(range(24), 3)
    if working < 24:  # a working set may miss the optimum, but never a better neighbour
        sets = (S for S in sets if len(found - set(S)) <= 1)
    assert found == set(min(sets, key=lambda S: error2(A, A, S)))


def test_the_cache_of_rows_is_bounded(monkeypatch):
    monkeypatch.setattr(problem, "CACHE", 2 * 3 * 10)
    G, cache = tb.gaussian(10, 10), problem.RowCache(10)
    for J in np.arange(8), np.array([7, 0, 7]):
        np.testing.assert_array_equal(cache.rows(J, lambda J: (G[J], -G[J])), [G[J], -G[J]])
        assert len(cache.known) == 3


@pytest.mark.parametrize("decay", [0.9, 0.2])
def test_effort_pays_and_repeats(decay):
    A = decay ** np.arange(30)[:, None] * tb.gaussian(30, 150)
    quick, long, again = (select(A, 12, effort=effort).indices for effort in (0.01, 10, 10))
    assert tb.error(A, long) < tb.error(A, quick)
    assert long.tolist() == again.tolist()


@pytest.mark.parametrize("options", [{"effort": 0}, {"effort": np.inf}, {"effort": np.nan}, {"norm": "nuclear"}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        select(tb.gaussian(5, 8), 2, **options)


@pytest.mark.parametrize("method", ["auto", "swap"])
@pytest.mark.parametrize("norm", ["spectral", 2])
def test_the_spectral_norm_is_an_option(method, norm):
    A = tb.gaussian(20, 60)
    assert select(A, 6, method, norm=norm).spectral_ratio < select(A, 6, method).spectral_ratio


def test_a_watcher_sees_the_best_set_in_the_callers_numbers():
    data, seen = Data(Matrix(tb.gaussian(30, 200)), candidates=np.arange(100, 200)), []
    with watching(seen.append):
        found = best_columns(data, 8, effort=3)
    count = len(seen)
    best_columns(data, 8)
    assert len(seen) == count
    assert all(step.done <= step.planned and (step.best is None or len(set(step.best)) == 8) for step in seen)
    assert sorted(seen[-1].best) == sorted(found)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("n", "phi", "k", "demands"),
    [(384, 0.285, 30, {}), (60, 0.5, 30, {"quotas": [(list(range(30)), 2, 27)]})],
)
def test_a_walk_into_sets_that_gram_matrices_cannot_resolve_is_silent(n, phi, k, demands):
    A = generate("kahan", n=n, phi=phi, rng=0)
    found, greedy = (select(A, k, method, **demands).indices for method in ("auto", "greedy"))
    assert len(found) == k and tb.error(A, found) <= (1 + 1e-6) * tb.error(A, greedy)


def test_a_tableau_that_rounding_has_spoilt_offers_no_exchange():
    tableau = Tableau(posed("wide")[0], np.array([4, 1, 7]))
    tableau.X[1, 1] *= -1
    assert np.all(tableau.exchange_gains() == -np.inf)

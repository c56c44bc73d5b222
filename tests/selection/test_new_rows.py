"""Centring, ridge, validation and rebuilding, against their formulas written out."""

import json

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from cssbench import Gram, InputError, Panel, select, validate
from cssbench.selection.explanation import substitutes
from cssbench.selection.job import Job
from cssbench.selection.validation import shares_by_k
from cssbench.sklearn import ColumnSubsetSelector


def signal(m, n, rank, noise, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((m, rank)) @ rng.standard_normal((rank, n)) + noise * rng.standard_normal((m, n))


A = signal(40, 12, 3, 0.5) * np.arange(1, 13) + 100
FRAME = pd.DataFrame(A, columns=list("abcdefghijkl"))


def rebuilt(train, J, new, ridge):
    means, scales = train.mean(axis=0), train.std(axis=0)
    Z = (train - means) / scales
    G = Z[:, J].T @ Z[:, J]
    whole = ((new - means) / scales)[:, J] @ np.linalg.solve(G + ridge * np.diag(np.diag(G)), Z[:, J].T @ Z)
    whole = whole * scales + means
    whole[:, J] = new[:, J]
    return whole


@pytest.mark.parametrize("ridge", [0, 0.3])
@pytest.mark.parametrize("kind", [np.array, sp.csr_array])
def test_new_rows_come_back_in_their_own_units(ridge, kind):
    train, new = A[:30], A[30:]
    found = select(kind(train), 3, standardize=True, ridge=ridge)
    J, Z = found.indices, (train - train.mean(axis=0)) / train.std(axis=0)
    assert set(J) == set(select(Z, 3).indices) and found.evaluator.matrix.is_sparse == (kind is sp.csr_array)
    assert np.allclose(found.rebuild(kind(new[:, J])), rebuilt(train, J, new, ridge))
    assert np.allclose(found.rebuild(new[0, J]), rebuilt(train, J, new, ridge)[0])
    shares = 1 - np.mean(((rebuilt(train, J, train, ridge) - train) / train.std(axis=0)) ** 2, axis=0)
    assert np.allclose(found.by_column, shares) and found.captured == pytest.approx(shares.mean())


def test_a_target_is_rebuilt_in_its_units_and_a_covariance_is_standardized():
    y = 3 * A[:, 1] - A[:, 7] + 5
    found = select(A[:30], 2, target=y[:30], center=True)
    assert np.allclose(found.rebuild(A[30:, found.indices])[:, 0], y[30:])
    assert select(Gram(np.cov(A.T)), 3, standardize=True).captured == pytest.approx(
        select(A, 3, standardize=True).captured
    )


def test_validation_learns_everything_inside_each_fold():
    X = np.where(np.random.default_rng(0).random(A.shape) < 0.1, np.nan, A)
    errors, totals, counts = [], [], np.zeros(12)
    for held in np.array_split(np.arange(40), 4):
        train = np.delete(X, held, axis=0)
        means = np.nanmean(train, axis=0)
        train, new = (np.where(np.isnan(own), means, own) for own in (train, X[held]))
        J = select(train, 3, standardize=True).indices
        errors.append(np.nansum(((rebuilt(train, J, new, 0.1) - X[held]) / train.std(axis=0)) ** 2))
        totals.append(np.nansum(((X[held] - means) / train.std(axis=0)) ** 2))
        counts[J] += 1
    checked = validate(X, 3, folds=4, consecutive=True, standardize=True, missing="mean", ridge=0.1)
    lost = sum(errors) / sum(totals)
    assert checked.captured == pytest.approx(1 - lost) and np.array_equal(checked.frequency, counts / 4)
    residuals = np.array(errors) - lost * np.array(totals)
    assert checked.standard_error == pytest.approx(residuals.std(ddof=1) / 2 / np.mean(totals))
    with pytest.raises(InputError, match="NaN at row 0, column 2"):
        validate(X, 3)


@pytest.mark.parametrize("ridge", [0, "auto"])
def test_noise_gets_no_more_than_the_columns_own_share(ridge):
    noise = np.random.default_rng(0).standard_normal((60, 100))
    checked = validate(noise, 5, center=True, ridge=ridge, rng=0)
    assert checked.captured <= 5 / 100 + checked.standard_error < select(noise, 5, center=True).captured - 0.05


def test_an_automatic_ridge_helps_where_rows_are_few_and_not_where_they_are_many():
    X = signal(530, 150, 6, 3)

    def share(ridge):
        found = select(X[:30], 12, center=True, ridge=ridge, rng=0)
        return 1 - np.sum((found.rebuild(X[30:]) - X[30:]) ** 2) / np.sum((X[30:] - X[:30].mean(axis=0)) ** 2)

    assert share("auto") > max(share(0) + 0.15, max(map(share, [0.1, 0.3, 1, 3])) - 0.03)
    assert select(signal(500, 20, 4, 0.1), 4, ridge="auto", rng=0).ridge <= 0.003


@pytest.mark.parametrize(
    ("m", "n", "rank", "noise"),
    [(200, 60, 5, 0.3), (100, 20, 2, 0.5), (150, 200, 12, 0.5), (300, 10, 6, 0.05), (120, 80, 4, 1)],
)
def test_the_suggested_k_is_near_the_rank(m, n, rank, noise):
    shares = shares_by_k(signal(m, n, rank, noise), Job.of("auto", {}, center=True), None, np.random.default_rng(0))
    assert abs(shares.suggested - rank) <= 1, shares.rule


def test_what_a_column_adds_and_its_substitutes():
    found = select(A, 3, center=True)
    J, share = found.indices, found.evaluator.captured
    assert np.allclose(found.adds, [found.captured - share(np.delete(J, i)) for i in range(3)])
    for i, nearest in enumerate(substitutes(found.evaluator, J, np.arange(12))):
        losses = sorted((found.captured - share([*np.delete(J, i), j]), j) for j in set(range(12)) - set(J))
        assert np.allclose(nearest, [pair[::-1] for pair in losses[:3]])


def test_a_panel_matches_columns_by_name_and_survives_its_file(tmp_path):
    found = select(FRAME, 3, standardize=True, missing="mean")
    found.panel.save(path := tmp_path / "panel.json")
    new, panel = FRAME.iloc[:5, ::-1].assign(who="text"), Panel.load(path)
    assert np.array_equal(panel.rebuild(new), found.rebuild(A[:5, found.indices]))
    first = found.names[0]
    assert np.allclose(
        panel.rebuild(new.assign(**{first: np.nan})), panel.rebuild(new.assign(**{first: FRAME[first].mean()}))
    )
    with pytest.raises(InputError, match=f"lack the chosen columns '{first}', '{found.names[1]}'"):
        panel.rebuild(new.drop(columns=found.names[:2]))
    data = json.loads(path.read_text())
    for change, cause in (
        ({"version": 2}, "upgrade"),
        ({"coefficients": [[1]]}, "damaged"),
        ({"format": ""}, "no whole"),
    ):
        path.write_text(json.dumps(data | change))
        with pytest.raises(InputError, match=cause):
            Panel.load(path)


def test_a_panel_of_version_1_opens(write):
    text = """{"format": "cssbench-panel", "version": 1, "width": 2, "ridge": 0.0, "has_target": false,
        "chosen": {"indices": [1], "names": ["b"], "means": [10], "scales": [2], "fills": null},
        "whole": {"names": ["a", "b"], "means": [1, 10], "scales": [3, 2]}, "coefficients": [[0.5, 1]]}"""
    assert Panel.load(write("p.json", text)).rebuild([[14]]).tolist() == [[4, 14]]


@pytest.mark.parametrize("output", ["default", "pandas"])
def test_the_selector_rebuilds_what_it_transformed(output):
    selector = ColumnSubsetSelector(4, standardize=True, ridge=0.1).set_output(transform=output).fit(FRAME)
    assert np.allclose(selector.rebuild(selector.transform(FRAME)), rebuilt(A, selector.indices_, A, 0.1))


@pytest.mark.parametrize("kind", [np.array, sp.csr_array])
def test_a_standardized_share_does_not_depend_on_the_unit_of_a_rare_column(kind):
    def share(rare):
        return validate(kind(np.c_[A, rare]), 3, "greedy", standardize=True, exclude=12, rng=0).captured

    assert share(1e4 * np.eye(40)[0]) == pytest.approx(share(1e-4 * np.eye(40)[0]))
    assert share(np.eye(40)[0]) == pytest.approx(share(np.zeros(40)), abs=0.03)


def test_a_column_with_one_value_is_not_scored_against_a_mean_of_zero():
    gappy = np.c_[A, [1e4] + [np.nan] * 39]
    shares = [validate(X, 3, "greedy", center=True, missing="mean", consecutive=True).captured for X in (gappy, A)]
    assert shares[0] == pytest.approx(shares[1])


def test_one_row_as_a_series_is_matched_by_name():
    found = select(FRAME, 3, center=True)
    np.testing.assert_allclose(found.rebuild(FRAME.iloc[0, ::-1]), found.rebuild(A)[0])


def test_repeated_names_are_rebuilt_from_a_header_that_the_panel_knows():
    twice = FRAME.set_axis(list("aabbccddeeff"), axis=1)
    found = select(twice, 3, keep=[0, 1])
    for new in (twice, twice.iloc[:, found.indices]):
        np.testing.assert_allclose(found.rebuild(new), found.rebuild(A))
    with pytest.raises(InputError, match="several columns are named"):
        found.rebuild(twice.iloc[:, ::-1])


def test_a_gram_matrix_has_no_units_to_rebuild_in():
    with pytest.raises(InputError, match="means and units"):
        select(Gram(np.cov(A.T)), 3, standardize=True).rebuild(A)

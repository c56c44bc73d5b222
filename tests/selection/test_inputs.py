"""Every entry point takes its arrays, masks, frames and names through one door."""

import datetime
import resource

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from cssbench import Evaluator, InputError, RankWarning, cur, generate, lstsq, memory, select
from cssbench.sklearn import ColumnSubsetSelector

A = np.random.default_rng(0).standard_normal((30, 3)) * [1, 5, 2]
NAMED = dict(zip("abc", A.T, strict=True))
ENTRY_POINTS = {
    "select": lambda X: select(X, 2).indices,
    "Evaluator": lambda X: Evaluator(X).error([0]),
    "cur": lambda X: cur(X, 1, c=2, r=4, rng=0).U,
    "lstsq": lambda X: lstsq(X, np.arange(30.0), method="exact").coef,
    "sklearn": lambda X: ColumnSubsetSelector(2).fit(X).indices_,
}
KINDS = {
    "pandas": pd.DataFrame,
    "objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "xarray": lambda columns: xr.DataArray(pd.DataFrame(columns), dims=["index", "columns"]),
}
everywhere = pytest.mark.parametrize("call", ENTRY_POINTS.values(), ids=ENTRY_POINTS)


@everywhere
@pytest.mark.parametrize("kind", KINDS)
def test_a_labelled_matrix_is_its_values(call, kind):
    assert np.allclose(call(KINDS[kind](NAMED)), call(A))
    assert select(Evaluator(KINDS[kind](NAMED)), 2, keep="a").names == ["a", "b"]


@everywhere
def test_masked_and_null_entries_are_missing(call):
    assert np.allclose(call(np.ma.array(A, mask=False)), call(A))
    holed = NAMED | {"c": [None, *A[1:, 2]]}
    for X in (np.ma.masked_equal(A, A[0, 2]), pl.DataFrame(holed), pd.DataFrame(holed, dtype="Float64")):
        with pytest.raises(ValueError, match="NaN"):
            call(X)


def test_masks_in_other_places():
    y = np.ma.masked_equal(np.arange(30.0), 3)
    with pytest.raises(InputError, match="y holds NaN at row 3"):
        lstsq(A, y)
    with pytest.raises(InputError, match="nan at row 3"):
        cur(lambda i, j: y[i] + j, 1, c=30, r=30, shape=(30, 30), scores="exact")
    with pytest.raises(InputError, match="NaN at row 0, column 3"):
        select([y, y], 1)
    with pytest.raises(ValueError, match="NaN"):
        ColumnSubsetSelector(2).fit(A).transform(np.ma.masked_equal(A, A[0, 1]))
    with pytest.raises(InputError, match="complex"):
        select(np.ma.masked_equal(A, A[0, 0]) * 1j, 1)


@everywhere
def test_dates_and_digits_are_no_numbers_and_all_are_named(call):
    frame = pl.DataFrame(NAMED | {"day": [datetime.date(2020, 1, 1)] * 30, "zip": ["01234"] * 30})
    with pytest.raises(InputError, match=r"'day' holds Date, column 'zip' holds String"):
        call(frame)


def test_names_and_labels():
    frame = pd.DataFrame(A, columns=[10, 20, 0])
    assert select(frame, 1, keep=["20"]).indices == [1] and select(frame, 1, keep=[0]).names == [10]
    assert select(frame, 1, keep=frame.columns == 0).indices == [2]
    assert ColumnSubsetSelector(1, options={"keep": ["a"]}).fit(pd.DataFrame(NAMED)).indices_ == [0]


def test_the_selector_follows_numpys_seed():
    def picked(seed):
        np.random.seed(seed)  # noqa: NPY002
        return ColumnSubsetSelector(5, method="uniform").fit(np.eye(40)).indices_.tolist()

    assert picked(0) == picked(0) != picked(1)


@pytest.mark.parametrize("method", ["auto", "greedy", "pivoted-qr"])
def test_a_huge_column_hides_no_other_from_a_target_of_zero(method):
    small = 0.1 * np.random.default_rng(0).standard_normal((50, 3))
    X = np.column_stack([1.7e12 + 1000 * np.arange(50), small, small[:, 0] - small[:, 1]])
    found = select(X, method=method, target_error=0)
    assert found.k == 4 and 0 in found.indices


@pytest.mark.parametrize("method", ["auto", "greedy", "uniform", "leverage", "pivoted-qr"])
def test_zero_columns_are_taken_last(method):
    with pytest.warns(RankWarning):
        assert sorted(select(np.outer([1, 2, 3], [0, 0, 1, 2]), 2, method, rng=0).indices) == [2, 3]


@pytest.mark.parametrize(
    ("group", "file"), [("0::/jobs/7", "jobs/memory.max"), ("4:cpu,memory:/jobs/7", "memory/memory.limit_in_bytes")]
)
def test_a_containers_limit_counts(write, tmp_path, monkeypatch, group, file):
    monkeypatch.setattr(memory, "MEMBERSHIP", write("cgroup", f"9:pids:/\n{group}\n"))
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    write("jobs/7/memory.max", "max\n")
    write(file, f"{2**29}\n")
    with pytest.raises(InputError, match=r"0\.7 GiB, over this container's or job's memory limit of 0\.5"):
        generate("ga", m=10_000, n=10_000)


def test_a_processs_limit_counts(monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (2**29, 2**29))
    with pytest.raises(InputError, match="ulimit"):
        generate("ga", m=10_000, n=10_000)

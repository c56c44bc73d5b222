"""AnnData, 10x, netCDF and Zarr against their own libraries, and every streamed format against its plain reading."""

import gzip
import json
import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

import cssbench
from cssbench import InputError, load
from cssbench.data import source_files

RNG = np.random.default_rng(0)
A = RNG.poisson(1.0, (60, 40)).astype(float)
GENES, CELLS = (tuple(f"{word}{i}" for i in range(count)) for word, count in (("gene", 40), ("cell", 60)))

pytestmark = pytest.mark.filterwarnings("ignore:.*(zarr|Zarr|ndarray size)")


def dense(table):
    values = table.values.compute() if hasattr(table.values, "dask") else table.values
    return values.toarray() if sp.issparse(values) else values


def public(name):
    if not os.environ.get("CSSBENCH_DATA"):
        pytest.skip("CSSBENCH_DATA is not set")
    return Path(os.environ["CSSBENCH_DATA"], "fields", name)


def cells(form=np.asarray):
    anndata = pytest.importorskip("anndata")
    obs, var = (pd.DataFrame(index=pd.Index(labels, dtype=object)) for labels in (CELLS, GENES))
    data = anndata.AnnData(form(A), obs, var, layers={"logs": form(np.log1p(A))})
    data.raw = data
    return data[:, 5:].copy()


def sea():
    xarray = pytest.importorskip("xarray")
    values = A.reshape(60, 5, 8).transpose(1, 0, 2).copy()
    values[1, :, 2] = np.nan
    axes = {"lat": np.linspace(-1, 1, 5), "time": pd.date_range("2000-01-01", periods=60), "lon": np.arange(8) * 10}
    return xarray.DataArray(values, axes, list(axes), name="sst")


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize("suffix", ["h5ad", "zarr"])
@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix, sp.csc_matrix])
def test_anndata_gives_the_matrix_that_is_asked_for(tmp_path, small_blocks, form, suffix, stream):
    data, path = cells(form), tmp_path / f"cells.{suffix}"
    getattr(data, f"write_{suffix}")(path)
    for options, values, names in [
        ({}, A[:, 5:], GENES[5:]),
        ({"layer": "logs"}, np.log1p(A[:, 5:]), GENES[5:]),
        ({"raw": True}, A, GENES),
    ]:
        for table in load(path, stream=stream, **options), load(data, **options):
            assert np.array_equal(dense(table), values) and (table.names, table.row_names) == (names, CELLS)
    table = load(path, stream=stream)
    assert table.notes == ("read the matrix X; --layer logs or --raw would read another",)
    assert hasattr(table.values, "dask") == stream
    expected = {GENES[5 + j] for j in cssbench.select(A[:, 5:], 3, center=True).indices}
    assert (
        set(cssbench.select(table, 3, center=True).names)
        == set(cssbench.select(data, 3, center=True).names)
        == expected
    )


def test_anndata_s_other_states(tmp_path, refusal):
    data, path = cells(sp.csr_matrix), tmp_path / "cells.h5ad"
    data.write_h5ad(path)
    backed = pytest.importorskip("anndata").read_h5ad(path, backed="r")
    assert np.array_equal(dense(load(backed)), A[:, 5:]) and np.array_equal(dense(load(backed[3:9])), A[3:9, 5:])
    backed.file.close()
    assert np.array_equal(dense(load(data[3:9, :4])), A[3:9, 5:9]) and load(data.raw).names == GENES
    assert "did you mean 'logs'" in refusal(path, layer="log")
    data.raw = data.X = None
    data.write_h5ad(path)
    assert refusal(path) == "there is no matrix X; pass --layer logs"
    assert "there is no raw" in refusal(path, raw=True)


def test_an_object_s_gaps_are_filled_in_a_copy():
    data = cells()
    data.X[0, 0] = np.nan
    assert load(data, missing="zero").values[0, 0] == 0 and np.isnan(data.X[0, 0])


@pytest.mark.parametrize(("prefix", "line"), [("", "ENS{0}\t{0}\t{1}\n"), ("GSM1_", '"ENS{0}";"{0}";"{1} "\r\n')])
def test_a_10x_folder_gives_cells_by_genes(tmp_path, refusal, prefix, line):
    with gzip.open(tmp_path / f"{prefix}matrix.mtx.gz", "wb") as file:
        scipy.io.mmwrite(file, sp.coo_array(A.T.astype(int)))
    kinds = ["Gene Expression"] * 38 + ["Antibody Capture"] * 2
    lines = "".join(line.format(name, kind) for name, kind in zip(GENES, kinds, strict=True))
    (tmp_path / f"{prefix}features.tsv.gz").write_bytes(gzip.compress(lines.encode()))
    (tmp_path / f"{prefix}barcodes.tsv").write_text("\n".join(CELLS))
    table = load(tmp_path)
    assert sp.issparse(table.values) and np.array_equal(dense(table), A[:, :38])
    assert (table.names, table.row_names, len(source_files(tmp_path))) == (GENES[:38], CELLS, 3)
    assert table.notes == ("left out 2 features of the kinds 'Antibody Capture'",)
    (tmp_path / f"{prefix}barcodes.tsv").write_text("\n".join(CELLS[:-1]))
    assert "one is truncated" in refusal(tmp_path)


GRIDS = {
    "a.nc": lambda field, path: field.to_netcdf(path, engine="scipy"),
    "b.nc": lambda field, path: field.to_netcdf(path, engine="netcdf4"),
    "c.nc": lambda field, path: field.to_netcdf(path, encoding={"sst": {"zlib": True, "chunksizes": (2, 7, 3)}}),
    "d.nc": lambda field, path: field.to_netcdf(path, engine="netcdf4", format="NETCDF3_64BIT_DATA"),
    "e.zarr": lambda field, path: field.to_zarr(path, consolidated=False),
}


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize("name", GRIDS)
def test_a_grid_is_flattened_without_its_land(tmp_path, small_blocks, refusal, name, stream):
    GRIDS[name](sea(), path := tmp_path / name)
    table, flat = load(path, stream=stream), np.delete(A, 10, axis=1)
    assert np.array_equal(dense(table), flat) and hasattr(table.values, "dask") == stream
    assert (table.names[10], table.positions[10], table.row_names[1]) == ("lat=-0.5 lon=30", 11, "2000-01-02")
    for found in cssbench.select(table, 3), cssbench.select(sea(), 3), cssbench.select(sea().chunk(lat=2), 3):
        assert set(found.indices) == set(cssbench.select(flat, 3).indices)
        for j, lat, lon in zip(found.indices, found.coordinates["lat"], found.coordinates["lon"], strict=True):
            assert np.array_equal(sea().sel(lat=lat, lon=lon), flat[:, j])
    if path.is_file():
        (tmp_path / "cut.nc").write_bytes(path.read_bytes()[:-2000])
        assert "truncated" in refusal(tmp_path / "cut.nc", stream=stream)


def test_the_variable_and_the_samples_can_be_named(tmp_path, refusal):
    sea().to_dataset().assign(ice=sea() * 2).to_netcdf(path := tmp_path / "two.nc")
    assert refusal(path).startswith("there are several variables: sst (5 x 60 x 8), ice (5 x 60 x 8); pass --variable")
    table = load(path, variable="ice", samples="lon", missing="zero")
    assert np.array_equal(table.values, 2 * sea().fillna(0).values.reshape(300, 8).T)
    assert "did you mean 'lon'" in refusal(path, variable="ice", samples="long")


def test_a_matrix_that_loses_a_column_says_so():
    stations = sea().isel(lat=1)
    with pytest.warns(UserWarning, match="left out 1 cell .* the indices do not count those"):
        found = cssbench.select(stations, 7)
    assert sorted(found.names) == sorted(found.coordinates["lon"]) == [0, 10, 30, 40, 50, 60, 70]


def test_netcdf_s_default_fill_is_a_gap_and_any_calendar_is_time(tmp_path, small_blocks):
    with pytest.importorskip("netCDF4").Dataset(path := tmp_path / "a.nc", "w") as file:
        file.createDimension("station", 40), file.createDimension("t", 60)
        file.createVariable("v", "f4", ("station", "t"))[1:] = A.T[1:]
        file.createVariable("t", "i4", "t")[:] = range(60)
        file["t"].setncatts({"units": "days since 2000-01-01", "calendar": "360_day"})
    for table in load(path), load(path, stream=True):
        assert np.array_equal(dense(table), A[:, 1:]) and table.names[0] == "1"


def test_objects_serve_as_targets_and_as_new_rows():
    for data, other in (sea(), sea()[:, ::-1]), (cells(), cells()[::-1]):
        assert cssbench.select(data, load(data).values.shape[1]).rebuild(data) == pytest.approx(load(data).values)
        assert cssbench.select(data, 2, target=data).captured == pytest.approx(cssbench.select(data, 2).captured)
        with pytest.raises(InputError, match="rows in another order"):
            cssbench.select(data, 2, target=other)


def test_the_public_cells_are_anndata_s(tmp_path, refusal, recwarn):
    path = public("10x_pbmc68k_reduced.h5ad")
    data = pytest.importorskip("anndata").read_h5ad(path)
    for table, own in (load(path), data), (load(path, raw=True), data.raw):
        assert np.array_equal(dense(table), sp.csr_array(own.X).toarray())
        assert (table.names, table.row_names) == (tuple(own.var_names), tuple(data.obs_names))
    (tmp_path / "cut.h5ad").write_bytes(path.read_bytes()[:-1000])
    assert "truncated" in refusal(tmp_path / "cut.h5ad")


def test_the_public_sea_is_xarray_s(tmp_path, refusal):
    path = public("sst_ndjfm_anom.nc")
    with pytest.importorskip("xarray").open_dataset(path) as data:
        flat, table = data.sst.stack(cell=["latitude", "longitude"]).dropna("cell", how="all"), load(path)
        assert np.array_equal(table.values, flat)
        assert all(np.array_equal(table.coordinates[name], flat[name]) for name in ("latitude", "longitude"))
        assert table.names == tuple(f"latitude={y} longitude={x}" for y, x in flat.cell.values)
    (tmp_path / "cut.nc").write_bytes(path.read_bytes()[:-100])
    assert "truncated" in refusal(tmp_path / "cut.nc")


@pytest.mark.parametrize(("name", "module"), [("a.h5ad", "anndata"), ("a.nc", "xarray")])
def test_an_absent_library_is_named_with_its_extra(write, refusal, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    assert f"pip install '.[{module}]'" in refusal(write(b"CDF\x01", name))


def frame(values):
    return pd.DataFrame(values).add_prefix("x").assign(word="a", nothing=np.nan)


def parquet_folder(values, path):
    for i, part in enumerate(np.array_split(values, 12)):
        (path / "year=1").mkdir(parents=True, exist_ok=True)
        frame(part).iloc[:, :: -1 if i == 3 else 1].to_parquet(path / "year=1" / f"part.{i}.parquet")
    (path / "_SUCCESS").touch()


FILES = {
    "a.npy": lambda values, path: np.save(path, values),
    "columns.npy": lambda values, path: np.save(path, np.asfortranarray(values).astype(">f4")),
    "a.parquet": lambda values, path: frame(values).to_parquet(path, row_group_size=7),
    "one-group.parquet": lambda values, path: frame(values).to_parquet(path),
    "folder": parquet_folder,
    "a.zarr": lambda values, path: pytest.importorskip("zarr").create_array(path, data=values, chunks=(9, 9)),
    "group.zarr": lambda values, path: (
        pytest.importorskip("zarr").open_group(path).create_array("X", data=values, chunks=(9, 40))
    ),
    "a.bed": lambda values, path: pytest.importorskip("bed_reader").to_bed(path, np.minimum(values, 2)),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("shape", [(120, 40), (30, 160)])
@pytest.mark.parametrize(
    "options",
    [
        {"missing": "keep"},
        {"missing": "mean", "drop": [3], "transpose": True},
        {"missing": "drop-rows"},
        {"missing": "drop-columns"},
        {"missing": "zero", "missing_values": 1},
    ],
    ids=lambda options: options["missing"],
)
def test_a_streamed_file_is_the_file(tmp_path, small_blocks, name, shape, options):
    pytest.importorskip("pyarrow")
    values = np.minimum(np.vstack([A, A[::-1]]), 2).reshape(shape)
    values[4, 9] = values[20, 33] = np.nan
    FILES[name](values, path := tmp_path / name)
    assert np.array_equal(load(path, missing="keep").values, values, equal_nan=True)
    lazy, whole = load(path, stream=True, **options), load(path, **options)
    assert lazy.values.npartitions > 1 and lazy.values.shape == whole.values.shape
    assert dense(lazy) == pytest.approx(whole.values, nan_ok=True)
    assert (lazy.names, lazy.row_names) == (whole.names, whole.row_names)


@pytest.mark.parametrize("stream", [False, True])
def test_parquet_s_row_names_are_kept_where_all_files_have_them(tmp_path, stream):
    pytest.importorskip("pyarrow")
    frame(A).set_axis(CELLS).to_parquet(tmp_path / "0.parquet")
    frame(A).set_axis(CELLS).reset_index().to_parquet(tmp_path / "text.pq")
    assert load(tmp_path / "0.parquet", stream=stream).row_names == CELLS
    assert load(tmp_path / "text.pq", stream=stream).row_names == CELLS
    frame(A).to_parquet(tmp_path / "text.pq")
    table = load(tmp_path, stream=stream)
    assert np.array_equal(dense(table), np.vstack([A, A])) and table.row_names is None


def test_parquet_files_with_other_columns_are_refused(tmp_path, refusal):
    pytest.importorskip("pyarrow")
    frame(A).to_parquet(tmp_path / "0.parquet")
    frame(A).assign(more=1).to_parquet(tmp_path / "1.parquet")
    assert refusal(tmp_path) == "only one of 0.parquet and 1.parquet has the column 'more'"


def test_a_damaged_block_is_one_line(app, tmp_path, small_blocks):
    FILES["a.zarr"](A, tmp_path / "a.zarr")
    (tmp_path / "a.zarr/c/3/1").write_bytes(b"cut")
    last = app("select", "a.zarr", "-k", 2, "--stream", code=2).stderr.splitlines()[-1]
    assert last.startswith("Error: a block could not be read")


def test_a_truncated_netcdf_file_is_one_line(cli, tmp_path):
    sea().to_netcdf(path := tmp_path / "a.nc", engine="scipy")
    path.write_bytes(path.read_bytes()[:-8])
    (line,) = cli("select", "a.nc", "-k", 2, code=2).stderr.splitlines()
    assert "truncated" in line


def test_what_cannot_be_streamed_is_named(write):
    with pytest.raises(InputError, match="delimited text needs the whole table in memory"):
        load(write("1,2\n3,4\n"), stream=True)


@pytest.fixture
def tight(monkeypatch, small_blocks):
    """Memory for a little more than A."""
    for module in ("data.streaming", "cli.question"):
        monkeypatch.setattr(f"cssbench.{module}.memory_limit", lambda: (1.5 * A.nbytes, ""))


@pytest.mark.parametrize("flags", [[], ["--transpose"], ["--missing", "mean", "--standardize"], ["--rows"]])
def test_the_command_streams_what_would_not_fit(app, tmp_path, tight, flags):
    np.save(tmp_path / "a.npy", np.where((A == 4) & ("--missing" in flags), np.nan, A))
    command = ["select", "a.npy", "-k", 2, "--keep", 5, "--json", *flags]
    command += [] if "--rows" in flags else ["--folds", 2, "--consecutive"]
    runs = []
    for name, how in (("lazy", []), ("whole", ["--no-stream"])):
        more = [] if "--rows" in flags else ["--save", f"{name}.json"]
        runs.append(app(*command, *how, "-o", f"{name}.npy", *more))
    assert "Note: streaming the" in runs[0].stderr and "Pass 1 over" in runs[0].stderr
    assert "stream" not in runs[1].stderr and "Pass" not in runs[1].stderr
    lazy, whole = (json.loads(run.stdout) for run in runs)
    for key in ("indices", "captured", "frobenius_ratio", "spectral_ratio"):
        assert lazy[key] == pytest.approx(whole[key])
    assert np.load(tmp_path / "lazy.npy") == pytest.approx(np.load(tmp_path / "whole.npy"))
    if "--rows" not in flags:
        assert lazy["held_out"]["captured"] == pytest.approx(whole["held_out"]["captured"])
        new = np.array([[np.nan if "--missing" in flags else 1.0, 2.0]])
        ours, theirs = (cssbench.Panel.load(tmp_path / f"{name}.json").rebuild(new) for name in ("lazy", "whole"))
        assert ours == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("flags", "name"),
    [([], "without -k"), (["-k", 2, "--method", "norm"], "the method norm"), (["-k", 2, "--plot", "p.png"], "--plot")],
)
def test_a_job_that_cannot_stream_is_read_whole_if_it_can_be(app, tmp_path, monkeypatch, tight, flags, name):
    np.save(tmp_path / "a.npy", A.T)
    assert name in app("select", "a.npy", *flags, "--stream", code=2).stderr.splitlines()[-1]
    with monkeypatch.context() as less:
        less.setattr("cssbench.cli.question.memory_limit", lambda: (100, ""))
        assert app("select", "a.npy", *flags, code=2).stderr.endswith("and this one is too large\n")
    assert "read whole after all" in app("select", "a.npy", *flags).stderr


def test_the_command_gives_coordinates(app, tmp_path):
    sea().to_netcdf(tmp_path / "sea.nc")
    answer = json.loads(app("select", "sea.nc", "-k", 2, "--keep", "lat=1.0 lon=70", "--json").stdout)
    assert (answer["coordinates"]["lat"][0], answer["coordinates"]["lon"][0], answer["positions"][0]) == (1, 70, 39)

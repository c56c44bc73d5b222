"""Ordinary Parquet, Feather, MATLAB and PLINK files that have something unusual in them."""

import io
import re
import shlex
import struct

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from bed_reader import to_bed
from scipy.io import savemat

from cssbench import InputError, load

FRAME = pd.DataFrame({"a": [1.0, 2, 4], "b": [3, 5, 9]}, index=pd.Index(list("xyz"), name="who"))


@pytest.mark.parametrize("order", [["a", "b", "who", "c"], ["who", "a", "b", "c"]])
def test_an_index_may_stand_anywhere(tmp_path, order):
    table = pa.Table.from_pandas(FRAME).append_column("c", pa.array([7.0, 8, 6])).select(order)
    pq.write_table(table, path := tmp_path / "a.parquet")
    found, expected = load(path), pd.read_parquet(path)
    assert (found.names, found.row_names, found.row_header) == (("a", "b", "c"), ("x", "y", "z"), "who")
    assert np.array_equal(found.values, expected)


@pytest.mark.parametrize("suffix", ["parquet", "feather"])
def test_times_are_left_out_and_digits_are_noted(tmp_path, suffix):
    times = {
        "day": pd.date_range("2020", periods=3),
        "month": pd.PeriodIndex(["2020-01", None, "2020-03"], freq="M"),
        "wait": pd.to_timedelta([1, 2, 3], "s"),
    }
    frame = FRAME.assign(**times, digits=["12", "7", "30"])
    getattr(frame, f"to_{suffix}")(path := tmp_path / f"a.{suffix}")
    found = load(path)
    assert found.names == ("a", "b", "digits") and np.array_equal(found.values, FRAME.assign(digits=[12, 7, 30]))
    assert "text as numbers: 'digits'" in found.notes[-1] and all(name in str(found.notes) for name in times)


def test_all_nested_columns_are_named_and_the_advice_works(tmp_path):
    FRAME.assign(**{"c d": [[1]] * 3, "e": [[2]] * 3}).to_parquet(path := tmp_path / "a.parquet")
    with pytest.raises(InputError) as refusal:
        load(path)
    flags = shlex.split(re.search("pass (.*)", str(refusal.value))[1])
    assert np.array_equal(load(path, drop=flags[1::2]).values, FRAME)


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def numbers(name, values, kind, storage):
    flags, shape = element(6, struct.pack("<II", kind, 0)), element(5, struct.pack("<ii", len(values), 1))
    return element(14, flags + shape + element(1, name) + element(storage, values.tobytes()))


def with_an_object(variables):
    """MATLAB stores a string as an opaque reference, and its contents in a nameless array at the end."""
    savemat(file := io.BytesIO(), variables)
    head = element(6, struct.pack("<II", 17, 0)) + b"".join(element(1, text) for text in (b"s", b"MCOS", b"string"))
    reference = element(14, head + numbers(b"", np.array([0xDD000000, 2, 1, 1, 1, 1], "<u4"), 13, 6))
    return file.getvalue()[:128] + reference + file.getvalue()[128:] + numbers(b"", np.zeros(8, "u1"), 9, 2)


def test_a_matrix_beside_a_matlab_object(tmp_path):
    (path := tmp_path / "a.mat").write_bytes(with_an_object({"M": FRAME.to_numpy()}))
    assert np.array_equal(load(path).values, FRAME) and load(path).notes == ()
    path.write_bytes(with_an_object({}))
    with pytest.raises(InputError, match=r"only MATLAB's object; .*table2array"):
        load(path)


def test_function_handles_are_no_matrix(tmp_path):
    savemat(file := io.BytesIO(), {})
    head = element(6, struct.pack("<II", 16, 0)) + element(5, struct.pack("<ii", 1, 1)) + element(1, b"f")
    workspace = numbers(b"", np.arange(8, dtype="u1"), 9, 2)
    (path := tmp_path / "a.mat").write_bytes(file.getvalue() + element(14, head + workspace) + workspace)
    with pytest.raises(InputError, match="only MATLAB's function handle"):
        load(path)


@pytest.mark.parametrize(("stored", "asked"), [("23", "X"), ("X", 23), ("chrM", "MT"), ("07", 7)])
def test_plink_files_as_plink_reads_them(tmp_path, stored, asked):
    G = np.array([[0, 1, 2], [2, 2, 1]], dtype=np.int8)
    to_bed(path := tmp_path / "a.bed", G)
    path.with_suffix(".fam").write_text("f  p#1 0 0 NA -9\r\nf\tp2 0 0 2 x\n\n")
    path.with_suffix(".bim").write_text(f"1 rs1 0 5 A G\n{stored} rs#2 0 9 A G\n {stored}\trs3 0 12 A G\n \n")
    found = load(path, chromosome=asked)
    assert (found.names, found.row_names) == (("rs#2", "rs3"), ("p#1", "p2"))
    assert np.array_equal(found.values, G[:, 1:])

"""Spreadsheets and Parquet."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from cssbench.data import load

openpyxl = pytest.importorskip("openpyxl")
pytest.importorskip("python_calamine")
pytest.importorskip("pyarrow")

A = [[1.5, 2], [3, -4.25]]
TABLE = [["a", "b"], *A]


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


SAME = {
    "plain": TABLE,
    "title": [["Results"], [], *TABLE],
    "offset": [[], *([None, None, *row] for row in TABLE)],
    "empty rows and comments": [TABLE[0], A[0], [], ["# checked"], A[1]],
    "numbers as text": [TABLE[0], ["1,5", "2"], [" 3", "-4,25"]],
    "dates": [["a", "b", "day"], *([*row, datetime.date(2024, 5, 1)] for row in A)],
}


@pytest.mark.parametrize("form", SAME)
def test_layouts_of_a_sheet(workbook, form):
    table = load(workbook(data=SAME[form]))
    assert_array_equal(table.values, A)
    assert table.names == ("a", "b")


def test_the_only_sheet_with_numbers_is_read(workbook):
    table = load(workbook(cover=[["About"]], data=TABLE))
    assert_array_equal(table.values, A)
    assert "the sheet 'data'" in table.notes[0]


def test_several_sheets_need_a_choice(workbook, refusal):
    path = workbook(first=[[9, 8]], second=TABLE)
    assert "'first', 'second' all hold numbers; pass --sheet" in refusal(path)
    for sheet in ("second", 1, "1"):
        assert_array_equal(load(path, sheet=sheet).values, A)
    assert "did you mean 'second'" in refusal(path, sheet="secnd")
    assert "no sheet 2" in refusal(path, sheet=2)


@pytest.mark.parametrize(("cell", "cause"), [("oops", "not a number"), (None, "--missing"), ("=1+1", "--missing")])
def test_a_bad_cell_is_refused_with_its_row(workbook, refusal, cell, cause):
    message = refusal(workbook(data=[[], *TABLE, [5, cell]]))
    assert "sheet row 5, column 'b'" in message
    assert cause in message


@pytest.mark.parametrize(("suffix", "writer"), [("xlsx", "to_excel"), ("parquet", "to_parquet")])
def test_frames_of_pandas_keep_their_labels(tmp_path, refusal, suffix, writer):
    frame = pd.DataFrame(A, index=["x", "y"], columns=["a", "b"]).assign(kind=pd.Categorical(["u", "u"]))
    path = tmp_path / f"frame.{suffix}"
    getattr(frame, writer)(path)
    table = load(path)
    assert_array_equal(table.values, A)
    assert (table.names, table.row_names) == (("a", "b"), ("x", "y"))
    assert "left out 1 text column: 'kind'" in table.notes

    path.write_bytes(path.read_bytes()[:-100])
    assert "truncated" in refusal(path)


def test_parquet_nulls_and_lists(tmp_path, refusal):
    path = tmp_path / "frame.parquet"
    pd.DataFrame({"a": pd.array([1, None], dtype="Int64"), "v": [np.ones(2)] * 2}).to_parquet(path)
    assert "column 'v' holds lists" in refusal(path)
    assert "row 1, column 'a'" in refusal(path, drop=["v"])
    assert_array_equal(load(path, drop=["v"], missing="zero").values, [[1], [0]])


def test_a_sheet_beyond_memory_is_refused(tmp_path, refusal, small_machine):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "corners.xlsx")
    assert "1048576 x 16384 needs" in refusal(tmp_path / "corners.xlsx")


def test_a_far_cell_with_only_a_format_is_ignored(workbook, small_machine):
    path = workbook(data=TABLE)
    book = openpyxl.load_workbook(path)
    book["data"]["XFD1048576"].number_format = "0.00"
    book.save(path)
    assert_array_equal(load(path).values, A)

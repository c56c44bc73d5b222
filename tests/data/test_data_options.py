"""The options that all formats share."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from cssbench.data import Table, load, save
from cssbench.errors import InputError

GAPPY = np.array([[1, np.nan, 0], [3, 4, 0], [5, 0, 7], [0, 8, np.inf]])
FULL = "name,a,b,c\nx,1,2,0.1\ny,3,8,0.1\nz,8,2,0.1\n"


@pytest.fixture(params=["csv", "npy", "npz"])
def gappy(request, tmp_path):
    """As text, as a read-only memory map, and sparse."""
    path = tmp_path / f"gappy.{request.param}"
    save(Table(sparse.csc_array(GAPPY)), path)
    return path


def dense(table):
    return table.values.toarray() if sparse.issparse(table.values) else table.values


def test_nothing_is_applied_unasked(write):
    table = load(write("a,b\n1,2\n3,8\n"))
    assert_array_equal(table.values, [[1, 2], [3, 8]])
    assert table.notes == ()


def test_gaps_are_refused_by_default(gappy, refusal):
    message = refusal(gappy)
    assert ("line 1, column 1" if gappy.suffix == ".csv" else "row 0, column 1") in message
    assert "the first of 2; pass --missing" in message


@pytest.mark.parametrize(
    ("missing", "values", "note"),
    [
        ("zero", [[1, 0, 0], [3, 4, 0], [5, 0, 7], [0, 8, 0]], "filled 2"),
        ("mean", [[1, 4, 0], [3, 4, 0], [5, 0, 7], [0, 8, 7 / 3]], "filled 2"),
        ("drop-rows", GAPPY[1:3], "dropped 2 rows"),
        ("drop-columns", GAPPY[:, :1], "dropped 2 columns"),
    ],
)
def test_gaps_are_filled_or_dropped(gappy, missing, values, note):
    before = gappy.read_bytes()
    table = load(gappy, missing=missing)
    assert_allclose(dense(table), values)
    assert sparse.issparse(table.values) == (gappy.suffix == ".npz")
    assert note in table.notes[-1]
    assert gappy.read_bytes() == before


def test_random_filling_draws_from_the_column_by_the_seed(gappy):
    draws = [[dense(load(gappy, missing="random", rng=seed))[0, 1] for seed in range(12)] for _ in range(2)]
    assert draws[0] == draws[1]
    assert set(draws[0]) == {0, 4, 8}


def test_a_column_without_values(write, refusal):
    path = write("a,b\n1,inf\n2,NA\n")
    assert "--drop leaves it out" in refusal(path)
    assert "column 'b' has no values" in refusal(path, missing="mean")
    assert "leaves nothing" in refusal(path, missing="drop-rows")


@pytest.mark.parametrize("suffix", ["csv", "npy", "npz", "mtx"])
@pytest.mark.parametrize(("dtype", "code"), [("int16", -9999), ("float32", -9999), ("float64", -99.9), ("int8", 0)])
def test_a_numeric_code_is_missing_in_every_format(tmp_path, refusal, suffix, dtype, code):
    path = tmp_path / f"coded.{suffix}"
    save(Table(sparse.csc_array(np.array([[1, 2], [code, 4], [5, 6]], dtype=dtype))), path)
    assert "a missing value" in refusal(path, missing_values=code)
    table = load(path, missing_values=[str(code)], missing="mean")
    assert_array_equal(dense(table), [[1, 2], [3, 4], [5, 6]])
    assert f"took 1 value of {code} as missing" in table.notes


def test_a_code_is_rounded_like_the_entries(tmp_path, refusal):
    np.save(tmp_path / "a.npy", np.array([[1], [-99.9]], dtype=np.float32))
    assert load(tmp_path / "a.npy", missing_values=-99.9, missing="zero").values.tolist() == [[1], [0]]
    assert "must be a number" in refusal(tmp_path / "a.npy", missing_values="M")


def test_positions_are_those_of_the_file(write):
    assert load(write("1,NA,9,0\n2,3,-7,0.1\n3,4,8,0\n"), missing="drop-columns").positions == (0, 2, 3)
    table = load(write("n,a,t,b,c,d\nx,1,u,NA,2,3\ny,2,u,1,4,5\n"), missing="drop-columns", drop="c")
    assert (table.positions, table.row_header) == ((1, 5), "n")
    assert load(write("a,b\n1,2\n")).positions is None


def test_dropped_rows_take_their_names_along(write):
    assert load(write("n,a\nx,1\ny,?\nz,3\n"), missing="drop-rows").row_names == ("x", "z")


@pytest.mark.parametrize("drop", [[1, 2], ["1", "2"]])
def test_drop_by_position_comes_before_the_gaps(gappy, drop):
    assert_array_equal(dense(load(gappy, drop=drop)), GAPPY[:, :1])


def test_transpose_comes_after_drop_and_before_centring(write):
    table = load(write(FULL), drop=["c"], transpose=True, center=True)
    assert_allclose(table.values, [[-0.5, -2.5, 3], [0.5, 2.5, -3]])
    assert (table.names, table.row_names) == (("x", "y", "z"), ("a", "b"))
    assert table.notes[-2:] == ("transposed the matrix to 2 x 3", "centred each column")


def test_a_sparse_matrix_stays_so_until_it_is_centred(tmp_path):
    path = tmp_path / "a.npz"
    sparse.save_npz(path, sparse.csc_array([[2, 0, 0], [0, 0, 4]]))
    assert isinstance(load(path, transpose=True).values, sparse.csc_array)
    table = load(path, center=True)
    assert_array_equal(table.values, [[1, 0, -2], [-1, 0, 2]])
    assert "made the sparse matrix dense" in table.notes[0]


def test_centring_beyond_memory_is_refused(write, refusal, small_machine):
    path = write("%%MatrixMarket matrix coordinate real general\n20000 20000 1\n1 1 1\n", "a.mtx")
    assert "20000 x 20000 needs 3.0 GiB" in refusal(path, center=True)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_standardize_at_any_scale(tmp_path, scale):
    B = np.array([[1, 2, 0.1], [3, 8, 0.1], [8, 2, 0.1]])
    np.save(tmp_path / "a.npy", B * scale)
    table = load(tmp_path / "a.npy", standardize=True)
    assert_allclose(table.values[:, :2], (B - B.mean(axis=0))[:, :2] / B.std(axis=0)[:2])
    assert not table.values[:, 2].any()
    assert "1 constant column became zero" in table.notes[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"missing": "means"}, "did you mean 'mean'"),
        ({"decimal": ";"}, "unknown value of decimal"),
        ({"header": "no"}, "header must be true or false"),
        ({"rng": -1}, "rng must be a whole number"),
        ({"delimiter": "::"}, "one ASCII character"),
        ({"skip_rows": 0}, "row numbers from 1"),
        ({"skip_rows": "3-2"}, "row numbers from 1"),
        ({"skip_rows": [2, 5]}, "the last one is 4"),
        ({"missing_values": [None]}, "numbers or words"),
        ({"sheet": 0}, "does not apply to delimited text"),
        ({"drop": ["aa"]}, "did you mean 'a'"),
        ({"drop": ["a", "b", "c"]}, "no column of numbers is left"),
    ],
)
def test_bad_options_are_refused(write, options, cause):
    with pytest.raises(InputError, match=cause):
        load(write(FULL), **options)


def test_paths_that_are_no_data_file(tmp_path, write, refusal):
    assert refusal(tmp_path / "absent.csv") == "no such file or folder"
    assert refusal(write("", "a.xlsx")) == "the file is empty"
    assert "it holds 'a.xlsx'" in refusal(tmp_path)
    assert "must be unpacked first" in refusal(write(b"\x1f\x8b", "a.npy.gz"))

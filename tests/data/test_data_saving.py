"""What is saved comes back, and nothing is overwritten."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

from cssbench.data import Table, load, save
from cssbench.errors import InputError

A = np.random.default_rng(0).standard_normal((4, 3))
MATRICES = {
    "float64": A,
    "float32": A.astype(np.float32),
    "bool": A > 0,
    "sparse": sparse.csc_array(np.triu(A)),
    "one row": A[:1],
    "one column": A[:, :1],
    "like years": np.array([[2000, 2001], [1, 2]]),
    "like thousands": np.array([[1, 234], [2, 345]]),
}


@pytest.fixture
def path(request, tmp_path):
    if request.param == "parquet":
        pytest.importorskip("pyarrow")
    if request.param == "xlsx":
        pytest.importorskip("openpyxl")
        pytest.importorskip("python_calamine")
    return tmp_path / f"out.{request.param}"


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("path", ["csv", "tsv", "npy", "npz", "mtx", "parquet", "xlsx"], indirect=True)
def test_values_come_back_exactly(path, kind):
    save(Table(MATRICES[kind]), path)
    values = load(path).values
    assert sparse.issparse(values) == (kind == "sparse" and path.suffix in (".npz", ".mtx"))
    assert_array_equal(sparse.csc_array(values).toarray(), sparse.csc_array(MATRICES[kind]).toarray())
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("row_names", [None, ("007", "NA", "#x", "=y")])
@pytest.mark.parametrize("names", [("=1+1", "2024", 'é, "b"'), ("1", "2", "3"), ("NA", "a;b", "c d")])
@pytest.mark.parametrize("path", ["csv", "tsv", "parquet", "xlsx"], indirect=True)
def test_labels_come_back(path, names, row_names):
    save(Table(A, names, row_names), path)
    table = load(path)
    assert_array_equal(table.values, A)
    assert (table.names, table.row_names) == (names, row_names)


@pytest.mark.parametrize("path", ["csv", "xlsx"], indirect=True)
@pytest.mark.parametrize(("row_names", "heading"), [(("w", "x", "y", "z"), "plant"), (("1", "2", "3", "4"), "")])
def test_the_heading_of_row_names_is_kept_unless_it_would_make_them_data(path, row_names, heading):
    save(Table(A, ("2000", "2005", "2010"), row_names, row_header="plant"), path)
    table = load(path)
    assert_array_equal(table.values, A)
    assert (table.names, table.row_names, table.row_header) == (("2000", "2005", "2010"), row_names, heading)


@pytest.mark.parametrize("path", ["csv", "xlsx"], indirect=True)
def test_an_escape_character_is_made_visible(path):
    save(Table(A[:1, :1], ("a\x1b[2J",), ("b\x07",)), path)
    table = load(path)
    assert (table.names, table.row_names) == ((r"a\x1b[2J",), (r"b\x07",))


@pytest.mark.parametrize("path", ["xlsx"], indirect=True)
def test_a_workbook_has_no_formulas(path):
    import openpyxl

    save(Table(A[:1, :2], ("=1+1", "#N/A"), ("=A1",)), path)
    cells = [cell for row in openpyxl.load_workbook(path).active for cell in row if isinstance(cell.value, str)]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), ("#N/A", "s"), ("=A1", "s")]


def test_a_spreadsheet_would_not_run_a_name(tmp_path):
    save(Table(A[:, :1], ("=1+1",)), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().startswith('"\'=1+1"\n')


@pytest.mark.parametrize(
    ("name", "cause"),
    [("mine.csv", "exists already"), ("out.doc", "must end in"), ("no/out.csv", "there is no folder")],
)
def test_a_refusal_leaves_the_folder_as_it_was(tmp_path, write, name, cause):
    mine = write("precious", "mine.csv")
    with pytest.raises(InputError, match=cause):
        save(Table(A), tmp_path / name)
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_text() == "precious"


def test_a_failure_while_writing_leaves_no_file(tmp_path, small_machine):
    with pytest.raises(InputError, match="memory"):
        save(Table(sparse.csc_array((20_000, 20_000))), tmp_path / "out.npy")
    assert not any(tmp_path.iterdir())

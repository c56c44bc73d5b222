"""NumPy, MATLAB and Matrix Market files."""

import gzip
import io
import struct
import sys
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.io import mmwrite, savemat

from cssbench.data import load

A = np.array([[1.5, 0, 3], [0, -5, 0]])
MARKET = "%%MatrixMarket matrix coordinate real general\n% note\n2 3 3\n1 1 1.5\n1 3 3\n2 2 -5\n"


def save_hdf5(path, arrays):
    """Write arrays as MATLAB 7.3 does: HDF5 behind a header, with the axes reversed."""
    h5py = pytest.importorskip("h5py")
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            if isinstance(array, tuple):  # a shape, with no data stored
                node = file.create_dataset(name, shape=array[::-1], dtype="f8", chunks=(8, 8))
            elif sparse.issparse(array):
                node = file.create_group(name)
                node.attrs["MATLAB_sparse"] = np.uint64(array.shape[0])
                node.update(data=array.data, ir=array.indices.astype("u8"), jc=array.indptr.astype("u8"))
            elif array.dtype.kind == "c":
                parts = np.rec.fromarrays([array.T.real, array.T.imag], names="real,imag")
                node = file.create_dataset(name, data=parts)
            else:
                node = file.create_dataset(name, data=array.T)
            node.attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


SAVERS = {
    "dense.npz": lambda path, arrays: np.savez(path, **arrays),
    "v5.mat": savemat,
    "v7.mat": lambda path, arrays: savemat(path, arrays, do_compression=True),
    "v73.mat": save_hdf5,
}


@pytest.fixture(params=SAVERS)
def bundle(request, tmp_path):
    def bundle(**arrays):
        SAVERS[request.param](tmp_path / request.param, arrays)
        return tmp_path / request.param

    return bundle


@pytest.mark.parametrize("name", ["M", "X", "A"])
def test_the_only_matrix_or_x_or_a_is_chosen(bundle, name):
    table = load(bundle(other=np.ones((2, 1)) if name == "M" else np.eye(4), **{name: A}))
    assert_array_equal(table.values, A)
    assert table.notes == (f"read the variable {name!r}, one of 2 arrays",)


@pytest.mark.parametrize(("first", "second"), [("P", "Qq"), ("A", "X")])
def test_several_matrices_are_listed(bundle, refusal, first, second):
    path = bundle(**{first: A, second: np.eye(4)})
    assert f"{first} (2 x 3), {second} (4 x 4); pass --variable" in refusal(path)
    assert_array_equal(load(path, variable=first).values, A)
    assert "unknown numeric variable 'Z'" in refusal(path, variable="Z")


def test_only_real_matrices_are_read(bundle, refusal):
    assert "complex" in refusal(bundle(X=A + 1j))
    assert "3 dimensions" in refusal(bundle(X=np.ones((2, 3, 4))))


def test_a_truncated_bundle_is_refused(bundle, refusal):
    path = bundle(X=A)
    path.write_bytes(path.read_bytes()[:-20])
    assert "truncated" in refusal(path)


@pytest.mark.parametrize(
    ("name", "saver"),
    [
        ("csr.npz", lambda path, S: sparse.save_npz(path, S.tocsr())),
        ("coo.npz", lambda path, S: sparse.save_npz(path, S.tocoo())),
        ("v5.mat", lambda path, S: savemat(path, {"S": S})),
        ("v73.mat", lambda path, S: save_hdf5(path, {"S": S})),
        ("a.mtx", mmwrite),
    ],
)
def test_sparse_stays_sparse(tmp_path, name, saver):
    saver(tmp_path / name, sparse.csc_array(A))
    values = load(tmp_path / name).values
    assert isinstance(values, sparse.csc_array)
    assert_array_equal(values.toarray(), A)


def test_words_name_the_columns_of_a_matlab_file(tmp_path):
    savemat(tmp_path / "a.mat", {"X": A, "words": "an\napple\ntree"})
    table = load(tmp_path / "a.mat", min_word_length=4)
    assert table.names == ("apple", "tree")
    assert_array_equal(table.values, A[:, 1:])


@pytest.mark.parametrize("dtype", ["u1", "i2", "?", "f4", ">f8"])
def test_npy_keeps_its_values_and_size(tmp_path, dtype):
    B = np.asfortranarray(abs(A).astype(dtype))
    np.save(tmp_path / "a.npy", B)
    values = load(tmp_path / "a.npy").values
    assert_array_equal(values, B)
    assert values.dtype == B.dtype.newbyteorder("=")


class Marker:
    """Creates a file if it is ever unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


@pytest.mark.parametrize(("name", "saver"), [("a.npy", np.save), ("a.npz", np.savez)])
def test_a_pickle_is_never_unpickled(tmp_path, refusal, name, saver):
    saver(tmp_path / name, np.array([[Marker(tmp_path / "unpickled")]]))
    assert "never unpickled" in refusal(tmp_path / name)
    assert not (tmp_path / "unpickled").exists()


def test_a_truncated_npy_is_refused(tmp_path, refusal):
    path = tmp_path / "a.npy"
    np.save(path, A)
    path.write_bytes(path.read_bytes()[:-8])
    assert "truncated: it has 168 of 176 bytes" in refusal(path)


def test_macos_members_of_an_npz_are_skipped(tmp_path):
    np.savez(tmp_path / "a.npz", M=A)
    with zipfile.ZipFile(tmp_path / "a.npz", "a") as archive:
        archive.writestr("__MACOSX/._M.npy", b"\x00\x05\x16\x07")
    assert_array_equal(load(tmp_path / "a.npz").values, A)


def test_sparse_indices_out_of_range_are_refused(tmp_path, refusal):
    np.savez(tmp_path / "a.npz", format="csr", shape=(1, 2), data=[1.0], indices=[7], indptr=[0, 1])
    assert "damaged" in refusal(tmp_path / "a.npz")


MARKET_FORMS = {
    "crlf": MARKET.replace("\n", "\r\n"),
    "cr": MARKET.replace("\n", "\r"),
    "mark": MARKET.encode("utf-8-sig"),
    "utf-16": MARKET.encode("utf-16"),
    "no-break spaces": MARKET.replace(" ", "\u00a0"),
    "no last line end": MARKET.rstrip(),
    "gzip": gzip.compress(MARKET.encode()),
}


@pytest.mark.parametrize("form", MARKET_FORMS)
def test_matrix_market_as_editors_save_it(write, form):
    path = write(MARKET_FORMS[form], "a.mtx.gz" if form == "gzip" else "a.mtx")
    assert_array_equal(load(path).values.toarray(), A)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", [[1, 1], [1, 0]]),
        ("coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", [[0, -3], [3, 0]]),
        ("array real general\n2 2\n1\n2\n3\n4\n", [[1, 3], [2, 4]]),
        ("array real symmetric\n2 2\n1\n2\n3\n", [[1, 2], [2, 3]]),
    ],
)
def test_matrix_market_kinds(write, text, values):
    found = load(write("%%MatrixMarket matrix " + text, "a.mtx")).values
    assert_array_equal(sparse.csc_array(found).toarray(), values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("coordinate real general\n2 2 1\n1 1 1,5\n", "line 3: '1 1 1,5'"),
        ("coordinate integer general\n2 2 1\n1 1 1.5\n", "line 3: '1 1 1.5'"),
        ("coordinate real general\n2 2 2\n1 1 1\n", "truncated"),
        ("coordinate real general\n2 2 1\n3 1 1\n", "Line 3"),
        ("coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", "in one triangle"),
        ("coordinate complex general\n1 1 1\n1 1 1 2\n", "complex"),
        ("array real symmetric\n2 2\n1\n2\n", "promises 3"),
    ],
)
def test_faulty_matrix_market_is_refused(write, refusal, text, cause):
    assert cause in refusal(write("%%MatrixMarket matrix " + text, "a.mtx"))


def test_a_declared_size_beyond_memory_is_refused_from_the_header(tmp_path, write, refusal):
    """None of these files holds its data, so reading any would fail in another way."""
    n = 10**7
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (n, n)})
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("X.npy", header.getvalue())
    classic = io.BytesIO()
    savemat(classic, {"X": A})
    paths = [
        tmp_path / "a.npz",
        write(header.getvalue(), "a.npy"),
        write(classic.getvalue().replace(struct.pack("=2i", 2, 3), struct.pack("=2i", n, n)), "v5.mat"),
        write(f"%%MatrixMarket matrix array real general\n{n} {n}\n", "dense.mtx"),
        write(f"%%MatrixMarket matrix coordinate real general\n{n} {n} {n * n}\n", "sparse.mtx"),
    ]
    for path in paths:
        assert "over this machine's memory" in refusal(path)
    save_hdf5(tmp_path / "v73.mat", {"X": (n, n)})
    assert "over this machine's memory" in refusal(tmp_path / "v73.mat")


@pytest.mark.parametrize(
    ("name", "module"),
    [("a.xlsx", "python_calamine"), ("a.parquet", "pyarrow.parquet"), ("a.bed", "bed_reader"), ("a.mat", "h5py")],
)
def test_a_missing_extra_comes_with_the_install_command(write, refusal, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    message = refusal(write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", name))
    assert "pip install" in message
    assert "[formats]" in message

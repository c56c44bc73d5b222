"""MATLAB files: versions 4 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from cssbench.data.formats.npy import choose
from cssbench.data.formats.techtc import without_short_words
from cssbench.data.table import Reading, as_matrix, require_dense
from cssbench.errors import InputError, require_extra

ITEM_SIZES = {"double": 8, "single": 4, "logical": 1, "sparse": 0} | {
    f"{sign}int{bits}": bits // 8 for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def read_matlab(path: Path, *, variable: str | None = None, min_word_length: int | None = None) -> Reading:
    """Read one matrix. A text variable ``words``, with a line for each column, gives the names."""
    from scipy.io.matlab import matfile_version

    with path.open("rb") as file:
        is_hdf5 = matfile_version(file)[0] == 2
    values, words, notes = (_read_hdf5 if is_hdf5 else _read_classic)(path, variable)
    matrix = as_matrix(values)
    reading = Reading(matrix, tuple(words) if len(words) == matrix.shape[1] else None, notes=notes)
    if min_word_length is None:
        return reading
    if reading.names is None:
        raise InputError("--min-word-length does not apply: no variable 'words' names the columns")
    return without_short_words(reading, min_word_length)


def _read_classic(path: Path, variable: str | None) -> tuple[Any, list[str], tuple[str, ...]]:
    from scipy.io import loadmat

    with path.open("rb") as file:
        found = {name: (shape, kind) for name, shape, kind in _listing(file) if name != "__function_workspace__"}
        _require_numbers({name: kind for name, (_, kind) in found.items()})
        name, notes = choose({name: shape for name, (shape, kind) in found.items() if kind in ITEM_SIZES}, variable)
        shape, kind = found[name]
        # A logical matrix may be sparse, and the listing does not say.
        require_dense(shape, 0 if kind == "logical" else ITEM_SIZES[kind])
        has_words = "words" in found and found["words"][1] == "char"
        contents = loadmat(file, variable_names=[name, "words"] if has_words else [name], spmatrix=False)
    lines = contents["words"].ravel() if has_words else []
    return contents[name], [word.rstrip(" ") for text in lines for word in text.split("\n")], notes


def _listing(file: IO[bytes]) -> list[tuple[str, tuple[int, ...], str]]:
    """The name, shape and class of each variable. SciPy cannot list an object, such as a string or a table."""
    from scipy.io.matlab import varmats_from_mat, whosmat

    def listed_alone(name: str, part: IO[bytes]) -> list[Any]:
        try:
            return whosmat(part)
        except TypeError:
            return [(name, (), "object")]

    try:
        return whosmat(file)
    except TypeError:
        return [variable for name, part in varmats_from_mat(file) for variable in listed_alone(name, part)]


def _require_numbers(classes: dict[str, str]) -> None:
    if classes and not ITEM_SIZES.keys() & classes.values():
        kinds = ", ".join(
            sorted({"function handle" if kind.startswith("function") else kind for kind in classes.values()})
        )
        raise InputError(
            f"the file holds no numeric array, only MATLAB's {kinds}; there, put the numbers in a matrix "
            "(table2array, cell2mat) and save that"
        )


def _read_hdf5(path: Path, variable: str | None) -> tuple[Any, list[str], tuple[str, ...]]:
    h5py = require_extra("h5py", "formats", "reading a MATLAB 7.3 file")
    with h5py.File(path, "r") as file:
        _require_numbers({name: _kind(node) for name, node in file.items() if not name.startswith("#")})
        shapes = {name: _shape(node) for name, node in file.items() if _kind(node) in ITEM_SIZES}
        name, notes = choose(shapes, variable)
        words = []
        if "words" in file and _kind(file["words"]) == "char":
            lines = (codes.astype("<u2").tobytes().decode("utf-16-le") for codes in file["words"][()].T)
            words = [word.rstrip(" ") for text in lines for word in text.split("\n")]
        return _values(file[name], shapes[name]), words, notes


def _kind(node: Any) -> str:
    kind = node.attrs.get("MATLAB_class", "")
    return kind.decode() if isinstance(kind, bytes) else kind


def _shape(node: Any) -> tuple[int, ...]:
    """MATLAB's shape of a variable: HDF5 has the axes reversed, and an empty array stores its shape."""
    if "MATLAB_sparse" in node.attrs:
        return int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1
    return tuple(map(int, node[()])) if node.attrs.get("MATLAB_empty") else node.shape[::-1]


def _values(node: Any, shape: tuple[int, ...]) -> Any:
    if 0 in shape:
        return np.empty(shape)
    if "MATLAB_sparse" not in node.attrs:
        return _array(node).T
    if "data" not in node:  # all zeros
        return sparse.csc_array(shape)
    rows, starts = (_array(node[part]).astype(np.int64) for part in ("ir", "jc"))
    return sparse.csc_array((_array(node["data"]), rows, starts), shape=shape)


def _array(dataset: Any) -> np.ndarray:
    require_dense(dataset.shape[::-1], dataset.dtype.itemsize)
    array = dataset[()]
    return array["real"] + 1j * array["imag"] if array.dtype.names == ("real", "imag") else array

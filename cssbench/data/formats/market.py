"""Matrix Market files."""

import io
import re
from pathlib import Path

import numpy as np

from cssbench.data.archives import open_bytes
from cssbench.data.table import Reading, as_matrix, dimensions, require_dense
from cssbench.data.text.dialect import marked_encoding
from cssbench.errors import InputError, require_memory

_PREAMBLE = re.compile(rb"(?:[ \t]*+(?:%.*)?\n)*+.*\n")
_INTEGER = rb"-?\d++"
_REAL = rb"(?:-?(?:(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?\d++)?+|(?i:inf(?:inity)?|nan)))"


def read_market(path: Path) -> Reading:
    """Read a Matrix Market file. The coordinate form stays sparse, and symmetry is expanded."""
    from scipy.io import mminfo, mmread

    require_memory(path.stat().st_size, "a text file of this size")
    text = _text(path)
    m, n, entries, form, field, symmetry = mminfo(io.BytesIO(text))
    if field == "complex":
        raise InputError("the entries are complex, and only real matrices are supported")
    if symmetry != "general" and m != n:
        raise InputError(f"a {symmetry} matrix must be square, not {dimensions((m, n))}")
    if form == "array":
        require_dense((m, n), itemsize=8)
    else:
        require_memory(24.0 * entries + 8.0 * (m + n), f"a sparse {dimensions((m, n))} matrix of {entries:,} entries")
    if 0 in (m, n):
        return Reading(np.empty((m, n)))

    start = _check_entries(text, form, field)
    if form == "array" and symmetry != "general":  # SciPy would pad a short triangle with zeros
        expected = n * (n - 1 if symmetry == "skew-symmetric" else n + 1) // 2
        if (found := len(text[start:].split())) != expected:
            raise InputError(f"the file has {found:,} entries, and its header promises {expected:,}")
    listed = mmread(io.BytesIO(text), spmatrix=False)
    A = as_matrix(listed)
    if A.size == listed.size:
        return Reading(A)
    if symmetry != "general":
        raise InputError(f"a {symmetry} file must list each entry once, in one triangle")
    return Reading(A, notes=("added up the entries that are listed more than once",))


def _text(path: Path) -> bytes:
    """The file as SciPy needs it: without a byte-order mark, and with a line feed after every line."""
    with open_bytes(path) as stream:
        text = stream.read()
    if encoding := marked_encoding(path):
        text = text.decode(encoding).encode()
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n").replace(b"\xc2\xa0", b" ") + b"\n"


def _check_entries(text: bytes, form: str, field: str) -> int:
    """Check the syntax of the entries, and return where they start. SciPy would read 1,5 as 1."""
    value = {"pattern": [], "integer": [_INTEGER]}.get(field, [_REAL])
    entry = rb"[ \t]++".join([rb"\d++"] * (2 if form == "coordinate" else 0) + value)
    preamble = _PREAMBLE.match(text)
    start = preamble.end() if preamble else 0
    good = re.compile(rb"(?:\s*+" + entry + rb"[ \t]*+\n)*+\s*+").match(text, start)
    end = good.end() if good else start
    if end < len(text):
        line = text[end : text.index(b"\n", end)].decode(errors="replace").strip()
        number = text.count(b"\n", 0, end) + 1
        raise InputError(f"line {number}: {line[:40]!r} is not an entry of a file of type '{form} {field}'")
    return start

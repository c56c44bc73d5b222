"""TechTC folders: sparse counts of words in documents."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import sparse

from cssbench.data.archives import Entry, find, open_bytes
from cssbench.data.table import Reading, as_matrix, counted
from cssbench.errors import InputError

VECTORS, FEATURES = "vectors.dat", "features.idx"

_DOCUMENT = re.compile(r"[+-]?1(\s+\d+:\d+(\.\d*)?)*+")


def read_techtc(path: Path, *, min_word_length: int | None = None) -> Reading:
    """Read documents by words. A line of ``vectors.dat`` is a class label, then pairs ``index:count``."""
    words = _words(find(path, FEATURES))
    column = {index: j for j, index in enumerate(words)}
    starts, columns, counts = [0], [], []
    for number, line in _lines(find(path, VECTORS)):
        if not _DOCUMENT.fullmatch(line):
            raise InputError(f"line {number} of {VECTORS} is not a label +1 or -1 followed by pairs index:count")
        for pair in line.split()[1:]:
            index, count = pair.split(":")
            if int(index) not in column:
                raise InputError(f"line {number} of {VECTORS} counts word {index}, which {FEATURES} does not list")
            columns.append(column[int(index)])
            counts.append(float(count))
        starts.append(len(columns))
    A = sparse.csr_array((counts, columns, starts), shape=(len(starts) - 1, len(words)))
    reading = Reading(as_matrix(A), tuple(words.values()), notes=("left out the documents' class labels",))
    return reading if min_word_length is None else without_short_words(reading, min_word_length)


def without_short_words(reading: Reading, length: int) -> Reading:
    """Keep the columns whose names have at least ``length`` characters."""
    keep = np.array([len(word) >= length for word in reading.names or ()], dtype=bool)
    if not keep.any():
        raise InputError(f"no word has {length} or more characters")
    note = f"left out {counted(int((~keep).sum()), 'word')} of fewer than {length} characters"
    return reading.keeping_columns(keep).noting(note)


def _words(entry: Entry) -> dict[int, str]:
    words = {}
    for number, line in _lines(entry):
        match = re.fullmatch(r"(\d+)\s+(.+)", line)
        if not match or int(match[1]) in words:
            raise InputError(f"line {number} of {FEATURES} is not a new index followed by a word")
        words[int(match[1])] = match[2]
    return dict(sorted(words.items()))


def _lines(entry: Entry) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not comments. Words from web pages come in any encoding."""
    with open_bytes(entry) as stream:
        for number, raw in enumerate(stream, start=1):
            try:
                line = raw.strip().decode("utf-8-sig")
            except UnicodeError:
                line = raw.strip().decode("latin-1")
            if line and not line.startswith("#"):
                yield number, line

"""The rows of a delimited file as columns. pandas parses them, and what it would hide is checked."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, dropwhile, islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from cssbench.data.archives import is_plain_file, open_bytes
from cssbench.data.text.cells import MISSING, as_text
from cssbench.data.text.dialect import SPACES, Record, Source, as_rows, count_fields, is_comment, split
from cssbench.data.text.layout import TAIL, Layout, count_footnotes, is_data
from cssbench.data.text.rows import Row, ragged, skipped_as
from cssbench.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Body:
    """The rows of data: the records of a file from those in ``head`` on."""

    source: Source
    delimiter: str
    decimal: str
    layout: Layout
    head: Sequence[Row]
    labels: Sequence[int]  # the columns that may hold row names
    verbatim: Sequence[int]  # those with labels such as 007, which pandas must not parse

    @property
    def width(self) -> int:
        return self.layout.width

    def records(self, passed: list[Record] | None = None) -> Iterator[Record]:
        first = self.head[0].number
        return dropwhile(lambda record: record.line < first, self.source.records(passed))

    def place(self, row: int) -> str:
        return f"line {next(islice(self.records(), row, None)).line}"

    @cached_property
    def is_bare(self) -> bool:
        """Whether a quick scan rules out spaces and comments, which are slow to look for cell by cell."""
        if not is_plain_file(self.source.entry):
            return False
        with open_bytes(self.source.entry) as file:
            return not any(b" " in chunk or b"#" in chunk for chunk in iter(lambda: file.read(2**18), b""))


def parse_columns(body: Body, passed: list[Record]) -> tuple[list[np.ndarray], list[str]]:
    """The columns, and the note on any footnotes. Comments and empty rows that are met go to ``passed``."""
    first_line, notes = body.head[0].number, []
    above = body.source.lines_above(first_line)
    is_irregular = any(text.count('"') % 2 for text in above) or max(body.source.skip, default=0) > first_line
    frame = None if is_irregular else _parse_file(body, first_line)
    if frame is None or not _is_clean(frame, body, "".join(above)) or not _ends_with_data(frame, body):
        records = list(body.records(passed))
        last = as_rows(records[-TAIL:], body.delimiter, body.head[0].marks)
        if count := count_footnotes(last, body.head, body.layout):
            notes, records = skipped_as("a footnote", last[-count:]), records[:-count]
        texts = _checked_texts(records, body)
        if frame is None or count or len(frame) != len(texts):
            frame = _parse(io.BytesIO("\n".join(texts).encode()), body, encoding="utf-8")
        if len(frame) != len(texts):
            raise InputError("the quotes do not pair up, so the rows cannot be told apart")

    if body.width > 1000 and not body.labels and all(dtype.kind in "iuf" for dtype in frame.dtypes):
        return list(frame.to_numpy().T[: body.width]), notes  # one copy costs less than so many Series
    columns = [column.to_numpy() for _, column in islice(frame.items(), body.width)]
    for j in body.labels:
        if frame[j].hasnans:  # a label such as NA is not a missing value
            columns[j] = _as_written(columns[j], frame[j].isna().to_numpy(), j, body)
    return columns, notes


def binary(line: int) -> InputError:
    return InputError(f"line {line} has binary data, which a text file cannot hold")


def _refuse_zero_bytes(source: Source) -> None:
    with open_bytes(source.entry) as stream, io.TextIOWrapper(stream, source.encoding) as file:
        line = 1
        while text := file.read(2**18):
            if "\0" in text:
                raise binary(line + text.count("\n", 0, text.index("\0")))
            line += text.count("\n")


def _parse(source: Path | IO[bytes], body: Body, **options: Any) -> "pd.DataFrame":
    import pandas as pd

    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
        _refuse_zero_bytes(body.source)  # its parser ends a cell there without a word
        options["float_precision"] = "round_trip"  # and by default does not round correctly
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # mixed columns are judged cell by cell
        return pd.read_csv(
            source,
            sep=r"\s+" if body.delimiter == SPACES else body.delimiter,
            decimal=body.decimal,
            header=None,
            compression=None,
            skipinitialspace=not body.is_bare,
            keep_default_na=False,
            na_values=[*MISSING, *body.head[0].marks],
            dtype=dict.fromkeys(body.verbatim, str) or None,
            **options,
        )


def _parse_file(body: Body, first_line: int) -> "pd.DataFrame | None":
    """Hand the file to pandas as it is, which is fastest. None if its rows are too irregular for that."""
    import pandas as pd

    entry = body.source.entry
    options = {"encoding": body.source.encoding, "skiprows": first_line - 1}
    with suppress(pd.errors.ParserError, pd.errors.EmptyDataError):
        if isinstance(entry, Path) and is_plain_file(entry):
            return _parse(entry.absolute(), body, **options)
        with open_bytes(body.source.entry) as stream:
            return _parse(stream, body, **options)
    return None


def _is_clean(frame: "pd.DataFrame", body: Body, preamble: str) -> bool:
    """Whether no row can have been a comment, empty, too long, or so short that pandas padded it."""
    if frame.shape[1] < body.width or frame.iloc[:, body.width :].notna().any(axis=None):
        return False
    first, last = frame[0], frame[body.width - 1]
    if last.hasnans and (frame[last.isna()].isna().all(axis=1).any() or not _is_full(frame, body, preamble)):
        return False
    if first.dtype.kind in "biuf" or body.is_bare:
        return True
    first = first.astype(str)
    return not any(map(is_comment, first[first.str.contains("#", regex=False, na=False)]))


def _ends_with_data(frame: "pd.DataFrame", body: Body) -> bool:
    cells = [as_text(cell) for cell in frame.iloc[-1:].to_numpy(dtype=object)[0]]
    return is_data(Row("line", 0, cells), body.layout)


def _is_full(frame: "pd.DataFrame", body: Body, preamble: str) -> bool:
    """Whether the file has just the separators that full rows need, and no quotes that could hide any."""
    if body.delimiter == SPACES or not body.source.encoding.startswith(("utf-8", "cp1252")):
        return False
    marks = {body.delimiter: len(frame) * (frame.shape[1] - 1), '"': 0}
    with open_bytes(body.source.entry) as stream:
        while chunk := stream.read(2**18):
            for mark in marks:
                marks[mark] -= int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord(mark)))
    return all(count + preamble.count(mark) == 0 for mark, count in marks.items())


def _as_written(column: np.ndarray, lost: np.ndarray, j: int, body: Body) -> np.ndarray:
    """Column ``j``, with the file's own text in the ``lost`` cells."""
    column = column.astype(object)
    column[lost] = [split(text, body.delimiter)[j] for _, text in compress(body.records(), lost)]
    return column


def _checked_texts(records: Sequence[Record], body: Body) -> list[str]:
    """The records, each with as many fields as the table has; trailing separators are cut off."""
    texts = []
    for line, text in records:
        count = count_fields(text, body.delimiter)
        if count != body.width:
            fields = split(text, body.delimiter)
            if len(fields) < body.width or any(fields[body.width :]):
                raise ragged(f"line {line}", len(fields), body.width)
            text = text.rsplit(body.delimiter, len(fields) - body.width)[0]
        texts.append(text)
    return texts

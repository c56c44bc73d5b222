"""Delimited text. The first rows settle the dialect and the layout; pandas parses the rest."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from cssbench.data.archives import Entry, neighbours
from cssbench.data.table import Reading, counted, listed
from cssbench.data.text.cells import Notation, infer_notation, is_ambiguous, is_number, is_word
from cssbench.data.text.columns import ambiguous, assemble
from cssbench.data.text.dialect import (
    SPACES,
    Record,
    infer_delimiter,
    is_comment,
    marked_encoding,
    quoted_fields,
    records,
    split,
)
from cssbench.data.text.layout import Row, find_layout
from cssbench.data.text.parsing import Body, binary, parse_columns
from cssbench.errors import InputError, require_memory

DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}


def read_delimited(
    path: Path,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    drop: Sequence[str] = (),
) -> Reading:
    """Read CSV and its relatives, plain, gzipped or alone in a zip archive."""
    entry = neighbours(path)[0] if path.suffix.lower() == ".zip" else path
    require_memory(path.stat().st_size, "a text file of this size")
    if delimiter is not None:
        delimiter = DELIMITER_NAMES.get(delimiter.lower(), delimiter)
        if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n':
            raise InputError(f"the delimiter must be one ASCII character, 'tab' or 'space', not {delimiter!r}")
    if encoding is not None:
        try:
            encoding = codecs.lookup(encoding).name
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}; examples are utf-8, cp1252 and shift-jis") from None

    declared = marked_encoding(entry) or encoding
    with suppress(UnicodeError):
        return _read(entry, declared or "utf-8", delimiter, decimal, header, drop)
    if declared:
        raise InputError(f"the text is not valid {declared}: the file is cut short or has another encoding")
    with suppress(UnicodeError):
        reading = _read(entry, "cp1252", delimiter, decimal, header, drop)
        return reading.noting("the text is not UTF-8, so read it as Windows-1252; --encoding names another")
    raise InputError("it is neither UTF-8 nor Windows-1252 text; if it is text, pass --encoding")


def _read(
    entry: Entry,
    encoding: str,
    delimiter: str | None,
    decimal: str | None,
    header: bool | None,
    drop: Sequence[str],
) -> Reading:
    skipped: list[Record] = []
    sample = _sample(records(entry, encoding, skipped))
    hints = 0
    if sample and (hint := re.fullmatch(r'"?sep=(.)"?', sample[0].text, re.IGNORECASE)):
        delimiter, hints = delimiter or hint[1], 1
    if len(sample) == hints:
        raise InputError("the file is empty, or holds only comments")

    if delimiter is None:
        delimiter = infer_delimiter(sample[hints:], decimal)
        if delimiter == "," and decimal is None:
            _refuse_one_column_of_commas(sample)
    rows = [
        Row(f"line {line}", split(text, delimiter), quoted_fields(text, delimiter)) for line, text in sample[hints:]
    ]
    layout = find_layout(rows, header, prose=delimiter == SPACES)
    data = rows[layout.start :]
    worded = {j for row in data for j, cell in enumerate(row.cells[: min(2, layout.width)]) if is_word(cell)}
    labels = sorted(worded if layout.index is None else worded | {layout.index})
    verbatim = [j for j in labels if any(_is_respelled(cell) for row in data for cell in row.cells[j : j + 1])]
    body = Body(entry, encoding, delimiter, ".", hints + layout.start, layout.width, verbatim)
    notation = _notation(data, body, layout.index, decimal)
    body = replace(body, decimal=notation.decimal)

    first_line = sample[body.start].line
    above = [record for record in (*sample[: body.start], *skipped) if record.line < first_line]
    columns, passed = parse_columns(body, first_line, above, labels)
    skipped = sorted({*skipped, *passed})
    if 0 in labels:
        _refuse_hashed_labels(skipped, body, below=sample[body.start - 1].line if body.start else 0)
    reading = assemble(columns, layout, notation, drop, body.place)
    if delimiter == SPACES and any("\t\t" in text for _, text in sample):
        reading = reading.noting("took runs of tabs as one separator; --delimiter tab reads empty cells")
    return replace(reading, notes=(*_notes(skipped, notation, decimal), *reading.notes))


def _sample(rows: Iterator[Record]) -> list[Record]:
    """The first 200 records, or fewer if they are long."""
    sample, size = [], 0
    for record in islice(rows, 200):
        if re.search(r"[\x00-\x08]", record.text[:2000]):
            raise binary(record.line)
        sample.append(record)
        size += len(record.text)
        if size > 50_000 and len(sample) >= 6:
            break
    return sample


def _is_respelled(cell: str) -> bool:
    """Whether a label might come back otherwise after being read as a number."""
    return is_number(cell) and not re.fullmatch(r"0|[1-9]\d{0,14}", cell)


def _refuse_one_column_of_commas(sample: Sequence[Record]) -> None:
    """Lines such as 1,5 are two columns, unless a lone name above them or their digits suggest one."""
    has_name = "," not in sample[0].text
    lines = sample[has_name:]
    if not lines or not all(re.fullmatch(r"[+-]?\d+,\d+", text) for _, text in lines):
        return
    if has_name or all(is_ambiguous(text) for _, text in lines) or any(re.search(r",0\d", t) for _, t in lines):
        raise InputError(
            f"line {lines[0].line}: {lines[0].text!r} is ambiguous, as it may be one number or two; pass "
            "--delimiter , for two, --decimal , for a fraction, or --delimiter tab --decimal . for thousands"
        )


def _refuse_hashed_labels(skipped: Sequence[Record], body: Body, below: int) -> None:
    """In a table that starts with labels, a line such as #12,3.5 may be a row as well as a comment."""
    for line, text in skipped:
        if line > below and re.match(r"#\w", text):
            cells = split(text.rstrip("\n"), body.delimiter)
            if len(cells) == body.width and any(map(is_number, cells[1:])):
                raise InputError(
                    f"line {line} may be a comment or the row {cells[0][:40]!r}; "
                    "put a space after the # of a comment, or quotes around a label"
                )


def _notation(data: Sequence[Row], body: Body, index: int | None, decimal: str | None) -> Notation:
    """The notation of the numbers, unless the first ones that have a mark leave a real doubt."""

    def marked(rows: Iterable[Row]) -> list[tuple[str, str]]:
        cells = ((row.place, cell) for row in rows for j, cell in enumerate(row.cells) if j != index)
        return [(place, cell) for place, cell in cells if ("." in cell or "," in cell) and is_number(cell)]

    found = marked(data)
    if decimal is None and body.delimiter == ";":  # the separator of the countries that write 1.234 for 1234
        if not found:
            later = (record for record in body.records() if "." in record.text or "," in record.text)
            found = marked(Row(f"line {line}", split(text, ";")) for line, text in _sample(later))
        if found and all(is_ambiguous(cell) for _, cell in found):
            raise ambiguous("{}: {!r}".format(*found[0]))
    return infer_notation((cell for _, cell in found), decimal)


def _notes(skipped: Sequence[Record], notation: Notation, decimal: str | None) -> Iterator[str]:
    comments = [line for line, text in skipped if is_comment(text)]
    hollow = [line for line, text in skipped if text.strip(" \n") and not is_comment(text)]
    for kind, lines in (("comment", comments), ("empty row", hollow)):
        if lines:
            yield f"skipped {counted(len(lines), kind)}, on line {listed(lines)}"
    if decimal is None and notation.decimal == ",":
        yield "read commas as decimal marks"

"""Delimited text. The first rows settle the dialect and the layout; pandas parses the rest."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from cssbench.data.archives import neighbours
from cssbench.data.table import Reading, counted, listed
from cssbench.data.text.cells import Notation, infer_notation, is_ambiguous, is_number, without_symbol
from cssbench.data.text.columns import assemble
from cssbench.data.text.comments import false_comments, is_tight
from cssbench.data.text.dialect import (
    SPACES,
    Record,
    Source,
    as_rows,
    count_fields,
    infer_delimiter,
    is_comment,
    marked_encoding,
)
from cssbench.data.text.foreign import refuse_binary, refuse_other_formats
from cssbench.data.text.kinds import AMBIGUOUS, PASS_DECIMAL, written_numbers
from cssbench.data.text.layout import find_layout
from cssbench.data.text.parsing import Body, binary, parse_columns
from cssbench.data.text.rows import WORD, Row
from cssbench.errors import InputError, require_memory

DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}


def read_delimited(
    path: Path,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip_rows: frozenset[int] = frozenset(),
    missing_values: frozenset[str] = frozenset(),
    drop: Sequence[str] = (),
) -> Reading:
    """Read CSV and its relatives, plain, compressed or alone in a zip archive."""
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

    def read(encoding: str) -> Reading:
        return _read(Source(entry, encoding, skip_rows), delimiter, decimal, header, missing_values, drop)

    declared = marked_encoding(entry) or encoding
    if not (declared or "").startswith(("utf-16", "utf-32")):
        refuse_binary(entry)
    with suppress(UnicodeError):
        return read(declared or "utf-8")
    if declared:
        raise InputError(f"the text is not valid {declared}: the file is cut short or has another encoding")
    with suppress(UnicodeError):
        reading = read("cp1252")
        return reading.noting("the text is not UTF-8, so read it as Windows-1252; --encoding names another")
    raise InputError("it is neither UTF-8 nor Windows-1252 text; if it is text, pass --encoding")


def _read(
    source: Source,
    delimiter: str | None,
    decimal: str | None,
    header: bool | None,
    marks: frozenset[str],
    drop: Sequence[str],
) -> Reading:
    passed: list[Record] = []
    sample = _sample(source.records(passed))
    refuse_other_formats(sample, passed)
    if sample and (hint := re.fullmatch(r'"?sep=(.)"?', sample[0].text, re.IGNORECASE)):
        delimiter, sample = delimiter or hint[1], sample[1:]
    tight = [record for record in passed if is_tight(record.text)][:200]
    is_hashed = len(tight) > len(sample) and len(sample) < 4 and _are_alike(tight)  # as with labels #1, #2, ...
    if not sample and not is_hashed:
        raise InputError("the file is empty, or holds only comments")

    has_pair = any(re.fullmatch(r"#[^,]*\w,[^\W\d][^,]*", text) for _, text in passed)  # two names, so two columns
    delimiter = delimiter or _delimiter(sorted(sample + tight) if is_hashed else sample, decimal, has_pair)
    counts = {count_fields(text, delimiter) for _, text in sample}
    alike = [record for record in tight if is_hashed or count_fields(record.text, delimiter) in counts]
    rows = as_rows(sorted(sample + alike), delimiter, marks)
    heading, hashed = false_comments(rows, passed, delimiter, header)
    source = replace(source, is_row=hashed)
    if (uncommented := heading + list(filter(hashed, tight))) or alike:
        rows = as_rows(sorted(sample + uncommented), delimiter, marks)
    if not rows:
        raise InputError("the file holds only comments")
    layout = find_layout(rows, header, prose=delimiter == SPACES)
    head = rows[layout.start :]
    worded = {j for row in head for j, kind in enumerate(row.kinds[: min(2, layout.width)]) if kind == WORD}
    labels = sorted(worded if layout.index is None else worded | {layout.index})
    verbatim = [j for j in labels if any(_is_respelled(cell) for row in head for cell in row.cells[j : j + 1])]
    body = Body(source, delimiter, ".", layout, head, labels, verbatim)
    columns, notation, footnotes = _parse(body, decimal, passed)
    reading = assemble(columns, layout.noting(*footnotes), replace(notation, marks=marks), drop, body.place)
    if delimiter == SPACES and any("\t\t" in text for _, text in sample):
        reading = reading.noting("took runs of tabs as one separator; --delimiter tab reads empty cells")
    taken = hashed.lines | {line for line, _ in heading}
    if taken:
        reading = reading.noting(f"took the # on line {listed(sorted(taken))} as part of a name, not as a comment")
    comments = sorted(record for record in set(passed) if record.line not in taken)
    return replace(reading, notes=(*_notes(comments, notation, decimal), *reading.notes))


def _sample(rows: Iterator[Record]) -> list[Record]:
    """The first 200 records, or fewer if they are long."""
    sample, size = [], 0
    for record in islice(rows, 200):
        if re.search(r"[\x00-\x08]", record.text[:2000]):
            raise binary(record.line)
        sample.append(record)
        size += len(record.text)
        if size > 50_000 and sum(len(text) > 200 for _, text in sample) >= 6:
            break
    return sample


def _are_alike(records: Sequence[Record]) -> bool:
    """Whether lines have fields, and equally many, as remarks seldom do."""
    return any(len(counts := {text.count(mark) for _, text in records}) < 3 and min(counts) > 0 for mark in ",;\t")


def _is_respelled(cell: str) -> bool:
    """Whether a label might come back otherwise after being read as a number."""
    return is_number(cell) and not re.fullmatch(r"0|[1-9]\d{0,14}", cell)


def _delimiter(sample: Sequence[Record], decimal: str | None, has_pair: bool) -> str:
    """The likeliest separator, unless the lines may be single numbers such as 1,5 or 1 200."""
    delimiter = infer_delimiter(sample, decimal)
    has_name = delimiter not in sample[0].text and not is_number(sample[0].text)
    lines = [text for _, text in sample[has_name:]]
    if has_pair or delimiter not in ("," + SPACES) or not lines or not all(map(is_number, lines)):
        return delimiter
    bare, symbols = zip(*map(without_symbol, lines), strict=True)
    if has_name and (all(symbols) or (delimiter == SPACES and not all(text.count(" ") == 1 for text in lines))):
        return "\t"
    if has_name and delimiter == SPACES:
        raise InputError(
            f"line {sample[1].line}: {lines[0]!r} is ambiguous, as it may be one number or two; "
            "pass --delimiter tab for one, or --delimiter space for two"
        )
    if decimal is not None or not all(re.fullmatch(r"[+-]?\d+,\d+", text) for text in bare):
        return delimiter
    if has_name or any(symbols) or all(map(is_ambiguous, lines)) or any(re.search(r",0\d", text) for text in lines):
        raise InputError(
            f"line {sample[has_name].line}: {lines[0]!r} is ambiguous, as it may be one number or two; pass "
            "--delimiter , for two, --decimal , for a fraction, or --delimiter tab --decimal . for thousands"
        )
    return delimiter


def _parse(body: Body, decimal: str | None, passed: list[Record]) -> tuple[list[np.ndarray], Notation, list[str]]:
    """Parse with the decimal mark of the first rows, and again if the cells that are left over show the other one."""
    seen = _marked_cells(body, decimal)
    mark = infer_notation(seen, decimal).decimal
    attempts = {}
    while mark not in attempts:
        attempts[mark] = parse_columns(replace(body, decimal=mark), passed)
        seen += written_numbers([column for j, column in enumerate(attempts[mark][0]) if j != body.layout.index])
        notation = infer_notation(seen, decimal)
        mark = notation.decimal
    columns, notes = attempts[mark]
    return columns, notation, notes


def _marked_cells(body: Body, decimal: str | None) -> list[str]:
    """The first numbers with a point or a comma, unless they leave a real doubt."""

    def marked(rows: Iterable[Row]) -> list[tuple[Row, str]]:
        cells = ((row, cell) for row in rows for j, cell in enumerate(row.cells) if j != body.layout.index)
        return [(row, cell) for row, cell in cells if ("." in cell or "," in cell) and is_number(cell)]

    found = marked(body.head)
    if decimal is None and body.delimiter == ";" and all(is_ambiguous(cell) for _, cell in found):
        # This is the separator of the countries that write 1.234 for 1234.
        later = (as_rows([record], ";") for record in body.records() if "." in record.text or "," in record.text)
        for rows in later:
            cells = marked(rows)
            if not all(is_ambiguous(cell) for _, cell in cells):
                return [cell for _, cell in cells]
            found = found or cells
        if found:
            raise InputError(f"{found[0][0].place}: {found[0][1]!r} {AMBIGUOUS}; pass {PASS_DECIMAL}")
    return [cell for _, cell in found]


def _notes(skipped: Sequence[Record], notation: Notation, decimal: str | None) -> Iterator[str]:
    comments = [line for line, text in skipped if is_comment(text)]
    hollow = [line for line, text in skipped if text.strip(" \n") and not is_comment(text)]
    for kind, lines in (("comment", comments), ("empty row", hollow)):
        if lines:
            yield f"skipped {counted(len(lines), kind)}, on line {listed(lines)}"
    if decimal is None and notation.decimal == ",":
        yield "read commas as decimal marks"

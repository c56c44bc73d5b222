"""The text of a delimited file: its encoding, its records and their separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cssbench.data.archives import Entry, open_bytes
from cssbench.data.text.cells import count_digits, is_number
from cssbench.errors import InputError

SPACES = " "  # as a delimiter: any run of spaces and tabs
DELIMITERS = ("\t", ";", "|", ",", SPACES)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_QUOTED = r'"(?:[^"]|"")*+"'
_CLOSED_FIELD = re.compile(rf"(?<![^,;|\t ]){_QUOTED}")
_OPEN_FIELD = re.compile(r'(?<![^,;|\t ])"')
_SPACED_FIELD = re.compile(rf"{_QUOTED}|[^ \t]+")
_EMPTY = re.compile(r'([\s,;|]|"")*+\Z')
# A header may call its first column "#", and a spreadsheet's errors are cells, not comments.
_COMMENT = re.compile(r"\s*(```|#(?![,;|\t]|N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!))")


class Record(NamedTuple):
    """A row of text and the number of its first line."""

    line: int
    text: str


def marked_encoding(entry: Entry) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray."""
    with open_bytes(entry) as stream:
        head = stream.read(64)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for zeros, text, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros and not any(zeros) and all(text):
            return encoding
    return None


def is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text))


def records(entry: Entry, encoding: str, skipped: list[Record] | None = None) -> Iterator[Record]:
    """The rows that hold something. Comments and empty rows go to ``skipped``."""
    with open_bytes(entry) as stream, io.TextIOWrapper(stream, encoding) as file:
        lines = enumerate(file, start=1)
        for number, text in lines:
            if _EMPTY.match(text) or is_comment(text):
                if skipped is not None:
                    skipped.append(Record(number, text))
                continue
            if '"' in text and text.count('"') % 2 and _OPEN_FIELD.search(_CLOSED_FIELD.sub("", text)):
                text = _close_quote(text, number, lines)
            yield Record(number, text.removesuffix("\n"))


def _close_quote(text: str, number: int, lines: Iterator[tuple[int, str]]) -> str:
    """Join the lines of a record whose quoted field has line breaks."""
    parts = [text]
    for _, line in lines:
        parts.append(line)
        if line.count('"') % 2:
            return "".join(parts)
    raise InputError(f"line {number} opens a quote that is never closed")


def split(text: str, delimiter: str) -> list[str]:
    """The fields of a record, without their quotes and padding."""
    if '"' not in text:
        fields = text.split(delimiter) if delimiter != SPACES else _SPACED_FIELD.findall(text)
    else:
        text = " ".join(_SPACED_FIELD.findall(text)) if delimiter == SPACES else text
        fields = next(csv.reader([text.replace("\n", " ")], delimiter=delimiter, skipinitialspace=True))
    return [field.strip() for field in fields]


def quoted_fields(text: str, delimiter: str) -> list[bool]:
    """Which fields of a record are in quotes."""
    if '"' not in text:
        return [False]
    return [field == "\x01" for field in split(_CLOSED_FIELD.sub("\x01", text), delimiter)]


def count_fields(text: str, delimiter: str) -> int:
    """``len(split(text, delimiter))``, at a fraction of the cost."""
    if '"' in text:
        end = text.rindex('"') + 1
        text = _CLOSED_FIELD.sub("q", text[:end]) + text[end:]
    return len(text.split()) if delimiter == SPACES else text.count(delimiter) + 1


def infer_delimiter(sample: Sequence[Record], decimal: str | None) -> str:
    """The separator that cuts the rows evenly and leaves the most digits in well-formed numbers."""
    texts = [record.text for record in sample]
    digits = max(1, sum(count_digits(text[:2000]) for text in texts))

    def merit(delimiter: str) -> tuple[bool, float]:
        counts = [count_fields(text, delimiter) for text in texts]
        usual = max(reversed(counts), key=counts.count)
        if usual == 1:
            return False, -1.0
        fields = [field for text in texts for field in split(text[:2000], delimiter)]
        numeric = sum(count_digits(field) for field in fields if is_number(field)) / digits
        even = counts.count(usual) / len(counts)
        return numeric > 0, numeric + even + (even == 1)

    return max((delimiter for delimiter in DELIMITERS if delimiter != decimal), key=merit)

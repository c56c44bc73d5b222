"""The text of a delimited file: its encoding, its records and their separator."""

import codecs
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cssbench.data.archives import Entry, open_bytes
from cssbench.data.text.cells import count_digits, is_number, is_word
from cssbench.data.text.rows import Row, require_rows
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
_QUOTED = r'"(?:[^"]++|"")*+"'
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


def small_text(path: Path) -> str:
    """All of a small file, in whichever usual encoding it has."""
    try:
        with open_bytes(path) as stream:
            raw = stream.read()
        return raw.decode(marked_encoding(path) or "utf-8").lstrip("\N{BYTE ORDER MARK}")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}") from None


def is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text))


@dataclass(frozen=True)
class Source:
    """A text file, without the lines that the user skips. ``is_row`` picks the rows that only look like comments."""

    entry: Entry
    encoding: str
    skip: frozenset[int] = frozenset()
    is_row: Callable[[Record], bool] = lambda record: False

    def records(self, passed: list[Record] | None = None) -> Iterator[Record]:
        """The rows that hold something. Comments and empty rows go to ``passed``."""
        with open_bytes(self.entry) as stream, io.TextIOWrapper(stream, self.encoding) as file:
            lines, number = enumerate(file, start=1), 0
            for number, text in lines:
                if number in self.skip:
                    continue
                if _EMPTY.match(text) or (is_comment(text) and not self.is_row(Record(number, text.rstrip("\n")))):
                    if passed is not None:
                        passed.append(Record(number, text.removesuffix("\n")))
                    continue
                if '"' in text and text.count('"') % 2 and _OPEN_FIELD.search(_CLOSED_FIELD.sub("", text)):
                    text = _close_quote(text, number, lines)
                yield Record(number, text.removesuffix("\n"))
            require_rows(self.skip, number + text.count("\n", 0, -1) if number else 0)

    def lines_above(self, line: int) -> list[str]:
        with open_bytes(self.entry) as stream, io.TextIOWrapper(stream, self.encoding) as file:
            return [file.readline() for _ in range(line - 1)]


def as_rows(records: Sequence[Record], delimiter: str, marks: frozenset[str] = frozenset()) -> list[Row]:
    rows, end = [], None
    for line, text in records:
        apart = end is not None and line > end + 1
        rows.append(Row("line", line, split(text, delimiter), quoted_fields(text, delimiter), apart, marks))
        end = line + text.count("\n")
    return rows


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
        mark = re.escape(delimiter)
        parts = re.findall(rf'{mark} *(?:"((?:[^"]++|"")*+)"?)?([^{mark}]*)', delimiter + text.replace("\n", " "))
        fields = [quoted.replace('""', '"') + rest for quoted, rest in parts]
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
        voters = [count for count, text in zip(counts, texts, strict=True) if count > 1 or not is_word(text[:2000])]
        usual = max(reversed(voters), key=voters.count, default=1)  # titles and footnotes have no vote
        if usual == 1:
            return False, -1.0
        fields = [field for text in texts for field in split(text[:2000], delimiter)]
        numeric = sum(count_digits(field) for field in fields if is_number(field)) / digits
        even = counts.count(usual) / len(counts)
        return numeric > 0, numeric + even + (even == 1)

    is_quoted = any(re.search(r'"[^",]*\d,\d[^"]*"', text[:2000]) for text in texts)  # so commas can do both jobs
    return max((delimiter for delimiter in DELIMITERS if delimiter != decimal or is_quoted), key=merit)

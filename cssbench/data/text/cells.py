"""What one cell of a table means: a number, a missing value or a word."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

MISSING = ("", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "<NA>", "#N/A", "?", ".", "-")

_MISSING = {mark.lower() for mark in MISSING}
_DIGIT = re.compile(r"\d")
_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|\d*\.\d+d[+-]?\d+|inf|infinity|nan)", re.IGNORECASE)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([\u00a0\u2009\u202f'’]\d{3})+([.,]\d*)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_ORNAMENT = re.compile(r"^[\s$€£¥(\[{<>~'=\"+-]+|[\s$€£¥%)\]};\"*-]+$| (?=\d{3}\b)")
_COMPLEX = re.compile(r"\(?[+-]?[\d.]+(e[+-]?\d+)? ?[+-] ?[\d.]+(e[+-]?\d+)?[ij]\)?", re.IGNORECASE)
_SWAP_MARKS = str.maketrans(".,", ",.")


@dataclass(frozen=True)
class Notation:
    """The decimal mark, and whether the other mark is known to separate thousands."""

    decimal: str = "."
    grouped: bool = False

    def number(self, cell: str | float) -> float | None:
        """The value of a cell: NaN if it is missing, None if it is a word."""
        if not isinstance(cell, str):
            return float(cell)
        text = cell.strip().replace("−", "-")
        if text.lower() in _MISSING:
            return math.nan
        if _SPACED.fullmatch(text):
            text = re.sub(r"[\s'’]", "", text)
        if self.decimal == ",":
            text = text.translate(_SWAP_MARKS)
        if self.grouped and _GROUPED.fullmatch(text):
            text = text.replace(",", "")
        return float(text.lower().replace("d", "e")) if _PLAIN.fullmatch(text) else None


POINT, COMMA = Notation(".", grouped=True), Notation(",", grouped=True)


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def is_number(cell: str) -> bool:
    """Whether a cell is a number in either notation."""
    return not is_missing(cell) and (POINT.number(cell) is not None or COMMA.number(cell) is not None)


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def is_ambiguous(cell: str) -> bool:
    """Whether a cell is like 1,234, which is a different number in each notation."""
    return bool(_AMBIGUOUS.fullmatch(cell.strip()))


def is_complex(cell: str) -> bool:
    return bool(_COMPLEX.fullmatch(cell))


def resembles_number(cell: str) -> bool:
    """Whether a cell is a complex number, a few numbers, or one with a currency, brackets or the like."""
    if not _DIGIT.search(cell):
        return False
    return is_complex(cell) or is_number(_ORNAMENT.sub("", cell)) or not any(map(is_word, cell.split()))


def infer_notation(cells: Iterable[str], decimal: str | None) -> Notation:
    """Let the cells that make sense in only one notation decide. Without any, the mark is a point."""
    if decimal is not None:
        return Notation(decimal, grouped=True)
    marked = [cell for cell in cells if "," in cell or "." in cell]
    if not any("," in cell for cell in marked):
        return Notation()
    points = [cell for cell in marked if POINT.number(cell) is not None and COMMA.number(cell) is None]
    commas = [cell for cell in marked if COMMA.number(cell) is not None and POINT.number(cell) is None]
    if len(commas) > len(points):
        return Notation(",", grouped=any("." in cell for cell in commas))
    return Notation(".", grouped=any("," in cell for cell in points))


def count_digits(text: str) -> int:
    return len(_DIGIT.findall(text))

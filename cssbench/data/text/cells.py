"""What one cell of a table means: a number, a missing value or a word."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

MISSING = (
    *("", "NA", "N/A", "n/a", "n.a.", "NaN", "nan", "NULL", "null", "None", "<NA>", "#N/A", "#NULL!", r"\N"),
    *("?", ".", "..", "...", "…", ":", "-", "--", "---", "–", "—", "*", "**", "***"),
)

_MISSING = {mark.lower() for mark in MISSING} | {"−", *("*" * n for n in range(4, 13))}
_DIGIT = re.compile(r"\d")
_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|\d*\.\d+d[+-]?\d+|inf|infinity|nan)", re.IGNORECASE)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ \u00a0\u2009\u202f'’]\d{3})+([.,]\d*)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CURRENCY = r"(?:US|R|A|C|NZ|HK)?\$|[€£¥₹₩₽]"
_SYMBOL = re.compile(rf"^([(+-]?)({_CURRENCY})\s*|\s*({_CURRENCY}|%)(\)?)$")
_FLAG = re.compile(r"(?<=[\d:]) [a-z]{1,3}$")
_ORNAMENT = re.compile(r"^[\s$€£¥(\[{<>≤≥~'=\"+-]+|[\s$€£¥%)\]};\"*+-]+$")
_COMPLEX = re.compile(r"\(?[+-]?[\d.]+(e[+-]?\d+)? ?[+-] ?[\d.]+(e[+-]?\d+)?[ij]\)?", re.IGNORECASE)
_BOUND = rf"(?:{_CURRENCY})?-?\d[\d.,]*[%k]?"
_BAND = re.compile(rf"{_BOUND}\s*(-|–|to)\s*{_BOUND}( ?[a-z]+)?|[(\[]{_BOUND}, ?{_BOUND}[)\]]", re.IGNORECASE)
_SWAP_MARKS = str.maketrans(".,", ",.")


@dataclass(frozen=True)
class Notation:
    """How a table writes its numbers."""

    decimal: str = "."
    grouped: bool = False  # the other mark is known to separate thousands
    shown: bool = False  # some number can only be read with this decimal mark
    marks: frozenset[str] = frozenset()  # the user's own marks of missing values
    flagged: bool = False  # letters may follow a value, as in Eurostat's "12.3 p"

    def number(self, cell: str | float) -> float | None:
        """The value of a cell: NaN if it is missing, None if it is a word."""
        if not isinstance(cell, str):
            return float(cell)
        text = _FLAG.sub("", cell.strip()) if self.flagged else cell.strip()
        if text.lower() in _MISSING or text in self.marks:
            return math.nan
        text, symbol = without_symbol(text)
        if _SPACED.fullmatch(text):
            text = re.sub(r"[\s'’]", "", text)
        if self.decimal == ",":
            text = text.translate(_SWAP_MARKS)
        if self.grouped and _GROUPED.fullmatch(text):
            text = text.replace(",", "")
        if not _PLAIN.fullmatch(text):
            return None
        text = text.lower().replace("d", "e")
        return float(Decimal(text).scaleb(-2)) if symbol == "%" else float(text)


POINT, COMMA = Notation(".", grouped=True), Notation(",", grouped=True)


def without_symbol(cell: str) -> tuple[str, str]:
    """A cell without its currency or percent sign, and that sign. Money in brackets is negative."""
    text = cell.replace("−", "-")
    if len(text) > 100 or not (found := _SYMBOL.search(text)):
        return text, ""
    text = text[: found.start()] + (found[1] or found[4] or "") + text[found.end() :]
    symbol = found[2] or found[3]
    return "-" + text[1:-1] if symbol != "%" and text[:1] + text[-1:] == "()" else text, symbol


def as_text(cell: object) -> str:
    """A cell as a spreadsheet shows it: nothing for a missing one, no point in a whole number."""
    if cell is None or cell != cell:
        return ""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def is_number(cell: str) -> bool:
    """Whether a cell is a number in either notation."""
    if is_missing(cell):
        return False
    if _PLAIN.fullmatch(cell):
        return True
    return POINT.number(cell) is not None or COMMA.number(cell) is not None


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def is_ambiguous(cell: str) -> bool:
    """Whether a cell is like 1,234, which is a different number in each notation. $1,234 is not."""
    text, symbol = without_symbol(cell.strip())
    is_english = symbol in ("$", "US$", "£", "¥", "₹") or (cell.startswith("€") and "," in cell)
    return bool(_AMBIGUOUS.fullmatch(text)) and not is_english


def is_complex(cell: str) -> bool:
    return bool(_COMPLEX.fullmatch(cell))


def is_band(cell: str) -> bool:
    """Whether a cell is a range, such as 18 - 29 or (0,5]."""
    return bool(_BAND.fullmatch(cell))


def resembles_number(cell: str) -> bool:
    """Whether a cell is a complex number, a few numbers, or one with brackets, a bound or the like."""
    if not _DIGIT.search(cell) or is_band(cell):
        return False
    return is_complex(cell) or is_number(_ORNAMENT.sub("", cell)) or all(map(is_number, cell.split()))


def infer_notation(cells: Iterable[str], decimal: str | None) -> Notation:
    """Let the cells that make sense in only one notation decide. Without any, the mark is a point."""
    if decimal is not None:
        return Notation(decimal, grouped=True, shown=True)
    marked = [cell for cell in cells if "," in cell or "." in cell]
    if not any("," in cell for cell in marked):
        return Notation(shown=any(is_number(cell) and not is_ambiguous(cell) for cell in marked))
    clear = [cell for cell in marked if is_number(cell) and not is_ambiguous(cell)]
    points = [cell for cell in clear if POINT.number(cell) is not None]
    commas = [cell for cell in clear if POINT.number(cell) is None]
    if len(commas) > len(points):
        return Notation(",", grouped=any("." in cell for cell in commas), shown=True)
    return Notation(".", grouped=any("," in cell for cell in points), shown=bool(points))


def count_digits(text: str) -> int:
    return len(_DIGIT.findall(text))

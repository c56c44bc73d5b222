"""The type of a column, from all of its cells: numbers, text, nothing, or numbers with a fault."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from cssbench.data.table import listed
from cssbench.data.text.cells import (
    Notation,
    as_text,
    count_digits,
    is_ambiguous,
    is_band,
    is_complex,
    is_number,
    is_word,
    resembles_number,
    without_symbol,
)
from cssbench.data.text.rows import spelled
from cssbench.errors import InputError

TRUTH = {"true": 1.0, "false": 0.0}
SAMPLE = 200
AMBIGUOUS = "is ambiguous, as its mark may separate decimals or thousands"
PASS_DECIMAL = "--decimal . or --decimal , (decimal='.' or ',')"

_CODE = re.compile(r"(?=.*\d)[A-Z][A-Z\d ./_-]{3,}")


@dataclass(frozen=True)
class Numbers:
    """The values of a column, and how its cells were read if that took a decision."""

    values: np.ndarray
    readings: Sequence[str] = ()


@dataclass(frozen=True)
class Fault:
    """The cells that keep a column from being numbers, their rows, and what is wrong with the first."""

    cells: list[str]
    rows: list[int]
    cause: str


Kind: TypeAlias = Numbers | Fault | Literal["text", "empty"]


def column_kind(column: np.ndarray, notation: Notation) -> Kind:
    if column.dtype.kind in "biuf":
        return "empty" if len(column) and column[0] != column[0] and np.isnan(column).all() else Numbers(column)
    if column.dtype.kind in "mM" or _is_plainly_text(column, notation):
        return "text"
    cells = [cell if type(cell) in (float, int) else as_text(cell) for cell in column.tolist()]
    counts = Counter(cells)
    written = [cell for cell in counts if isinstance(cell, str)]
    has_fractions = any(isinstance(cell, float) and cell % 1 > 0 for cell in counts)
    has_fractions |= any(notation.decimal in cell and is_number(cell) for cell in written)
    if notation.shown and notation.decimal == "." and not has_fractions:
        notation = replace(notation, grouped=True)  # as other columns have points, commas are not decimal
    meaning = {cell: notation.number(cell) for cell in counts}
    words = {cell for cell in written if meaning[cell] is None}
    numbers = {cell for cell, value in meaning.items() if value is not None and value == value}

    def fault(faulty: set[str] | set[str | float], cause: Callable[[str], str]) -> Fault:
        rows = [i for i, cell in enumerate(cells) if cell in faulty]
        return Fault([as_text(cells[i]) for i in rows], rows, cause(as_text(cells[rows[0]])))

    if not numbers and not words:
        return "empty"
    if not numbers and all(word.lower() in TRUTH for word in words):
        return Numbers(np.array([TRUTH[cell.lower()] if cell in words else np.nan for cell in cells]))
    if words:
        if _is_text({word: counts[word] for word in words}, sum(counts[cell] for cell in numbers), has_fractions):
            return "text"
        return fault(words, lambda cell: _cause(cell, notation))

    symbols = {cell: without_symbol(cell)[1] if isinstance(cell, str) else "" for cell in counts if cell in numbers}
    if odd := _odd_symbols({cell: symbol for cell, symbol in symbols.items() if meaning[cell]}, counts):
        return fault(odd, lambda cell: "is not in the unit of the other cells")
    if not notation.shown and (doubtful := {c for c in written if symbols.get(c) == "€" and is_ambiguous(c)}):
        return fault(doubtful, lambda cell: AMBIGUOUS)
    texts = [cell for cell in written if cell in numbers]
    return Numbers(np.array([meaning[cell] for cell in cells]), list(_readings(texts, set(symbols.values()), notation)))


def written_numbers(columns: Sequence[np.ndarray]) -> Iterator[str]:
    """The distinct cells with a point or a comma, in the columns that have mostly numbers written as text."""
    for column in columns:
        if column.dtype == object and not _is_plainly_text(column, Notation()):
            cells = set(column.tolist())
            marked = [cell.strip() for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)]
            if marked and 2 * sum(isinstance(cell, str) and is_word(cell) for cell in cells) <= len(cells):
                yield from marked


def refusal(faults: dict[str | int, Fault], place: Callable[[int], str], may_drop: bool) -> InputError:
    """One line that names every faulty column, and each set of flags that gets past them all."""
    shown = list(faults.items())[:5]
    found = [f"{place(f.rows[0])}, column {label!r}: {f.cells[0][:40]!r} {f.cause}" for label, f in shown]
    if len(faults) > len(shown):
        found.append(f"likewise {listed(list(faults)[len(shown) :], most=200)}")
    words = list(dict.fromkeys(cell for fault in faults.values() for cell in fault.cells))
    rows = sorted({i for fault in faults.values() for i in fault.rows})
    ways = []
    if all(fault.cause == AMBIGUOUS for fault in faults.values()):
        return InputError(f"{'; '.join(found)}; pass {PASS_DECIMAL}")
    if may_drop and len(faults) <= 200:
        ways.append(_flags("--drop", list(faults)))
    is_heading = len(rows) == 1 and len(words) > 1 and not may_drop
    if (
        len(words) <= 3
        and not is_heading
        and all(map(is_word, words))
        and all(len(word) <= 40 and word.isprintable() for word in words)
    ):
        ways.append(f"{_flags('--missing-value', words)} --missing mean")
    if len(rows) <= 3 and not place(rows[0]).startswith("row"):
        lines = [int(place(i).split()[-1]) for i in rows]
        ways.append(f"--skip-rows {spelled(lines)}")
        if not may_drop and lines[-1] > 1:
            ways.append(f"--skip-rows {spelled(range(1, lines[-1]))} if {place(rows[-1])} is the header")
    advice = f", or pass {', or '.join(ways)}" if ways else ""
    return InputError(f"{'; '.join(found)}; mend the file{advice}")


def _flags(flag: str, values: Sequence[str | int]) -> str:
    return " ".join(f"{flag} {shlex.quote(str(value))}" for value in values)


def _is_plainly_text(column: np.ndarray, notation: Notation) -> bool:
    """Whether a random sample of a long column is so full of words that the rest cannot change the verdict."""
    if len(column) <= SAMPLE:
        return False
    cells = map(as_text, np.random.default_rng(0).choice(column, SAMPLE))
    words = [cell for cell in cells if notation.number(cell) is None and cell.lower() not in TRUTH]
    return sum(not resembles_number(word) for word in words) > 0.8 * SAMPLE


def _is_text(words: dict[str, int], numbers: int, has_fractions: bool) -> bool:
    """Whether words prevail, or are codes or bands among whole numbers. Else they are strays among measurements."""
    near = set(filter(resembles_number, words))
    bands = set(filter(is_band, words))
    if bands:
        near = {word for word in near if not re.search(r"^[<>≤≥]|\+$", word)}  # the open bands at either end
    plain = sum(count for word, count in words.items() if word not in near)
    total = numbers + sum(words.values())
    if 2 * plain > total:
        return True
    codes = [word for word in words if word not in near and count_digits(word)]
    if has_fractions or near or not codes:
        return False
    is_systematic = sum(word[0].isalpha() for word in codes) > 2 or all(map(_CODE.fullmatch, codes))
    is_systematic |= bool(bands) and plain > 1
    return is_systematic and (10 * plain >= total or len(codes) >= 10)


def _odd_symbols(symbols: dict[str | float, str], counts: Counter[str | float]) -> set[str | float]:
    """The cells outside the column's usual unit. Accounts often show their currency in a few rows only."""
    used = set(symbols.values())
    if len(used) < 2 or (len(used) == 2 and "" in used and "%" not in used):
        return set()
    votes: Counter[str] = Counter()
    for cell, symbol in symbols.items():
        votes[symbol] += counts[cell]
    usual = votes.most_common(1)[0][0]
    return {cell for cell, symbol in symbols.items() if symbol != usual}


def _readings(texts: Sequence[str], symbols: set[str], notation: Notation) -> Iterator[str]:
    if "%" in symbols:
        yield "read percentages as fractions (5% is 0.05)"
    if symbols - {"", "%"}:
        yield "left out the currency signs"
    thousands = re.compile(rf"\d[\s'’{'.' if notation.decimal == ',' else ','}]\d{{3}}")
    if any(map(thousands.search, texts)):
        yield "read digits in groups as thousands"
    if notation.flagged and any(text[-1].isalpha() for text in texts):
        yield "left out the letters that flag values"


def _cause(cell: str, notation: Notation) -> str:
    if is_ambiguous(cell):
        return AMBIGUOUS
    if is_complex(cell):
        return "is complex, and only real matrices are supported"
    return f"does not fit the decimal mark {notation.decimal!r}" if is_number(cell) else "is not a number"

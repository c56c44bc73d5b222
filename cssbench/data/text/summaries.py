"""Rows such as Total and Average at the foot of a table. A label is not enough: the numbers must agree with it."""

import re
import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from cssbench.data.text.cells import as_text

_TOTAL = r"(grand |overall |column )?(totals?|sum)|summe|gesamt|totale"
_MEAN = r"(grand |overall )?(averages?|avg\.?|means?)|mittelwert|moyenne"
_STATISTICS: dict[str, Sequence[Callable[[np.ndarray], np.ndarray]]] = {
    _TOTAL: [lambda A: np.nansum(A, axis=0)],
    _MEAN: [lambda A: np.nanmean(A, axis=0)],
    r"median": [lambda A: np.nanmedian(A, axis=0)],
    r"min(imum)?": [lambda A: np.nanmin(A, axis=0)],
    r"max(imum)?": [lambda A: np.nanmax(A, axis=0)],
    r"count|n": [lambda A: np.isfinite(A).sum(axis=0)],
    r"sd|std|st(d|andard)?\.? ?dev(iation|\.)?": [
        lambda A: np.nanstd(A, axis=0, ddof=1),
        lambda A: np.nanstd(A, axis=0),
    ],
}
_LABEL = re.compile(rf"({'|'.join(_STATISTICS)})( ?\(.*\))?:?", re.IGNORECASE)


def summary_labels(columns: Sequence[np.ndarray]) -> list[tuple[int, str]]:
    """The column and the text of the label of each last row that is named like a statistic, from the top down."""
    worded = [j for j, column in enumerate(columns) if column.dtype == object]
    labels: list[tuple[int, str]] = []
    for i in range(1, min(len(columns[0]) - 1, 9)):
        cells = ((j, as_text(columns[j][-i])) for j in worded)
        found = next(((j, cell) for j, cell in cells if _LABEL.fullmatch(cell)), None)
        if found is None:
            break
        labels.insert(0, found)
    return labels


def is_leading(label: str) -> bool:
    """Whether a label is a total or a mean. Min, Max or N alone may well be somebody's name."""
    return _statistic(label) in (_TOTAL, _MEAN)


def summarises(label: str, row: np.ndarray, A: np.ndarray) -> bool:
    """Whether a row is that statistic of A: a total in any column, as rates do not add up, and others in most."""
    name = _statistic(label)
    with warnings.catch_warnings(action="ignore"):
        results = np.array([statistic(A) for statistic in _STATISTICS[name]])
        errors = np.abs(results - row).min(axis=0)
        if name == _TOTAL:
            return bool(((errors <= 1e-3 * np.abs(row)) & (row != 0)).any())
        telling = np.isfinite(row) & (np.nanmax(A, axis=0) > np.nanmin(A, axis=0))
    rounding = [0.5001 * 10.0 ** int(Decimal(as_text(value)).as_tuple().exponent) for value in row[telling].tolist()]
    agrees = errors[telling] <= np.maximum(rounding, 1e-9 * np.abs(row[telling]))
    return 2 * int(agrees.sum()) > len(agrees)


def _statistic(label: str) -> str:
    word = re.sub(r" ?\(.*|:$", "", label)
    return next(name for name in _STATISTICS if re.fullmatch(name, word, re.IGNORECASE))

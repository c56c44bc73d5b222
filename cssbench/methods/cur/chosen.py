"""CUR on columns and rows that are given, or that a selector chooses."""

import warnings
from typing import Any, TypeAlias

import numpy as np

from cssbench.errors import InputError, RankWarning
from cssbench.inputs import column_names, column_positions, row_names
from cssbench.linalg.basics import Array, Indices, Rng
from cssbench.linalg.checks import as_count, as_matrix
from cssbench.linalg.entries import Entries
from cssbench.methods.selectors import choose, selector

#: The columns or the rows that are wanted, as a list, a selector's name or None; and how many.
Side: TypeAlias = tuple[Any, int | None]


def chosen(M: Entries, A: Any, k: int | None, columns: Side, rows: Side, rng: Rng) -> tuple[Indices, Indices]:
    """The columns and the rows. A, as the user gave it, has their names."""
    J = _picked(M, columns, k, column_names(A), rng, "columns")
    I = _picked(M.transposed(), rows, k, row_names(A), rng, "rows")
    if I is None:
        assert J is not None
        return J, _matching(M.columns(J).T, rows[1], rng, "rows")
    return _matching(M.rows(I), columns[1], rng, "columns") if J is None else J, I


def _picked(M: Entries, side: Side, k: int | None, names: Any, rng: Rng, what: str) -> Indices | None:
    wanted, count = side
    if wanted is None:
        return None
    if isinstance(wanted, str):
        _, entry, preset = selector.resolve(wanted)
        return choose(M.whole(), _count(count or k, M.shape[1], what), entry, rng, preset).indices
    if not (J := column_positions(wanted, names, M.shape[1], namesakes=False)):
        raise InputError(f"no {what} are given")
    return np.array(J, dtype=np.intp)


def _matching(R: Array, count: int | None, rng: Rng, what: str) -> Indices:
    """Columns on which these rows are well conditioned."""
    count = _count(count or min(R.shape), R.shape[1], what)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RankWarning)  # more than the rank may be asked for
        return choose(as_matrix(R), count, selector["qdeim"], rng, {}).indices


def _count(count: int | None, most: int, what: str) -> int:
    return as_count(count, f"the number of {what}", most, what)

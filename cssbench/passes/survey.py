"""One pass for what filling and scaling need: each column's gaps, range, mean and spread."""

from dataclasses import dataclass, fields
from functools import partial
from typing import Self

import numpy as np
import scipy.sparse as sp

from cssbench.linalg.basics import Array, column_norms2
from cssbench.passes.blocks import Blocks, merged_each, merged_places, placed
from cssbench.passes.tiles import Tile


@dataclass(frozen=True, eq=False)
class Moments:
    """Of each column's finite entries. ``spread`` is their distance from the mean, unsquared lest it overflow."""

    count: Array
    low: Array
    high: Array
    mean: Array
    spread: Array

    @classmethod
    def of_zeros(cls, count: Array) -> Self:
        ends = np.where(count > 0, 0.0, np.inf)
        return cls(count, ends, -ends, np.zeros(len(count)), np.zeros(len(count)))

    def __add__(self, other: "Moments") -> "Moments":
        """Those of both sets of rows (Chan, Golub and LeVeque 1983)."""
        count, step = self.count + other.count, other.mean - self.mean
        share = other.count / np.maximum(count, 1)
        spread = np.hypot(np.hypot(self.spread, other.spread), step * np.sqrt(self.count * share))
        low, high = np.minimum(self.low, other.low), np.maximum(self.high, other.high)
        return Moments(count, low, high, self.mean + step * share, spread)


@dataclass(frozen=True, eq=False)
class Survey:
    """``first_gap`` is the row and column of the first entry that is not finite, if there is one."""

    moments: Moments
    gappy_rows: np.ndarray
    first_gap: tuple[int, int] | None


def survey(blocks: Blocks) -> Survey:
    merges = partial(merged_each, (merged_places, partial(merged_places, merge=np.minimum)))
    columns, rows = blocks.fold("means and gaps", _measured, merges)
    parts = [columns[place] for place in sorted(columns)]
    moments = Moments(*(np.concatenate([getattr(part, own.name) for part in parts]) for own in fields(Moments)))
    first = np.full(blocks.shape[0], np.inf)
    for (start, stop), part in rows.items():
        np.minimum(first[start:stop], part, out=first[start:stop])
    gappy = np.isfinite(first)
    return Survey(moments, gappy, (int(gappy.argmax()), int(first[gappy][0])) if gappy.any() else None)


def _measured(tile: Tile) -> tuple[dict, dict]:
    """The columns' moments; and for each row its first gap's column, unless the tile has no gap."""
    moments, first = (_sparse if tile.matrix.is_sparse else _dense)(tile.matrix.values)
    rows = {} if first is None else placed(lambda _: first + tile.columns.start, 0, tile)
    return placed(lambda _: moments, 1, tile), rows


def _dense(A: Array) -> tuple[Moments, Array | None]:
    count, low, high, seen, first = np.full(A.shape[1], len(A)), A.min(axis=0), A.max(axis=0), None, None
    if not (np.isfinite(low) & np.isfinite(high)).all():
        seen = np.isfinite(A)
        count, first = seen.sum(axis=0), np.where(seen.all(axis=1), np.inf, seen.argmin(axis=1))
        low, high = A.min(axis=0, where=seen, initial=np.inf), A.max(axis=0, where=seen, initial=-np.inf)
        A = np.where(seen, A, 0.0)
    mean, unit = A.sum(axis=0) / np.maximum(count, 1), np.where(high > low, high - low, 1.0)
    D = A - mean
    if seen is not None:
        D *= seen
    D /= unit
    return Moments(count, low, high, mean, unit * np.sqrt(column_norms2(D))), first


def _sparse(A: sp.csc_array) -> tuple[Moments, Array | None]:
    (m, n), stored, seen, first = A.shape, np.diff(A.indptr), np.isfinite(A.data), None
    owner = np.repeat(np.arange(n), stored)
    if not seen.all():
        np.minimum.at(first := np.full(m, np.inf), A.indices[~seen], owner[~seen])
    owner, data, low, high = owner[seen], A.data[seen], np.full(n, np.inf), np.full(n, -np.inf)
    np.minimum.at(low, owner, data)
    np.maximum.at(high, owner, data)
    count, unit = np.bincount(owner, minlength=n), np.where(high > low, high - low, 1.0)
    mean = np.bincount(owner, data, n) / np.maximum(count, 1)
    spread = unit * np.sqrt(np.bincount(owner, ((data - mean[owner]) / unit[owner]) ** 2, n))
    return Moments(count, low, high, mean, spread) + Moments.of_zeros(m - stored), first

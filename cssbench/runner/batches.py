"""Cutting the missing trials into batches: one matrix description with some of its trials."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cssbench.study.trials import Cell

#: A batch is filled to about this many seconds, and never holds more trials than that.
TARGET_SECONDS = 0.5
MAX_ITEMS = 20_000


@dataclass(frozen=True)
class Batch:
    """``items`` are pairs of a key of ``cells`` and a trial's number; ``versions`` are those of the cells' code."""

    cells: dict[int, Cell]
    versions: dict[int, str]
    items: list[tuple[int, int]]
    plugins: tuple[Path, ...]
    timeout: float | None


class Row(NamedTuple):
    """A finished trial: its metrics packed as doubles, or the cause of its failure. ``cost`` is its whole time."""

    cell: int
    trial: int
    seconds: float
    values: bytes
    failure: str | None = None
    cost: float = 0.0
    warnings: tuple[str, ...] = ()


@dataclass
class Batcher:
    """Hands out batches lazily, sized by the times of the trials that have come back."""

    cells: dict[int, Cell]
    missing: dict[int, NDArray[np.bool_]]
    plugins: tuple[Path, ...]
    timeout: float | None
    costs: dict[object, float] = field(default_factory=dict)

    def learn(self, rows: list[Row]) -> None:
        for id, cost in {row.cell: row.cost for row in rows}.items():
            self.costs[id] = self.costs[self.cells[id].source.identity, self.cells[id].method] = cost

    def __iter__(self) -> Iterator[Batch]:
        groups = defaultdict(list)
        for id, cell in self.cells.items():
            if self.missing[id].any():
                groups[cell.source.identity, cell.source.redraw].append(id)
        for ids in groups.values():
            yield from self._batches(ids)

    def _batches(self, ids: list[int]) -> Iterator[Batch]:
        items: list[tuple[int, int]] = []
        cost = 0.0
        for trial, together in self._inseparable(ids):
            for id in together:
                if trial < len(self.missing[id]) and self.missing[id][trial]:
                    items.append((id, trial))
                    cost += self.costs.get(id) or self._guess(self.cells[id])
            if cost >= TARGET_SECONDS or len(items) >= MAX_ITEMS:
                yield self._batch(items)
                items, cost = [], 0.0
        if items:
            yield self._batch(items)

    def _guess(self, cell: Cell) -> float:
        """Other settings of a method may be far cheaper, so a batch takes only a few untried ones."""
        return max(self.costs.get((cell.source.identity, cell.method), TARGET_SECONDS / 2), TARGET_SECONDS / 20)

    def _inseparable(self, ids: list[int]) -> Iterator[tuple[int, list[int]]]:
        """The trials that share work: those on one random stream, or, stream by stream, all on a redrawn matrix."""
        streams = defaultdict(list)
        for id in ids:
            streams[self.cells[id].stream_name].append(id)
        sharing = [list(chain(*streams.values()))] if self.cells[ids[0]].source.redraw else streams.values()
        live = [(max(len(self.missing[id]) for id in together), together) for together in sharing]
        trial = 0
        while live := [(trials, together) for trials, together in live if trial < trials]:
            yield from ((trial, together) for _, together in live)
            trial += 1

    def _batch(self, items: list[tuple[int, int]]) -> Batch:
        cells = {id: self.cells[id] for id in {id for id, _ in items}}
        return Batch(cells, {id: cell.version() for id, cell in cells.items()}, items, self.plugins, self.timeout)

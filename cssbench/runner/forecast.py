"""How much of a run's work is done, when its trials differ in cost by orders of magnitude."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from cssbench.linalg.basics import Array, Indices
from cssbench.matrices import generator
from cssbench.runner.batches import Row
from cssbench.study.trials import Cell, Source


class Forecast:
    """A waiting trial costs its size times the seconds per size of its nearest kin that have run.

    Its kin are, in this order: its own cell, its method on its matrix, its method, and all trials.
    """

    def __init__(self, cells: Mapping[int, Cell], waiting: Mapping[int, int]) -> None:
        self.place = {id: i for i, id in enumerate(cells)}
        entries = {source: _entries(source) for source in {cell.source for cell in cells.values()}}
        self.size = np.array([entries[cell.source] * cell.parameters.get("k", 1) for cell in cells.values()])
        self.waiting = np.array([waiting[id] for id in cells], dtype=float)
        self.done, self.seconds = np.zeros(len(cells)), np.zeros(len(cells))
        self.families = [
            np.zeros(len(cells), dtype=np.intp),
            _numbered((cell.task, cell.method) for cell in cells.values()),
            _numbered((cell.task, cell.method, cell.source.identity) for cell in cells.values()),
            np.arange(len(cells)),
        ]

    def learn(self, rows: list[Row]) -> None:
        places = [self.place[row.cell] for row in rows]
        np.add.at(self.done, places, 1)
        np.add.at(self.seconds, places, [row.cost for row in rows])

    def share(self) -> float:
        """The seconds spent, over those that the whole run is expected to take."""
        rate: Array = np.zeros(len(self.size))
        for family in self.families:
            work = np.bincount(family, self.done * self.size)[family]
            np.divide(np.bincount(family, self.seconds)[family], work, out=rate, where=work > 0)
        spent = self.seconds.sum()
        return float(spent / (spent + (self.waiting - self.done) @ (rate * self.size))) if spent else 0.0


def _entries(source: Source) -> float:
    """About how many entries a matrix has, without building it."""
    if source.path:
        return max(source.path.stat().st_size / 8, 1.0)
    options = generator[source.name].defaults | source.options
    sides = [side for side in (options.get("m"), options.get("n")) if isinstance(side, int) and side > 0]
    return float(sides[0] * sides[-1]) if sides else 1e6


def _numbered(labels: Iterable[Hashable]) -> Indices:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=np.intp)

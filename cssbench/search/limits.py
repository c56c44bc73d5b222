"""Linear limits on a choice: a count, a budget and quotas are all rows of low ≤ Wx ≤ high, for x of zeros and ones.

The things that are chosen are *units*: single columns, or groups of columns that come together.
"""

from dataclasses import dataclass, replace

import numpy as np

from cssbench.linalg.basics import Array, Indices

#: Sums of costs may pass a limit by this share, so that 0.1 + 0.2 fits into 0.3.
SLACK = 1e-12


@dataclass(frozen=True, eq=False)
class Limits:
    """``W`` has a row for each limit and a column for each unit, and no negative entry. ``names`` say what they are."""

    W: Array
    low: Array
    high: Array
    names: tuple[str, ...]

    def used(self, chosen: Indices) -> Array:
        return self.W[:, chosen].sum(axis=1)

    def hold(self, chosen: Indices) -> bool:
        used = self.used(chosen)
        return bool(np.all((self.low <= used) & (used <= self.high)))

    def have_room(self, chosen: Indices) -> np.ndarray:
        """Which other units can be added without passing an upper limit."""
        room = np.all((self.high - self.used(chosen))[:, None] >= self.W, axis=0)
        room[chosen] = False
        return room

    def exchanges(self, chosen: Indices) -> np.ndarray:
        """At (i, j): whether every limit holds with unit j in the place of the i-th chosen one."""
        allowed = np.ones((len(chosen), self.W.shape[1]), dtype=bool)
        for weights, used, low, high in zip(self.W, self.used(chosen), self.low, self.high, strict=True):
            after = (used - weights[chosen])[:, None] + weights
            allowed &= (low <= after) & (after <= high)
        allowed[:, chosen] = False
        return allowed

    def completion(self, chosen: Indices) -> Indices | None:
        """A set that holds these units and meets every limit, by integer programming; None if there is none."""
        if self.hold(chosen):
            return chosen
        if np.any(self.used(chosen) > self.high) or not len(free := self._shortlist(chosen)):
            return None
        from scipy.optimize import LinearConstraint, milp

        # Alike units are one variable. The rows are scaled, since the solver's tolerance is absolute.
        kinds, kind, supply = np.unique(self.W[:, free], axis=1, return_inverse=True, return_counts=True)
        used, size = self.used(chosen), np.maximum(kinds.max(axis=1), np.finfo(float).tiny ** 0.25)
        rows = LinearConstraint(kinds / size[:, None], (self.low - used) / size, (self.high - used) / size)
        lightest = (kinds / size[:, None]).sum(axis=0)
        solved = milp(lightest, constraints=rows, integrality=1, bounds=(0, supply), options={"mip_rel_gap": 0.01})
        if solved.x is None:
            return None
        taken = [free[kind.ravel() == i][: round(solved.x[i])] for i in np.flatnonzero(solved.x > 0.5)]
        whole = np.concatenate([chosen, *taken])
        return whole if self.hold(whole) else None

    def _shortlist(self, chosen: Indices) -> Indices:
        """Units that suffice to complete a set, if any do.

        Only those that supply an unmet lower limit count. Of those that differ in their price alone, only the cheapest
        few do. Any other limit can serve as the price, and the one with the most distinct weights does.
        """
        lacking = self.low - self.used(chosen)
        unmet = lacking > 0
        free = np.flatnonzero(self.have_room(chosen) & self.W[unmet].any(axis=0))
        if unmet.all() or not len(free):
            return free
        price = max(np.flatnonzero(~unmet), key=lambda row: len(np.unique(self.W[row, free])))
        others = np.delete(self.W, price, axis=0)
        free = free[np.lexsort([self.W[price, free], *others[:, free]])]
        places, starts = np.arange(len(free)), np.diff(others[:, free], prepend=-1).any(axis=0)
        cheaper = places - np.maximum.accumulate(places * starts)  # how many of its kind come before each
        supplies = self.W[unmet][:, free]
        return np.sort(free[np.any((supplies > 0) & (cheaper * supplies < lacking[unmet, None]), axis=0)])

    def conflict(self) -> list[str]:
        """Limits that cannot be met together, though they can without any one of them; none if all can be met."""
        nothing = np.empty(0, np.intp)
        if self.completion(nothing) is not None:
            return []
        needed = list(range(len(self.names)))
        for row in reversed(range(len(self.names))):
            others = [other for other in needed if other != row]
            fewer = replace(self, W=self.W[others], low=self.low[others], high=self.high[others])
            if fewer.completion(nothing) is None:
                needed = others
        return [self.names[row] for row in needed]


class Lookahead:
    """Says which units leave a way to meet every limit, as a set grows. It remembers one such way, the ``witness``."""

    def __init__(self, limits: Limits) -> None:
        witness = limits.completion(np.empty(0, np.intp))
        assert witness is not None
        self.limits, self.witness = limits, witness
        self.hopeless = np.zeros(limits.W.shape[1], dtype=bool)

    def first(self, chosen: Indices, ranked: Indices) -> int | None:
        """The first of these units that can follow the chosen ones."""
        for j in ranked.tolist():
            if not self.hopeless[j] and self._admits(chosen, j):
                return j
        return None

    def _admits(self, chosen: Indices, j: int) -> bool:
        limits, grown = self.limits, np.append(chosen, j)
        if j in self.witness:
            return True
        spare = np.setdiff1d(self.witness, chosen)
        near = (np.concatenate([grown, spare[spare != other]]) for other in (-1, *spare))
        if (whole := next(filter(limits.hold, near), None)) is None and (whole := limits.completion(grown)) is None:
            # So it stays as the set grows, and so is any unit that takes as much and gives no more.
            asked = limits.low > 0
            alike = np.all(limits.W[asked] == limits.W[asked, j, None], axis=0)
            self.hopeless |= alike & np.all(limits.W[:, j, None] <= limits.W, axis=0)
            return False
        self.witness = whole
        return True

"""What a user's demands leave free, and the limits on it that remain."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cssbench.errors import InputError
from cssbench.linalg.basics import Array, Indices
from cssbench.search.limits import SLACK, Limits


def joined(members: list[Indices] | Indices) -> Indices:
    """The columns of these units. Single columns are the rows of one array, which spares a loop over them."""
    return members.ravel() if isinstance(members, np.ndarray) else np.concatenate([np.empty(0, np.intp), *members])


@dataclass(frozen=True, eq=False)
class Rules:
    """``kept`` columns are chosen already, as ``kept_units`` units; ``members`` are the columns of each free unit."""

    kept: list[int]
    kept_units: int
    members: list[Indices] | Indices
    labels: list[Any] | None
    costs: Array | None
    max_cost: float | None
    quotas: list[tuple[list[int], float, float, str]]
    n: int
    #: The demands that took columns out of the free units, for messages.
    fixed_by: str

    @property
    def is_limited(self) -> bool:
        """Whether anything but the count of the columns limits the choice among the free ones."""
        return self.labels is not None or self.costs is not None or bool(self.quotas)

    @property
    def columns(self) -> Indices:
        return joined(self.members)

    def of_units(self, weights: Array) -> Array:
        """The sum of some weights of columns, for each free unit."""
        owner = np.repeat(np.arange(len(self.members)), [len(own) for own in self.members])
        return np.bincount(owner, weights[self.columns], len(self.members))

    def require_count(self, k: int) -> None:
        what = "columns" if self.labels is None else "groups"
        if self.kept_units > k:
            raise InputError(f"{self.kept_units} {what} must be kept, which is more than k = {k}")
        if self.costs is None and k > (most := self.kept_units + len(self.members)):
            raise InputError(f"k = {k} exceeds the {most} {what} that may be chosen")

    def limits(self, k: int | None) -> Limits:
        """What is left of each limit after the kept columns. Limits that cannot be met are refused."""
        rows, everything = list[tuple[Array, float, float, str]](), np.ones(len(self.members))
        if self.costs is None:
            assert k is not None
            rows.append((everything, k - self.kept_units, k - self.kept_units, f"k = {k}"))
        else:
            assert self.max_cost is not None
            most = math.inf if k is None else k - self.kept_units
            rows.append(
                (everything, not self.kept, most, "at least one column" if k is None else f"1 to k = {k} columns")
            )
            left = self.max_cost * (1 + SLACK) - self.costs[self.kept].sum()
            rows.append((self.of_units(self.costs), 0, left, f"max_cost = {self.max_cost:g}"))
        for columns, least, most, name in self.quotas:
            inside = np.bincount(columns, minlength=self.n).astype(float)
            rows.append((self.of_units(inside), least - inside[self.kept].sum(), most - inside[self.kept].sum(), name))
        W, low, high, names = zip(*rows, strict=True)
        limits = Limits(np.array(W), np.array(low, dtype=float), np.array(high, dtype=float), names)
        if conflict := limits.conflict():
            together = " together" * (len(conflict) > 1)
            raise InputError(f"these cannot be met{together}{self.fixed_by}: {'; '.join(conflict)}")
        return limits

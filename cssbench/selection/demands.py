"""What a user demands of the chosen columns, checked and turned into ``Rules``."""

import math
import numbers
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cssbench.data.table import listed
from cssbench.errors import InputError, unknown
from cssbench.inputs import column_positions, is_a
from cssbench.linalg.basics import Array, Indices
from cssbench.selection.rules import Rules, joined


@dataclass(frozen=True)
class Demands:
    """The arguments of `select` that restrict the choice, as they were given."""

    keep: Any = ()
    exclude: Any = None
    costs: Any = None
    max_cost: float | None = None
    quotas: Any = None
    groups: Any = None

    @property
    def is_budgeted(self) -> bool:
        return self.costs is not None or self.max_cost is not None

    @property
    def given(self) -> list[str]:
        """Those that only the searches can honour."""
        return [name for name in ("exclude", "costs", "quotas", "groups") if not _is_nothing(getattr(self, name))]


def rules(demands: Demands, names: list[Any] | None, n: int) -> Rules:
    def shown(columns: Any) -> str:
        return listed([names[j] if names else int(j) for j in columns], 4)

    kept = column_positions(() if demands.keep is None else demands.keep, names, n, namesakes=False)
    excluded = np.zeros(n, dtype=bool)
    excluded[column_positions(() if demands.exclude is None else demands.exclude, names, n)] = True
    if both := [j for j in kept if excluded[j]]:
        raise InputError(f"column {shown(both)} is both kept and excluded")
    labels = None if demands.groups is None else _by_column(demands.groups, names, n, "groups")
    units = _units(labels, n)
    held = list({int(units[j][0]): units[j] for j in kept}.values())
    for own in (own for own in held if excluded[own].any()):
        raise InputError(f"the columns {shown(own)} come together, but one is kept and another is excluded")
    kept = list(dict.fromkeys([*kept, *(j for own in held for j in own.tolist())]))
    barred = excluded.copy()
    barred[kept] = True
    members: Any = np.flatnonzero(~barred)[:, None]
    if labels is not None:
        members = [own for j, own in enumerate(units) if own[0] == j and not barred[own].any()]
    given = [word for word, some in (("keep", kept), ("exclude", excluded.any()), ("groups", labels)) if some]
    needed = np.concatenate([np.array(kept, dtype=np.intp), joined(members)])
    costs = _costs(demands, names, n, needed, shown)
    quotas = list(_quotas(demands.quotas, names, n, shown))
    fixed_by = f" under {' and '.join(given)}" if given else ""
    return Rules(kept, len(held), members, labels, costs, demands.max_cost, quotas, n, fixed_by)


def _is_nothing(value: Any) -> bool:
    return value is None or (isinstance(value, list | tuple) and not value)


def _units(labels: list[Any] | None, n: int) -> Any:
    """For each column, the columns that come with it. One without a label is alone."""
    if labels is None:
        return np.arange(n)[:, None]
    keys = [(j,) if label is None else (None, label) for j, label in enumerate(labels)]
    groups: dict[Any, list[int]] = {}
    for j, key in enumerate(keys):
        groups.setdefault(key, []).append(j)
    arrays = {key: np.array(own) for key, own in groups.items()}
    return [arrays[key] for key in keys]


def _by_column(given: Any, names: list[Any] | None, n: int, what: str) -> list[Any]:
    """A value for each column, or None, from a sequence by position or from a mapping by name or position."""
    if isinstance(given, Mapping) or is_a(given, "pandas", "Series"):
        values: list[Any] = [None] * n
        places: dict[Any, list[int]] = {}
        for j, name in enumerate(names or ()):
            places.setdefault(str(name), []).append(j)
        for key, value in given.items():
            if isinstance(key, str) and key not in places:
                raise InputError(f"{what}: {unknown('column', key, places)}")
            for j in places.get(str(key)) or column_positions(key, None, n):
                values[j] = value
    elif isinstance(given, str) or not hasattr(given, "__len__") or len(values := list(given)) != n:
        raise InputError(f"{what} must have a value for each of the {n:,} columns, or map their names to values")
    for value in (value for value in values if not isinstance(value, Hashable)):
        raise InputError(f"{what} must have a single value for each column, not {value!r:.40}")
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    return [None if is_a(value, "pandas._libs.missing", "NAType") or value != value else value for value in values]


def _costs(demands: Demands, names: list[Any] | None, n: int, needed: Indices, shown: Any) -> Array | None:
    budget = demands.max_cost
    if (demands.costs is None) != (budget is None):
        raise InputError("costs and max_cost go together")
    if budget is None:
        return None
    if isinstance(budget, bool) or not isinstance(budget, numbers.Real) or not float(budget) >= 0:
        raise InputError(f"max_cost must be a number of at least 0, not {budget!r}")
    values = _by_column(demands.costs, names, n, "costs")
    if lacking := [j for j in needed if values[j] is None]:
        raise InputError(f"there is no cost for the column {shown(lacking)}; give one, or exclude it")
    if bad := [j for j in needed if not (isinstance(values[j], numbers.Real) and 0 <= values[j] < math.inf)]:
        raise InputError(f"a cost is a finite number of at least 0, unlike that of the column {shown(bad)}")
    costs = np.zeros(n)
    costs[needed] = [values[j] for j in needed]
    return costs


def _quotas(quotas: Any, names: list[Any] | None, n: int, shown: Any) -> Iterator[tuple[list[int], float, float, str]]:
    for quota in () if quotas is None else quotas if isinstance(quotas, Iterable) else [quotas]:
        if not isinstance(quota, Sequence) or isinstance(quota, str) or len(quota) != 3:
            raise InputError(f"a quota is (columns, at least, at most), not {quota!r:.60}")
        columns, least, most = column_positions(quota[0], names, n), quota[1] or 0, quota[2]
        most = math.inf if most is None else most
        whole = all(isinstance(x, numbers.Real) and (x == math.inf or float(x).is_integer()) for x in (least, most))
        if not whole or not 0 <= least <= most or least == math.inf:
            raise InputError(f"a quota needs whole numbers with 0 ≤ at least ≤ at most, not {least!r} and {most!r}")
        yield columns, least, most, f"{_range_in_words(least, most)} of [{shown(columns)}]"


def _range_in_words(least: float, most: float) -> str:
    if least == most:
        return f"exactly {most:g}"
    if most == math.inf:
        return f"at least {least:g}"
    return f"{least:g} to {most:g}" if least else f"at most {most:g}"

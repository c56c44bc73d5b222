"""All that `select` is asked to do, but for the matrix and k."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from cssbench.errors import InputError
from cssbench.methods.selectors import selector
from cssbench.registry import Entry
from cssbench.selection.rules import Demands

#: The arguments of `select` that a plug-in may have had as options first.
ARGUMENTS = ("exclude", "target", "costs", "max_cost", "quotas", "groups")


@dataclass(frozen=True, eq=False)
class Job:
    label: str
    entry: Entry
    options: Mapping[str, Any]
    demands: Demands
    target: Any = None
    target_error: float | None = None

    @classmethod
    def of(cls, method: str, options: Mapping[str, Any], **given: Any) -> Self:
        label, entry, preset = selector.resolve(method)
        demands = Demands(**{field.name: given.pop(field.name) for field in fields(Demands) if field.name in given})
        return cls(label, entry, entry.validated({**preset, **options}), demands, **given)

    def __post_init__(self) -> None:
        if (error := self.target_error) is None:
            return
        if not isinstance(error, numbers.Real) or not 0 <= error < 1:
            raise InputError(f"the target error is a share of the matrix's norm, from 0 to below 1, not {error!r}")
        others = [name for name in self.demands.given if name in ("costs", "quotas")]
        for name in ["c"] * (self.options.get("c") is not None) + others:
            raise InputError(f"a target error decides the number of columns, so it does not go with {name}")

"""The keys of published.yaml: what a paper reported, and the differences that we have recorded."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cssbench.errors import InputError
from cssbench.report.results import Results, shown
from cssbench.study.config_keys import Lower, Many, Query, Section
from cssbench.study.document import Place, read_document
from cssbench.text import one_line

Size = Annotated[float, Field(ge=0)]


class Recorded(Section):
    """Points that differ from the paper: our values from the full run, and the cause as far as known."""

    cause: str
    values: dict[str, float]


class Unsettled(Section):
    """Points that are drawn and never judged, as patterns such as T1/*/U/*."""

    cause: str
    points: list[str]


class Claim(Query):
    """A query, and the numbers or the inequality that the paper gives for it."""

    id: str
    source: str
    says: str
    kind: Literal["value", "ordering", "bound"] | None = None
    profile: Literal["quick", "full"] = "quick"
    figure: str | None = None
    judged: bool = True
    keys: Many[Lower[str]] = []
    along: list[Any] = []
    equals: Any = None
    at_least: float | None = None
    at_most: float | None = None
    holds: Any = None
    precision: Size = 0.0
    factor: Annotated[float, Field(gt=1)] | None = None
    published_trials: Annotated[int, Field(ge=1)] | None = None
    noise: Size | None = None
    spread: dict[str, Size] = {}
    resolution: Size = float("inf")
    unsettled: Unsettled | None = None
    recorded: list[Recorded] = []

    @model_validator(mode="after")
    def _one_statement(self) -> Self:
        if (self.equals is None) == (self.at_least is None and self.at_most is None):
            raise InputError("a claim needs either equals, or at_least or at_most")
        if self.holds is not None and (self.at_least is None) == (self.at_most is None):
            raise InputError("holds goes with exactly one of at_least and at_most")
        self.table()
        return self

    def table(self) -> dict[tuple[str, ...], float]:
        """The published numbers, or truth values, by their keys; empty for a plain inequality."""
        nested = self.holds if self.equals is None else self.equals
        return {} if nested is None else dict(self._flat(nested, ()))

    def _flat(self, nested: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], float]]:
        if isinstance(nested, list) and len(nested) == len(self.along):
            nested = dict(zip(map(shown, self.along), nested, strict=True))
        if isinstance(nested, dict):
            for key, inner in nested.items():
                yield from self._flat(inner, (*path, key))
        elif isinstance(nested, int | float) and len(path) == len(self.keys):
            yield path, float(nested)
        else:
            raise InputError(f"the numbers of {self.id} at {'/'.join(path) or 'the top'} do not fit its keys and along")


class Published(Section):
    citation: str = ""
    findings: list[str] = []
    claims: list[Claim]


def read_published(path: Path) -> Published:
    return Published.read(read_document(path))


class LostClaims(InputError):
    """A run has claims, but neither their file nor a copy of it."""


def published_of(results: Results) -> Published | None:
    """A run's claims: the file as it is now, or else the copy that the run stored."""
    path, name = results.published, results.config.name
    if path is None:
        return None
    if os.path.isfile(path):  # noqa: PTH113 (Path's raises for another user's folder)
        return read_published(path)
    if results.claims is None:
        raise LostClaims(f"the claims of {name} are lost: put {path.name} back at {path}, or run its config again")
    warnings.warn(f"there is no file {path}, so {name} is held to the claims stored with its run", stacklevel=1)
    try:
        published, unread = Published.salvaged(results.claims)
    except ValueError:
        raise LostClaims(f"the stored claims of {name} cannot be read: put {path.name} back at {path}") from None
    warn_of_unread(name, unread)
    return published


def warn_of_unread(name: str, places: list[Place]) -> None:
    if places:
        keys = one_line(", ".join(".".join(map(str, place)) for place in places))
        message = f"{name} was stored with {keys}, which this cssbench cannot read and leaves out"
        warnings.warn(f"{message}; what it shows may mean something else, so upgrade cssbench", stacklevel=1)

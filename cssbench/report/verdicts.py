"""Holding estimates against a paper's claims. docs/verdicts.md states the rules."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any, Literal, TypeAlias

from scipy.special import stdtrit

from cssbench.errors import InputError
from cssbench.report.published import Claim, Published, published_of
from cssbench.report.query import Estimate, estimates, spelled, varying
from cssbench.report.results import Axes, Results, shown

Verdict: TypeAlias = Literal["reproduced", "differs", "undecided", "no-data"]
VERDICTS: tuple[Verdict, ...] = ("reproduced", "differs", "undecided", "no-data")

#: A value agrees within this many standard errors; an inequality holds when it is met by this many.
AGREES, HOLDS = 3, 2

#: The chance that normal noise makes any point of a paper differ.
FALSE_ALARM = 1e-3

#: With fewer trials, a standard error means nothing.
FEWEST = 3

#: Rounding, relative to the published number.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Point:
    """One published number or inequality. ``low`` and ``high`` are the same for a number."""

    claim: Claim
    key: tuple[str, ...]
    axes: Axes = field(default_factory=dict)
    low: float = -math.inf
    high: float = math.inf
    estimate: Estimate | None = None
    verdict: Verdict = "undecided"
    tolerance: float | None = None
    note: str = ""
    #: Whether this point fails the check.
    fails: bool = False

    @property
    def id(self) -> str:
        return "/".join((self.claim.id, *self.key))

    @property
    def kind(self) -> str:
        return self.claim.kind or ("ordering" if self.claim.equals is None else "value")

    @property
    def measured(self) -> float | None:
        return self.estimate.value if self.estimate else None

    @property
    def statement(self) -> str:
        if self.low == self.high:
            return f"{self.low:g}"
        ends = [f"{sign} {end:g}" for sign, end in (("≥", self.low), ("≤", self.high)) if math.isfinite(end)]
        return f"{self.low:g} to {self.high:g}" if len(ends) == 2 else "".join(ends)

    def as_json(self, paper: str) -> dict[str, Any]:
        ends = sorted({end for end in (self.low, self.high) if math.isfinite(end)})
        error = self.estimate.error if self.estimate and self.estimate.trials > 1 else None
        numbers = {"measured": self.measured, "standard_error": error, "tolerance": self.tolerance}
        return {
            "paper": paper,
            "id": self.id,
            "source": self.claim.source,
            "kind": self.kind,
            "verdict": self.verdict,
            "published": ends[0] if len(ends) == 1 else ends or None,
            "statement": self.statement,
            **{name: float(f"{x:.6g}") if x is not None and math.isfinite(x) else None for name, x in numbers.items()},
            "trials": self.estimate.trials if self.estimate else 0,
            "fails": self.fails,
            "note": self.note,
        }


def judge(results: Results) -> list[Point]:
    """The points that are judged, with their verdicts."""
    return judged(all_points(results, published_of(results)))


def judged(points: list[Point]) -> list[Point]:
    return [point for point in points if point.claim.judged]


def all_points(results: Results, published: Published | None) -> list[Point]:
    """Every point of the run's published numbers, those that are only shown included."""
    claims = published.claims if published else []
    points = [point for claim in claims for point in _points(results, claim)]
    return [_judged(point, FALSE_ALARM / len(points)) if point.estimate else point for point in points]


def counts(points: list[Point]) -> list[int]:
    """How many points have each of the ``VERDICTS``."""
    tally = Counter(point.verdict for point in points)
    return [tally[verdict] for verdict in VERDICTS]


def _points(results: Results, claim: Claim) -> Iterator[Point]:
    waits = claim.profile == "full" and results.profile != "full"
    found = [] if waits else estimates(results, claim, claim.keys)
    absent = _absent(results, claim)
    keys, table = claim.keys or varying([e.axes for e in found]), claim.table()
    keys = keys if table or claim.keys or not absent else ["matrix", *(axis for axis in keys if axis != "matrix")]
    measured: dict[tuple[str, ...], Estimate] = {}
    for estimate in found:
        if measured.setdefault(tuple(spelled(estimate.axes.get(axis)) for axis in keys), estimate) is not estimate:
            raise InputError(f"the claim {claim.id} has several results for one point: narrow its where, or add keys")
    listed = table or dict.fromkeys((tuple(shown(e.axes.get(axis)) for axis in keys) for e in found), 1.0)
    for key, number in (listed or ({} if absent else {(): 1.0})).items():
        axes = dict(zip(keys, key, strict=False))
        point = Point(
            claim, tuple(filter(None, key)), axes, *_interval(claim, number), measured.get(tuple(map(spelled, key)))
        )
        if point.estimate:
            yield point
        elif reason := absent.get(axes.get("matrix") or next(iter(absent), "")):
            yield replace(point, verdict="no-data", note=reason)
        else:
            yield replace(point, note="needs --full" if waits else "this run has no result for it", fails=not waits)
    if not table:
        yield from (
            Point(claim, (label,), {}, *_interval(claim, 1), None, "no-data", note=why) for label, why in absent.items()
        )


def _absent(results: Results, claim: Claim) -> dict[str, str]:
    wanted, experiments = (
        {spelled(label) for label in claim.where.get("matrix", [])},
        set(map(spelled, claim.experiment)),
    )
    return {
        label: reason
        for experiment, label, reason in results.absent
        if (not experiments or spelled(experiment) in experiments) and (not wanted or spelled(label) in wanted)
    }


def _interval(claim: Claim, number: float) -> tuple[float, float]:
    """The published number twice, or the claim's inequality, reversed where the paper says that it fails."""
    if claim.equals is not None:
        return number, number
    low, high = (claim.at_least, claim.at_most) if number else (claim.at_most, claim.at_least)
    return -math.inf if low is None else low, math.inf if high is None else high


def _judged(point: Point, level: float) -> Point:
    claim, estimate, name = point.claim, point.estimate, "/".join(point.key)
    assert estimate is not None
    if claim.unsettled and any(fnmatchcase(name, pattern) for pattern in claim.unsettled.points):
        return replace(point, note=claim.unsettled.cause)
    if estimate.trials < FEWEST and claim.noise is None:
        return replace(point, note=f"needs at least {FEWEST} trials")
    value, error = estimate.value, estimate.error if estimate.trials >= FEWEST else 0.0
    known = [deviation for pattern, deviation in claim.spread.items() if fnmatchcase(name, pattern)]
    error = max(error, max(known, default=0.0) / math.sqrt(estimate.trials))
    if claim.stat in ("min", "max"):  # a statement about every trial is true or false
        error = 0.0
    if claim.published_trials:  # the published number has a sampling error of its own
        error *= math.sqrt(1 + estimate.trials / claim.published_trials)
    # Student's t for the error that was estimated, and the normal law for one that is known.
    limit = -stdtrit(max(estimate.trials - 1, 1), level / 2) * error - stdtrit(1e9, level / 2) * (claim.noise or 0.0)

    def slack(centre: float) -> float:
        widest = abs(centre) * ((claim.factor - 1) if value > centre else (1 - 1 / claim.factor)) if claim.factor else 0
        return claim.precision + ROUNDING * abs(centre) + widest

    nearer = point.low if value - point.low < point.high - value else point.high
    outside = max(point.low - value, value - point.high)
    if claim.equals is None:
        tolerance = slack(nearer) + limit
        agrees = outside + HOLDS * error <= slack(nearer)
    else:
        tolerance = slack(nearer) + (0 if claim.factor else AGREES * math.hypot(error, claim.noise or 0.0))
        agrees = outside <= tolerance <= claim.resolution
    differs = not outside <= slack(nearer) + limit  # so does a value that is not a number
    verdict: Verdict = "differs" if differs else "reproduced" if agrees else "undecided"
    point = replace(point, verdict=verdict, tolerance=float(tolerance), fails=differs)
    for recorded in claim.recorded:
        if (ours := recorded.values.get(name or claim.id)) is not None:
            # The recorded value has an error like this one's, and four digits.
            if not abs(value - ours) <= math.sqrt(2) * limit + max(slack(ours), 1e-3 * abs(ours)):
                return replace(point, fails=True, note=f"moved from the recorded {ours:g}")
            by_sign = point.verdict == "undecided" and claim.equals is None and outside > slack(nearer) and not error
            return replace(point, verdict="differs" if by_sign else verdict, fails=False, note=recorded.cause)
    return replace(point, note="not recorded in published.yaml") if differs else point

"""Verdicts as tables."""

from collections import defaultdict

from cssbench.report.grid import Grid
from cssbench.report.verdicts import VERDICTS, Point, counts


def by_source(title: str, points: list[Point]) -> Grid:
    """How many values, orderings and bounds of each figure, table or theorem have each verdict."""
    groups = defaultdict(list)
    for point in points:
        groups[point.claim.source, point.kind].append(point)
    rows = [[source, f"{kind}s", *map(str, counts(own))] for (source, kind), own in groups.items()]
    return Grid(title, ["source", "kind", *VERDICTS], rows)


def by_paper(papers: dict[str, list[Point]]) -> Grid:
    """The headline, with values apart from orderings and bounds."""
    rows = [
        [name, f"{kind}s", *map(str, counts(own))]
        for name, points in papers.items()
        for kind in ("value", "ordering", "bound")
        if (own := [point for point in points if point.kind == kind])
    ]
    return Grid("Scoreboard", ["paper", "kind", *VERDICTS], rows)


def differences(points: list[Point]) -> list[Grid]:
    """The points that differ or fail the check, under their causes."""
    groups = defaultdict(list)
    for point in points:
        if point.verdict == "differs" or point.fails:
            groups["FAILS" if point.fails else "Differs", point.note].append(point)

    def sources(own: list[Point]) -> str:
        return "; ".join(dict.fromkeys(point.claim.source for point in own))

    def row(point: Point) -> list[str]:
        numbers = (point.measured, point.tolerance if point.low == point.high else None)
        return [point.id, point.statement, *("" if x is None else f"{x:.4g}" for x in numbers)]

    return [
        Grid(f"{word} ({sources(own)}): {note}", ["point", "published", "measured", "tolerance"], list(map(row, own)))
        for (word, note), own in groups.items()
    ]

"""Checking the figures and tables of a config against its plan, before any trial runs."""

from collections.abc import Iterable

from cssbench.errors import unknown
from cssbench.report.published import read_published
from cssbench.report.query import spelled
from cssbench.runner.document import Place
from cssbench.runner.plan import Plan
from cssbench.runner.schema import Figure, Query, Table


def check_views(plan: Plan) -> None:
    """Refuse an experiment, metric, axis, method or claim that a figure or table names and the study lacks."""
    study, document = plan.study, plan.study.document
    with document.at("published"):
        claims = [claim.id for claim in read_published(study.published).claims] if study.published else []
    for name, figure in study.config.figures.items():
        _check(plan, ("figures", name), figure)
    for name, table in study.config.tables.items():
        _check(plan, ("tables", name), table)
        numeric = [heading for heading, column in table.values.items() if column.show == "measured"]
        _require(plan, ("tables", name, "sort"), "heading under values", filter(None, [table.sort]), numeric)
        for heading, column in table.values.items():
            _require(plan, ("tables", name, "values", heading, "claim"), "claim", column.claim, claims)
            _check(plan, ("tables", name, "values", heading), table.overridden(column))


def _check(plan: Plan, place: Place, query: Query) -> None:
    for measure in [query, *([query.overridden(query.versus)] if query.versus else [])]:
        _require(plan, (*place, "experiment"), "experiment", measure.experiment, plan.names)
        wanted = set(map(spelled, measure.experiment))
        names = [names for name, names in plan.names.items() if not wanted or spelled(name) in wanted]
        axes = {"experiment", "metric", "versus", *(axis for own, _ in names for axis in own)}
        metrics = {"seconds", *(metric for _, own in names for metric in own)}
        _require(plan, (*place, "y"), "metric of this experiment", measure.y, metrics)
        for key in ("where", "over"):
            _require(plan, (*place, key), "axis", getattr(measure, key), axes)
        if measure is query:
            for key in ("then", "rows", "columns") if isinstance(query, Figure | Table) else ("then",):
                _require(plan, (*place, key), "axis", getattr(query, key), axes)
        if measure is query and isinstance(query, Figure):
            _require(plan, (*place, "series"), "axis", query.series, axes)
            _require(plan, (*place, "x"), "axis or metric", (x.removeprefix("1/") for x in query.x), axes | metrics)


def _require(plan: Plan, place: Place, kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for name in names:
        if spelled(name) not in map(spelled, known):
            raise plan.study.document.error((*place, name), unknown(kind, name, known))

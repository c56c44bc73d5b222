"""Checking the figures, tables and claims of a study against its plan, before any trial runs."""

import warnings
from collections.abc import Iterable

from cssbench.errors import unknown
from cssbench.report.published import Published
from cssbench.report.query import spelled
from cssbench.study.config_keys import Figure, Query, Table
from cssbench.study.document import Document, Place, read_document
from cssbench.study.loading import BUNDLED
from cssbench.study.plan import Plan


def check_views(plan: Plan) -> None:
    """Refuse an experiment, metric, axis or claim that is named and does not exist."""
    document, config = plan.study.document, plan.study.config
    claims = _check_claims(plan)
    for name, figure in config.figures.items():
        _check(plan, document, ("figures", name), figure)
    for name, table in config.tables.items():
        _check(plan, document, ("tables", name), table)
        numeric = [heading for heading, column in table.values.items() if column.show == "measured"]
        _require(document, ("tables", name, "sort"), "heading under values", filter(None, [table.sort]), numeric)
        for heading, column in table.values.items():
            _require(document, ("tables", name, "values", heading, "claim"), "claim", column.claim, claims)
            _check(plan, document, ("tables", name, "values", heading), table.overridden(column))


def _check_claims(plan: Plan) -> list[str]:
    """Their ids. A bundled paper's claims are not held against a config, which may be a trimmed copy."""
    study = plan.study
    if study.published is None:
        return []
    with study.document.at("published"):
        document = read_document(study.published)
    claims = Published.read(document).claims
    if study.config.published or not study.published.is_relative_to(BUNDLED):
        for i, claim in enumerate(claims):
            _check(plan, document, ("claims", i), claim, keys=claim.keys)
            _require(document, ("claims", i, "figure"), "figure", filter(None, [claim.figure]), study.config.figures)
    return [claim.id for claim in claims]


def _check(plan: Plan, document: Document, place: Place, query: Query, keys: Iterable[str] = ()) -> None:
    for measure in [*([query.overridden(query.versus)] if query.versus else []), query]:
        _require(document, (*place, "experiment"), "experiment", measure.experiment, plan.names)
        wanted = set(map(spelled, measure.experiment))
        names = [names for name, names in plan.names.items() if not wanted or spelled(name) in wanted]
        axes = {"experiment", "metric", "versus", *(axis for own, _ in names for axis in own)}
        metrics = {"seconds", *(metric for _, own in names for metric in own)}
        _require(document, (*place, "y"), "metric of this experiment", measure.y, metrics)
        for key in ("where", "over"):
            _require(document, (*place, key), "axis", getattr(measure, key), axes)
        for method in measure.where.get("method", []):
            if spelled(method) not in map(spelled, plan.methods):  # --set may have left it out on purpose
                warning = document.error(
                    (*place, "where", "method"), unknown("method of this study", method, plan.methods)
                )
                warnings.warn(str(warning), stacklevel=1)
    _require(document, (*place, "then"), "axis", query.then, axes)
    for axis in query.over.keys() | query.then.keys():
        if axis in (*keys, *(x for key in ("x", "rows", "columns") for x in getattr(query, key, ()))):
            raise document.error(place, f"the axis {axis} is reduced, so it cannot be shown as well")
    _require(document, (*place, "keys"), "axis", keys, axes)
    for key in ("rows", "columns") if isinstance(query, Figure | Table) else ():
        _require(document, (*place, key), "axis", getattr(query, key), axes)
    if isinstance(query, Figure):
        _require(document, (*place, "series"), "axis", query.series, axes)
        _require(document, (*place, "x"), "axis or metric", (x.removeprefix("1/") for x in query.x), axes | metrics)


def _require(document: Document, place: Place, kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for name in names:
        if spelled(name) not in map(spelled, known):
            raise document.error((*place, name), unknown(kind, name, known))

"""Running the trials of a plan that its store lacks."""

import sqlite3
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cssbench import store
from cssbench.linalg.checks import as_count
from cssbench.progress import Progress
from cssbench.runner.batches import Batcher
from cssbench.runner.executors import Executor
from cssbench.runner.forecast import Forecast
from cssbench.runner.provenance import provenance
from cssbench.study.loading import described
from cssbench.study.plan import Plan, Setting


@dataclass(frozen=True)
class Tally:
    """The trials of a plan, counting once those that experiments share, and how many the store lacked."""

    planned: int
    missing: int


def _missing(plan: Plan, db: sqlite3.Connection | None) -> tuple[dict[str, NDArray[np.bool_]], Tally]:
    wanted: dict[str, int] = {}
    for setting in plan.settings:
        wanted[setting.cell.key] = max(wanted.get(setting.cell.key, 0), setting.trials)
    missing = {key: store.missing_trials(db, key, trials) for key, trials in wanted.items()}
    return missing, Tally(sum(wanted.values()), sum(int(flags.sum()) for flags in missing.values()))


def tally(plan: Plan, path: Path) -> Tally:
    """What a run would do. Nothing is written."""
    with store.reading(path) if path.exists() else nullcontext() as db:
        return _missing(plan, db)[1]


def check_files(plan: Plan, say: Callable[[str], None]) -> None:
    """Load the config's own files once, so that a bad one is refused before any work, and say what was done to them."""
    from cssbench.data import load

    columns: dict[str, int] = {}
    for setting in plan.settings:
        source = setting.cell.source
        if source.path and "member" not in setting.axes:
            with plan.study.document.at(*setting.place):
                if source.identity not in columns:
                    table = load(source.path, **source.options)
                    columns[source.identity] = table.values.shape[1]
                    for note in table.notes:
                        say(f"{setting.axes['matrix']}: {note}")
                if setting.cell.method:
                    as_count(
                        setting.cell.parameters.get("k", 1), "k", columns[source.identity], "columns of the matrix"
                    )


def run_plan(plan: Plan, path: Path, execute: Executor, where: str) -> Tally:
    """Run what is missing, and store each batch as it arrives."""
    study = plan.study
    description = described(study, path.parent) | {"absent": plan.absent}
    with store.writing(path) as db:
        missing, counts = _missing(plan, db)
        run, ids = store.begin_run(db, description, provenance(where), [_planned(s) for s in plan.settings])
        cells = {ids[setting.cell.key]: setting.cell for setting in plan.settings}
        flags = {ids[key]: own for key, own in missing.items()}
        batcher = Batcher(cells, flags, plan.plugins, study.config.timeout)
        forecast = Forecast(cells, {id: int(own.sum()) for id, own in flags.items()})
        warned: set[str] = set()
        with Progress(study.config.name, counts.missing, "trials", forecast.share) as progress:
            for rows in execute(batcher):
                store.add_rows(db, run, rows)
                batcher.learn(rows)
                forecast.learn(rows)
                progress.advance(len(rows))
                for message in {message for row in rows for message in row.warnings} - warned:
                    warned.add(message)
                    progress.say(f"Warning: {message}")
    return counts


def _planned(setting: Setting) -> dict[str, Any]:
    cell, entry = setting.cell, setting.cell.entry
    return {
        "experiment": setting.experiment,
        "axes": setting.axes,
        "method": {"name": entry.name, "citation": entry.citation, "guarantee": entry.guarantee} if entry else {},
        "key": cell.key,
        "metrics": cell.metrics,
        "trials": setting.trials,
    }

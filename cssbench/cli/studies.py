"""``run``, ``plot``, ``check``, ``export`` and ``report``."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cssbench.cli.shared import out_option, say
from cssbench.errors import InputError, unknown

if TYPE_CHECKING:
    from cssbench.report.results import Results

MAX_JOBS = 1024

names_argument = click.argument("names", nargs=-1, metavar="[NAME]...")


@click.command()
@click.argument("configs", nargs=-1, required=True, metavar="CONFIG...")
@click.option("--full", is_flag=True, help="The whole protocol, in place of the quick profile.")
@out_option
@click.option("-j", "--jobs", default=-1, help="Worker processes. [default: one for each core]")
@click.option("--seed", type=click.IntRange(min=0), help="In place of the config's seed.")
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Change a key, such as trials=5.")
@click.option("--timeout", type=float, metavar="SECONDS", help="Record a trial that takes longer as failed.")
@click.option("--scheduler", metavar="ADDR", help="Run on the Dask cluster at this address.")
@click.option("--dry-run", is_flag=True, help="Check the configs and count the trials; run and write nothing.")
def run(
    configs: tuple[str, ...],
    full: bool,
    out: Path,
    jobs: int,
    seed: int | None,
    settings: tuple[str, ...],
    timeout: float | None,
    scheduler: str | None,
    dry_run: bool,
) -> None:
    """Run the trials that are missing. CONFIG is a path or a bundled name."""
    from cssbench.study.loading import find_config, load_study

    if jobs == 0 or not -1 <= jobs <= MAX_JOBS:
        raise InputError(f"-j must be from 1 to {MAX_JOBS:,}, or -1 for one worker on each core")
    if scheduler is not None and not scheduler.strip():  # an unset variable must not start the work on a login node
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    if timeout is not None and not timeout > 0:
        raise InputError(f"--timeout must be more than 0 seconds, not {timeout:g}")
    settings += () if timeout is None else (f"timeout={timeout}",)
    studies = [load_study(find_config(name), full=full, seed=seed, settings=settings) for name in configs]
    if len({study.config.name.lower() for study in studies}) < len(studies):
        raise InputError("two of the configs have the same name, and would share one folder")

    from cssbench.report.views import check_views
    from cssbench.runner import executors
    from cssbench.runner.run import check_files, run_plan, tally
    from cssbench.store import store_path
    from cssbench.study.plan import make_plan

    plans = [make_plan(study) for study in studies]
    for plan in plans:
        check_views(plan)
        check_files(plan, say)
    complete = True
    for plan in plans:
        name, path = plan.study.config.name, store_path(out, plan.study.config.name)
        for reason in dict.fromkeys(reason for _, _, reason in plan.absent):
            say(f"No data: {reason}")
        if dry_run:
            counts = tally(plan, path)
        else:
            with executors.cluster(scheduler, say) if scheduler else executors.local(jobs) as execute:
                counts = run_plan(plan, path, execute, "Dask" if scheduler else "local")
        profile = " (quick profile; --full runs the whole protocol)" if plan.study.profile == "quick" else ""
        click.echo(
            f"{name}{profile}: {len(plan.settings):,} settings, {counts.planned:,} trials; "
            f"{counts.planned - counts.missing:,} stored before, {counts.missing:,} {'to run' if dry_run else 'run'}"
        )
        complete &= dry_run or _summarize(path)
    sys.exit(0 if complete else 1)


def _summarize(path: Path) -> bool:
    from cssbench.report.results import open_results
    from cssbench.report.tables import overview

    with open_results(path) as results:
        for grid in overview(results):
            click.echo("\n" + grid.text())
        click.echo(f"\nStored in {path}. Next: cssbench plot{', cssbench check' if results.published else ''}.\n")
        return is_complete(results)


def is_complete(results: "Results") -> bool:
    """Whether every planned trial has a result. If not, say why."""
    gaps = results.gaps()
    for line in gaps:
        say(line)
    return not gaps


def _opened(names: tuple[str, ...], out: Path) -> Iterator[tuple[Path, str | None]]:
    """The store of each name, or every store; with the config's path where the name is one."""
    from cssbench.report.results import find_store, stored_runs
    from cssbench.store import store_path
    from cssbench.study.loading import load_study

    for name in names:
        is_config = Path(name).is_file() and not store_path(out, name).exists()
        yield find_store(out, load_study(Path(name)).config.name if is_config else name), name if is_config else None
    yield from ((path, None) for path in ([] if names else stored_runs(out)))


def _with_views_of(results: "Results", config: str) -> "Results":
    """The stored results, with the figures and tables that the config file declares now."""
    from cssbench.report.views import check_views
    from cssbench.study.loading import load_study
    from cssbench.study.plan import make_plan

    study = load_study(Path(config), full=results.profile == "full")
    check_views(make_plan(study))
    if study.config.experiments != results.config.experiments:
        say(f"Warning: the stored experiments are not those that {config} has now; cssbench run brings them up to date")
    changed = results.config.model_copy(update={"figures": study.config.figures, "tables": study.config.tables})
    return replace(results, config=changed)


@click.command()
@names_argument
@out_option
@click.option("--format", "formats", default="png,pdf", show_default=True, help="Any of png, pdf and svg.")
def plot(names: tuple[str, ...], out: Path, formats: str) -> None:
    """Draw every figure and table from stored results. NAME is a run's name or its config's path."""
    from cssbench.report.artifacts import views, write_views
    from cssbench.report.results import open_results
    from cssbench.report.styles import FORMATS

    wanted = list(dict.fromkeys(format.strip().lower() for format in formats.split(",")))
    for format in set(wanted).difference(FORMATS):
        raise unknown("format", format, FORMATS)
    for path, config in list(_opened(names, out)):
        with open_results(path) as stored:
            results = _with_views_of(stored, config) if config else stored
            is_complete(results)
            shown = views(results)
            for name in (name for name, view in (*shown.figures.items(), *shown.tables.items()) if view is None):
                say(f"{results.config.name} has no results for {name}: it needs data, --full or another where")
            for file in write_views(results, shown, wanted):
                click.echo(file)


@click.command()
@names_argument
@out_option
@click.option("--json", "as_json", is_flag=True, help="Print every point as JSON.")
def check(names: tuple[str, ...], out: Path, as_json: bool) -> None:
    """Hold stored results against the published numbers."""
    from cssbench.report import scoreboard
    from cssbench.report.artifacts import json_lines
    from cssbench.report.results import open_results
    from cssbench.report.verdicts import judge

    papers, passed = {}, True
    for path, _ in list(_opened(names, out)):
        with open_results(path) as results:
            name, points = results.config.name, judge(results)
            passed &= is_complete(results) and not any(point.fails for point in points)
        if not points:
            say(f"{name} has no published numbers to check")
            continue
        papers[name] = points
        if not as_json:
            for grid in (
                scoreboard.by_source(f"{name} ({results.profile} profile)", points),
                *scoreboard.differences(points),
            ):
                click.echo(grid.text(most=None if grid.header[0] == "source" else 12) + "\n")
            for reason in dict.fromkeys(point.note for point in points if point.verdict == "no-data"):
                click.echo(f"No data: {reason}\n")
    if as_json:
        click.echo(json_lines([point.as_json(name) for name, points in papers.items() for point in points]))
    elif papers:
        verdict = "passes: nothing differs but what is recorded" if passed else "FAILS"
        click.echo(f"{scoreboard.by_paper(papers).text()}\n\nThe check {verdict}.")
    sys.exit(0 if passed else 1)


@click.command()
@click.argument("name")
@out_option
def export(name: str, out: Path) -> None:
    """Print a run as tidy CSV, with a row for each trial."""
    from cssbench.report import results as stored

    if hasattr(sys.stdout, "reconfigure"):  # the locale's encoding may lack the letters of a label
        sys.stdout.reconfigure(encoding="utf-8")
    with stored.open_results(next(_opened((name,), out))[0]) as results:
        is_complete(results)
        stored.export(results, sys.stdout)
        sys.stdout.flush()


@click.command()
@out_option
def report(out: Path) -> None:
    """Write report.html: the verdicts, figures and tables of every run, on one self-contained page."""
    from cssbench.report import html
    from cssbench.report.artifacts import write_file
    from cssbench.report.results import open_results, stored_runs

    sections = []
    for path in stored_runs(out):
        with open_results(path) as results:
            sections.append(html.section(results))
    write_file(out / "report.html", html.page(sections))
    click.echo(out / "report.html")

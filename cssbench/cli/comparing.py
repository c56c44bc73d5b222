"""``cssbench compare``."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cssbench.cli.reading import read_table
from cssbench.cli.shared import (
    file_options,
    given,
    json_option,
    load_plugins,
    out_option,
    plugin_option,
    say,
    seed_option,
)
from cssbench.cli.studies import is_complete
from cssbench.literals import literal

if TYPE_CHECKING:
    pass


@click.command()
@click.argument("words", nargs=-1, required=True, metavar="FILE")
@click.option("-k", "ks", multiple=True, required=True, metavar="K...", help="How many columns: -k 5 10 20.")
@click.option("--method", "methods", multiple=True, help="Compare only these; repeat it or use commas.")
@click.option("--trials", type=click.IntRange(min=1), default=3, show_default=True, help="Runs of each method.")
@click.option("--timeout", type=float, default=60, show_default=True, help="Seconds that a run may take.")
@seed_option
@json_option
@out_option
@plugin_option
@file_options
def compare(
    words: tuple[str, ...],
    ks: tuple[str, ...],
    methods: tuple[str, ...],
    trials: int,
    timeout: float,
    seed: int,
    as_json: bool,
    out: Path,
    plugins: tuple[str, ...],
    **reading: Any,
) -> None:
    """Rank the methods on FILE by error and time, and plot one against the other."""
    from cssbench.report import own_matrix
    from cssbench.report.artifacts import json_lines, views, write_views
    from cssbench.report.results import open_results
    from cssbench.runner import executors
    from cssbench.runner.run import check_files, run_plan
    from cssbench.store import store_path
    from cssbench.study.plan import make_plan

    load_plugins(plugins)
    # -k takes one value, and the rest land beside the file.
    *more, file = sorted(words, key=lambda word: not word.replace(",", "").isdecimal())
    ranks = [literal(k, "-k") for text in (*ks, *more) for k in text.split(",")]
    names = [name.strip() for text in methods for name in text.split(",")]
    matrix = {"file": file, "label": Path(file).name, **given(reading)}
    matrix |= {"drop": list(matrix["drop"])} if "drop" in matrix else {}
    plan = make_plan(own_matrix.comparison(matrix, ranks, names, list(plugins), trials, timeout, seed))
    check_files(plan, say)
    read_table(file, given(reading), seed, notes=False)
    path = store_path(out, plan.study.config.name)
    with executors.local(1) as execute:  # one at a time, so that the times are comparable
        run_plan(plan, path, execute, "local")
    with open_results(path) as results:
        ranking = own_matrix.ranking(results)
        click.echo(json_lines(ranking) if as_json else "\n\n".join(grid.text() for grid in own_matrix.ranked(ranking)))
        for written in write_views(results, views(results), ["png"]):
            if written.suffix == ".png":
                say(f"The plot of error against time is {written}")
        sys.exit(0 if is_complete(results) else 1)

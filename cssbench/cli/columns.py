"""``select`` and ``compare``: the columns of the user's own file."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cssbench.cli.shared import file_options, given, load_plugins, out_option, plugin_option, say
from cssbench.cli.studies import is_complete
from cssbench.errors import InputError
from cssbench.literals import literal

if TYPE_CHECKING:
    from cssbench.selection import Selection

new_file = click.Path(path_type=Path)
seed_option = click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="For random methods."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


@click.command()
@click.argument("file")
@click.option("-k", metavar="K", help="How many columns to choose.")
@click.option("--target-error", type=float, metavar="E", help="In place of k: the fewest with ‖error‖ ≤ E·‖matrix‖.")
@click.option("--method", default="auto", show_default=True, help="See cssbench list methods.")
@click.option("-c", metavar="C", help="The sample size, for the methods that have one.")
@click.option("--set", "settings", multiple=True, metavar="OPTION=VALUE", help="An option of the method.")
@seed_option
@click.option("--keep", multiple=True, metavar="COLUMN", help="A column that must be among them.")
@click.option("--rows", is_flag=True, help="Choose rows in place of columns.")
@json_option
@click.option("-o", "--output", type=new_file, help="Write the chosen part to a new .csv, .parquet, .npz, ... file.")
@click.option("--plot", type=new_file, help="Draw the error against k in a new .png, .pdf or .svg file.")
@plugin_option
@file_options
def select(
    file: str,
    k: str | None,
    target_error: float | None,
    method: str,
    c: str | None,
    settings: tuple[str, ...],
    seed: int,
    keep: tuple[str, ...],
    rows: bool,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    plugins: tuple[str, ...],
    **reading: Any,
) -> None:
    """Choose the columns of FILE that best reconstruct all the others."""
    from cssbench import selection
    from cssbench.data import Table, load, save
    from cssbench.data.saving import WRITERS
    from cssbench.data.table import column_positions
    from cssbench.metrics.evaluator import Evaluator
    from cssbench.report.styles import FORMATS

    if (k is None) == (target_error is None):
        raise InputError("give either -k or --target-error")
    _require_new(output, list(WRITERS))
    _require_new(plot, [f".{format}" for format in FORMATS])
    load_plugins(plugins)
    rank, options = _value("-k", k), _method_options(method, settings + (() if c is None else (f"c={c}",)))
    table = load(file, **given(reading), rng=seed)
    for note in table.notes:
        say(f"Note: {note}")
    values, labels = (table.values.T, table.row_names) if rows else (table.values, table.names)
    kept = [j for name in keep for j in sorted(column_positions([name], labels, values.shape[1]))]
    evaluator = Evaluator(values)

    def chosen(k: int | None, target_error: float | None = None) -> "Selection":
        return selection.select(evaluator, k, method, rng=seed, keep=kept, target_error=target_error, **options)

    found = chosen(rank, target_error)
    J = found.indices.tolist()
    names = tuple(labels[j] for j in J) if labels else None
    _print(found, names, "rows" if rows else "columns", as_json)
    if output:
        save(
            Table(table.values[J], table.names, names) if rows else Table(table.values[:, J], names, table.row_names),
            output,
        )
    if plot:
        from cssbench.report.artifacts import write_file
        from cssbench.report.drawing import render
        from cssbench.report.own_matrix import error_against_k

        drawing = error_against_k(Path(file).name, found, chosen, max(len(set(kept)), 1))
        write_file(plot, render(drawing, plot.suffix.lower()[1:]))


def _require_new(path: Path | None, suffixes: list[str]) -> None:
    """Refuse a file that could not be written, before the work that it would hold."""
    if path is None:
        return
    if path.exists():
        raise InputError(f"{path} exists already; remove it or choose another name")
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path} must end in one of {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}")


def _value(option: str, text: str | None) -> Any:
    return None if text is None else literal(text, option)


def _method_options(method: str, settings: tuple[str, ...]) -> dict[str, Any]:
    from cssbench.methods.selectors import selector

    entry = selector[method]
    pairs = [setting.partition("=") for setting in settings]
    for name in (name for name, equals, _ in pairs if not equals):
        raise InputError(f"--set {name}: write OPTION=VALUE, such as gamma=2")
    return {name: entry.option(name, _value(f"--set {name}", text)) for name, _, text in pairs}


def _print(found: "Selection", names: tuple[str, ...] | None, what: str, as_json: bool) -> None:
    from cssbench.report.grid import Grid

    J = found.indices.tolist()
    facts = ("k", "method", "note", "frobenius_ratio", "spectral_ratio", "relative_error", "captured", "lower_bound")
    if as_json:
        click.echo(
            json.dumps({"indices": J, "names": names or list(map(str, J))} | {f: getattr(found, f) for f in facts})
        )
        return
    title = f"{len(J)} of {found.evaluator.matrix.shape[1]:,} {what}, by {found.method}"
    lines = [[str(j), name] for j, name in zip(J, names, strict=True)] if names else [[str(j)] for j in J]
    click.echo(
        Grid(title + (f" ({found.note})" if found.note else ""), ["index", "name"][: len(lines[0])], lines).text()
    )
    click.echo(
        f"They capture {found.captured:.2%} of the sum of squares; the relative error is {found.relative_error:.4g}."
    )
    click.echo(
        f"That error is {found.frobenius_ratio:.4f} times that of the best rank-{found.k} approximation "
        f"({found.spectral_ratio:.4f} in the spectral norm)."
    )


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
    ranks = [_value("-k", k) for text in (*ks, *more) for k in text.split(",")]
    names = [name.strip() for text in methods for name in text.split(",")]
    matrix = {"file": file, "label": Path(file).name, **given(reading)}
    matrix |= {"drop": list(matrix["drop"])} if "drop" in matrix else {}
    plan = make_plan(own_matrix.comparison(matrix, ranks, names, list(plugins), trials, timeout, seed))
    check_files(plan, say)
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

"""``cssbench select``."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cssbench.cli.reading import read_table
from cssbench.cli.shared import (
    file_options,
    given,
    json_option,
    load_plugins,
    plugin_option,
    seed_option,
)
from cssbench.errors import InputError
from cssbench.literals import literal

if TYPE_CHECKING:
    from cssbench.selection import Selection

new_file = click.Path(path_type=Path)


@click.command()
@click.argument("file")
@click.option("-k", metavar="K", help="How many columns to choose.")
@click.option("--target-error", type=float, metavar="E", help="In place of k: the fewest with ‖error‖ ≤ E·‖matrix‖.")
@click.option("--method", default="auto", show_default=True, help="See cssbench list methods.")
@click.option("-c", metavar="C", help="The sample size, for the methods that have one.")
@click.option("--effort", metavar="E", help="Of auto: search about E times as long.")
@click.option("--norm", help="Of auto and swap: the norm to minimise, frobenius (the default) or spectral.")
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
    effort: str | None,
    norm: str | None,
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
    from cssbench.data import Table, save
    from cssbench.data.saving import WRITERS
    from cssbench.data.table import column_positions
    from cssbench.metrics.evaluator import Evaluator
    from cssbench.report.styles import FORMATS
    from cssbench.selection.interruption import Interrupted
    from cssbench.selection.progress import progress_of_search

    if (k is None) == (target_error is None):
        raise InputError("give either -k or --target-error")
    _require_new(output, list(WRITERS))
    _require_new(plot, [f".{format}" for format in FORMATS])
    load_plugins(plugins)
    settings += tuple(f"{name}={x}" for name, x in (("c", c), ("effort", effort), ("norm", norm)) if x is not None)
    rank, options = _value("-k", k), _method_options(method, settings)
    table = read_table(file, given(reading), seed)
    values, labels = (table.values.T, table.row_names) if rows else (table.values, table.names)
    kept = [j for name in keep for j in sorted(column_positions([name], labels, values.shape[1]))]
    evaluator = Evaluator(values)

    def chosen(k: int | None, target_error: float | None = None) -> "Selection":
        with progress_of_search():
            return selection.select(evaluator, k, method, rng=seed, keep=kept, target_error=target_error, **options)

    try:
        found, interrupted = chosen(rank, target_error), False
    except Interrupted as stop:
        found, interrupted = stop.best, True
    J = found.indices.tolist()
    names = tuple(labels[j] for j in J) if labels else None
    _print(found, names, None if rows else table.positions, "rows" if rows else "columns", as_json)
    if interrupted:
        raise KeyboardInterrupt
    if output:
        values, columns, labels = (
            (table.values[J], table.names, names) if rows else (table.values[:, J], names, table.row_names)
        )
        save(Table(values, columns, labels, row_header=table.row_header), output)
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
    if os.path.lexists(path):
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


def _print(
    found: "Selection", names: tuple[str, ...] | None, positions: tuple[int, ...] | None, what: str, as_json: bool
) -> None:
    from cssbench.report.grid import Grid

    J = found.indices.tolist()
    in_file = [positions[j] for j in J] if positions else J
    facts = ("k", "method", "note", "frobenius_ratio", "spectral_ratio", "relative_error", "captured", "lower_bound")
    if as_json:
        where = {"indices": J, "names": names or list(map(str, J)), "positions": in_file}
        click.echo(json.dumps(where | {fact: getattr(found, fact) for fact in facts}))
        return
    title = f"{len(J)} of {found.evaluator.matrix.shape[1]:,} {what}, by {found.method}"
    shown = {"index": J, "position in the file": in_file if in_file != J else None, "name": names}
    columns = {heading: list(map(str, cells)) for heading, cells in shown.items() if cells}
    lines = [list(line) for line in zip(*columns.values(), strict=True)]
    click.echo(Grid(title + (f" ({found.note})" if found.note else ""), list(columns), lines).text())
    click.echo(
        f"They capture {found.captured:.2%} of the sum of squares; the relative error is {found.relative_error:.4g}."
    )
    click.echo(
        f"That error is {found.frobenius_ratio:.4f} times that of the best rank-{found.k} approximation "
        f"({found.spectral_ratio:.4f} in the spectral norm)."
    )

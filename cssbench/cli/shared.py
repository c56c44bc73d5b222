"""Options and output that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from cssbench.errors import InputError
from cssbench.text import one_line

new_file = click.Path(path_type=Path)
out_option = click.option(
    "--out", default="results", type=click.Path(path_type=Path), show_default=True, help="The folder of results."
)
seed_option = click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="For random methods."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
plugin_option = click.option(
    "--plugin", "plugins", multiple=True, metavar="FILE", help="A Python file with your own methods."
)


def verbose_option(help: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option("-v", "--verbose", is_flag=True, help=help)


def load_plugins(files: tuple[str, ...]) -> None:
    from cssbench.study.plugins import load_plugin

    for file in files:
        load_plugin(Path(file).resolve())


def require_new(path: Path, suffixes: list[str]) -> None:
    """Refuse a file that could not be written, before the work that it would hold."""
    if path.exists():
        raise InputError(f"{path} exists already; remove it or choose another name")
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path} must end in one of {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}")


def say(line: str) -> None:
    """A line of progress or warning, on standard error."""
    click.echo(one_line(line), err=True)


_FILE_OPTIONS = [
    click.option("--drop", multiple=True, metavar="COLUMN", help="Leave out a column, by name or position from 0."),
    click.option(
        "--missing",
        type=click.Choice(["refuse", "mean", "zero", "random", "drop-rows", "drop-columns"], case_sensitive=False),
        help="What to do with missing values. [default: refuse]",
    ),
    click.option(
        "--missing-value", "missing_values", multiple=True, metavar="MARK", help="One more mark of a gap, like -9999."
    ),
    click.option("--skip-rows", multiple=True, metavar="ROWS", help="Lines or sheet rows to skip, from 1: 2 or 1-3,7."),
    click.option("--center", "--centre", is_flag=True, help="Subtract each column's mean."),
    click.option("--standardize", is_flag=True, help="Centre each column and scale it to variance 1."),
    click.option("--transpose", is_flag=True, help="Exchange rows and columns, before centring."),
    click.option("--header/--no-header", default=None, help="Whether the first row holds names. [default: detect]"),
    click.option("--delimiter", help="One character, tab or space. [default: detect]"),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark. [default: detect]"),
    click.option("--encoding", help="Of a text file. [default: UTF-8, else Windows-1252]"),
    click.option("--sheet", help="The sheet of a workbook, by name or position from 0."),
    click.option("--variable", help="The array of a .mat, .npz, netCDF or Zarr file."),
    click.option(
        "--samples", metavar="DIMENSION", help="The rows of a netCDF variable. [default: time, else the first]"
    ),
    click.option("--layer", help="The layer of an AnnData, in place of X."),
    click.option("--raw", is_flag=True, help="The raw matrix of an AnnData."),
    click.option("--chromosome", help="Keep one chromosome of genotypes."),
    click.option("--coding", type=click.Choice(["count", "signed"]), help="PLINK genotypes as 2, 1, 0 or +1, 0, -1."),
    click.option("--min-word-length", type=int, help="Drop shorter words of a document-term matrix."),
]


def file_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The options of ``cssbench.load``, under the same names."""
    for option in reversed(_FILE_OPTIONS):
        command = option(command)
    return command


FILE_FLAGS = [option.name for option in click.command()(file_options(lambda: None)).params if option.name]


def given(options: dict[str, Any]) -> dict[str, Any]:
    """Those of the file options that were given."""
    return {
        name: value
        for name, value in options.items()
        if value not in (None, ()) and (value is not False or name == "header")
    }

"""``cssbench rebuild``."""

import sys
from pathlib import Path
from typing import Any

import click

from cssbench.cli.shared import file_options, given, new_file, require_new, say
from cssbench.errors import InputError


@click.command()
@click.argument("panel_file", metavar="PANEL")
@click.argument("file")
@click.option("-o", "--output", type=new_file, help="A new .csv, .xlsx, .parquet, ... file. [default: print CSV]")
@file_options
def rebuild(panel_file: str, file: str, output: Path | None, **flags: Any) -> None:
    """Rebuild the whole table from the chosen columns in FILE. PANEL comes from select --save."""
    from dataclasses import replace

    import numpy as np

    from cssbench.cli.reading import gappy_table, read_table
    from cssbench.data import Table, save
    from cssbench.data.saving import WRITERS
    from cssbench.data.table import counted
    from cssbench.selection.panel import Panel

    reading = given(flags)
    if reading.get("center") or reading.get("standardize"):
        raise InputError("the panel holds the means and scales, so leave out --center and --standardize")
    if output:
        require_new(output, list(WRITERS))
    panel = Panel.load(panel_file)
    new = read_table(file, reading, 0, advise=False) if "missing" in reading else gappy_table(file, reading, 0)
    for note in () if "missing" in reading else new.notes:
        say(f"Note: {note}")
    if panel.chosen.names and not new.names:
        raise InputError(f"{file} has no header, and the columns are matched by name; pass --header if it has one")
    try:
        values = panel.rebuild(new)
    except InputError as error:
        advice = "; --missing says what to do" * ("gaps" in str(error))
        raise InputError(f"{file}: {error}{advice}") from None
    if filled := int(np.isnan(replace(panel, fills=np.full(len(panel.indices), np.nan)).measured(new)).sum()):
        say(f"Note: filled {counted(filled, 'missing value')} as the panel says")
    names = panel.whole.names and tuple(panel.whole.names)
    table = Table(values, names or None, new.row_names, row_header=new.row_header)
    if output:
        save(table, output)
    else:
        sys.stdout.flush()
        WRITERS[".csv"](table, sys.stdout.buffer)

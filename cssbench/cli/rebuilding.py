"""``cssbench rebuild``."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cssbench.cli.shared import file_options, given, new_file, require_new, say
from cssbench.errors import InputError

if TYPE_CHECKING:
    from cssbench.data import Table
    from cssbench.selection.panel import Panel


@click.command()
@click.argument("panel_file", metavar="PANEL")
@click.argument("file")
@click.option("-o", "--output", type=new_file, help="A new .csv, .xlsx, .parquet, ... file. [default: print CSV]")
@file_options
def rebuild(panel_file: str, file: str, output: Path | None, **flags: Any) -> None:
    """Rebuild the whole table from the chosen columns in FILE. PANEL comes from select --save."""
    from cssbench.cli.reading import read_table
    from cssbench.data import Table, save
    from cssbench.data.saving import WRITERS
    from cssbench.selection.panel import Panel

    reading = given(flags)
    if reading.get("center") or reading.get("standardize"):
        raise InputError("the panel holds the means and scales, so leave out --center and --standardize")
    if output:
        require_new(output, list(WRITERS))
    panel = Panel.load(panel_file)
    new = read_table(file, reading | {"missing": "keep"}, 0, advise=False)
    if panel.chosen.names and not new.names:
        raise InputError(f"{file} has no header, and the columns are matched by name; pass --header if it has one")
    try:
        measured = _measured(panel, new, reading.get("missing"))
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    names = panel.whole.names and tuple(panel.whole.names)
    table = Table(panel.rebuild(measured), names or None, measured.row_names, row_header=new.row_header)
    if output:
        save(table, output)
    else:
        sys.stdout.flush()
        WRITERS[".csv"](table, sys.stdout.buffer)


def _measured(panel: "Panel", new: "Table", missing: str | None) -> "Table":
    """The chosen columns under the rule for gaps. Gaps in the other columns do not matter."""
    import numpy as np

    from cssbench.data.gaps import without_gaps
    from cssbench.data.table import Reading, counted

    if missing == "drop-columns":
        raise InputError("every chosen column is needed, so --missing drop-columns does not apply")
    names = tuple(panel.chosen.names or ()) or None
    measured = Reading(np.array(panel.measured(new)), names, new.row_names)
    if missing or panel.fills is None:
        measured = without_gaps(measured, missing or "refuse", 0)
    elif gaps := int(np.count_nonzero(~np.isfinite(measured.values))):
        measured = measured.noting(f"filled {counted(gaps, 'missing value')} as the panel says")
    for note in measured.notes:
        say(f"Note: {note}")
    return measured

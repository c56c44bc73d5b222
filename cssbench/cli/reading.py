"""Reading the file of ``select``, ``compare`` and ``rebuild``, and saying what its owner should know."""

from typing import TYPE_CHECKING, Any

from cssbench.cli.shared import say

if TYPE_CHECKING:
    from cssbench.data import Table


def read_table(file: str, options: dict[str, Any], seed: int, advise: bool = True, notes: bool = True) -> "Table":
    """The table under the file options, but not yet centred: the selection does that, and leaves it sparse."""
    from cssbench.data import load
    from cssbench.data.advice import id_warning, scale_warning
    from cssbench.data.reshaping import reshaped

    own = {name: value for name, value in options.items() if name not in ("transpose", "center", "standardize")}
    raw = load(file, **own, rng=seed)
    table = reshaped(raw, options.get("transpose", False), False, False)
    for note in table.notes if notes else ():
        say(f"Note: {note}")
    # Without the id the shares are others, so one thing is said at a time.
    warning = advise and id_warning(raw)
    if advise and not warning and not options.get("standardize"):
        warning = scale_warning(table, options.get("center", False))
    if warning:
        say(f"Warning: {warning}")
    return table


def gappy_table(file: str, options: dict[str, Any], seed: int) -> "Table":
    """The same with NaN in its gaps, and in silence."""
    return read_table(file, options | {"missing": "keep"}, seed, advise=False, notes=False)

"""Reading the file of ``select`` and ``compare``, and saying what its owner should know."""

from typing import TYPE_CHECKING, Any

from cssbench.cli.shared import say

if TYPE_CHECKING:
    from cssbench.data import Table

RESHAPING = ("transpose", "center", "standardize")


def read_table(file: str, options: dict[str, Any], seed: int, notes: bool = True) -> "Table":
    """The table under the file options. An id is recognised before centring hides it."""
    from cssbench.data import load
    from cssbench.data.advice import id_warning, scale_warning
    from cssbench.data.reshaping import reshaped

    raw = load(file, **{name: value for name, value in options.items() if name not in RESHAPING}, rng=seed)
    table = reshaped(raw, *(options.get(name, False) for name in RESHAPING))
    for note in table.notes if notes else ():
        say(f"Note: {note}")
    # Without the id the shares are others, so one thing is said at a time.
    if warning := id_warning(raw) or (not options.get("standardize") and scale_warning(table)):
        say(f"Warning: {warning}")
    return table

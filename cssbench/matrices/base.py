"""The registry of generators, and ``generate``."""

from collections.abc import Mapping
from typing import Any

from cssbench.errors import InputError, require_memory
from cssbench.linalg.basics import Seed
from cssbench.linalg.checks import as_rng
from cssbench.registry import Entry, Registry

generator = Registry("generator", fixed=0)


def generate(name: str, *, rng: Seed = None, **options: Any) -> Any:
    """Make a test matrix.

    Parameters
    ----------
    name : str
        A generator of ``cssbench list``, in any letter case.
    rng : int, Generator or None
        The source of randomness, as in SciPy.
    **options
        The size ``m`` by ``n`` (square if only ``n`` is given), and the generator's own options.

    Examples
    --------
    >>> generate("t3", m=20, n=30, rng=0).shape
    (20, 30)
    """
    _, entry, preset = generator.resolve(name)
    return entry(rng=as_rng(rng), **generator_options(entry, {**preset, **options}))


def generator_options(entry: Entry, options: Mapping[str, Any]) -> dict[str, Any]:
    """Check a generator's options, and that its matrix fits in memory."""
    options = dict(options)
    square = "m" not in entry.options and "n" in entry.options
    if square and "m" in options and options.pop("m") != options.get("n", entry.defaults.get("n")):
        raise InputError(f"{entry.name} is square: give only n")
    options = entry.validated(options)
    size = {**entry.defaults, **options}
    if is_bundled(entry):
        m, n = size.get("m") or size["n"], size["n"]
        require_memory(8.0 * m * n, f"a {m} x {n} matrix")
    return options


def is_bundled(entry: Entry) -> bool:
    """Whether the matrix is known to be dense. A plug-in's may be sparse, and far larger."""
    return entry.function.__module__.startswith("cssbench.")

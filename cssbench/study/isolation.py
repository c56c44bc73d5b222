"""Planning a study in a process that lives on, such as a notebook's, as if it had just started."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import entry_points
from pathlib import Path

from cssbench.errors import InputError
from cssbench.matrices import generator
from cssbench.methods.selectors import selector
from cssbench.registry import load_installed
from cssbench.study.plugins import forget_plugins


@contextmanager
def only_what_workers_see() -> Iterator[None]:
    """Hide the functions that this process registered by itself, and read plug-in files as they are now.

    Workers are new processes. They know the bundled and installed functions, and the config's plug-ins.
    """
    load_installed()
    installed = (point.module.partition(".")[0] for point in entry_points(group="cssbench.plugins"))
    everywhere = {"cssbench", *installed, *sys.stdlib_module_names} - {"__main__"}
    before = {registry: dict(registry.entries) for registry in (selector, generator)}
    hidden = [
        registry.entries.pop(name)
        for registry, entries in before.items()
        for name, entry in entries.items()
        if entry.function.__module__.partition(".")[0] not in everywhere
    ]
    path, modules = list(sys.path), set(sys.modules)
    forget_plugins()
    try:
        yield
    except InputError as error:
        if any(f"unknown {entry.kind} {entry.name!r}" in str(error) for entry in hidden):
            advice = "trials run in other processes, so put it in a file and list that under plugins"
            raise InputError(f"{str(error).partition('; ')[0]}; {advice}") from None
        raise
    finally:
        _forget_neighbours(set(sys.modules) - modules, everywhere, [Path(x) for x in sys.path[len(path) :]])
        sys.path[:] = path
        for registry, entries in before.items():
            registry.entries.clear()
            registry.entries.update(entries)
        forget_plugins()


def _forget_neighbours(imported: set[str], kept: set[str], folders: list[Path]) -> None:
    """Drop the modules that plug-ins imported from their own folders, since they too may be edited."""
    for name in imported:
        top, file = name.partition(".")[0], Path(getattr(sys.modules[name], "__file__", None) or "")
        if top not in kept and any(file == own / f"{top}.py" or file.is_relative_to(own / top) for own in folders):
            del sys.modules[name]

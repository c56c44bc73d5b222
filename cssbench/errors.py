"""The one exception for bad input, and the checks that every layer shares."""

import difflib
import importlib
import sys
import warnings
from collections.abc import Iterable
from types import ModuleType

from cssbench.memory import memory_limit


class InputError(ValueError):
    """Bad input. The message is one line that names the cause; the commands exit with code 2."""


class RankWarning(UserWarning):
    """More columns were asked for than the matrix has independent ones."""


def warn_caller(warning: Warning) -> None:
    """Warn at the line that called into this package, however deep the call has gone."""
    frame, level = sys._getframe(1), 2
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("cssbench."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    if nearest:
        return InputError(f"unknown {kind} {name!r}; did you mean {names[nearest[0]]!r}?")
    listed = sorted(names.values())
    choices = ", ".join(listed[:30]) + (", ..." if len(listed) > 30 else "")
    return InputError(f"unknown {kind} {name!r}; " + (f"choose from {choices}" if listed else "there are none"))


def require_memory(nbytes: float, what: str) -> None:
    """Refuse ``what`` before it is allocated, if it cannot fit in the memory that this process may use."""
    if nbytes < 2**26:
        return
    limit, whose = memory_limit()
    if nbytes > limit:
        raise InputError(f"{what} needs {nbytes / 2**30:,.1f} GiB, over {whose} of {limit / 2**30:,.1f} GiB")


def require_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional package, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs the package {module}: run pip install '.[{extra}]' in the cssbench checkout"
        ) from None

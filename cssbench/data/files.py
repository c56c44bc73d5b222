"""Failures of a file in one line, and new files that appear whole."""

import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from cssbench.errors import InputError


@contextmanager
def blaming(path: Path | str, action: str) -> Iterator[None]:
    """Turn any failure into one line that starts with the path. Parsers raise all kinds of errors."""
    try:
        yield
    except InputError as error:
        raise InputError(" ".join(f"{path}: {error}".splitlines())) from None
    except Exception as error:
        cause = getattr(error, "strerror", None) or str(error).strip() or type(error).__name__
        raise InputError(" ".join(f"{path}: cannot {action} ({cause[:200]})".splitlines())) from error


def write_new(path: Path, write: Callable[[IO[bytes]], object]) -> None:
    """Make a file that appears whole or not at all, and never in the place of another."""
    with blaming(path, "be written"):
        _require_new(path)
        if not path.parent.is_dir():
            raise InputError(f"there is no folder {path.parent}")
        draft = path.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with draft.open("xb") as file:
                write(file)
            try:
                os.link(draft, path)  # unlike a rename, this fails if the name has been taken meanwhile
            except OSError:  # it has, or the file system has no links
                _require_new(path)
                draft.rename(path)
        finally:
            draft.unlink(missing_ok=True)


def _require_new(path: Path) -> None:
    if os.path.lexists(path):
        raise InputError("the file exists already; remove it or choose another name")

"""Opening files, whether plain, gzipped, in a folder or in a zip archive."""

import gzip
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias, cast

from cssbench.errors import InputError

Entry: TypeAlias = Path | zipfile.Path


def plain_name(entry: Entry) -> str:
    """The name in lower case, without ``.gz``."""
    return entry.name.lower().removesuffix(".gz")


def is_gzipped(entry: Entry) -> bool:
    with entry.open("rb") as stream:
        return stream.read(2) == b"\x1f\x8b"


@contextmanager
def open_bytes(entry: Entry) -> Iterator[IO[bytes]]:
    """Open a file, and unpack it on the way if it is gzipped."""
    with entry.open("rb") as stream:
        yield cast(IO[bytes], gzip.GzipFile(fileobj=stream)) if is_gzipped(entry) else stream


def is_litter(name: str) -> bool:
    """Whether a member of an archive is one of the hidden files that macOS adds."""
    return any(part == "__MACOSX" or part.startswith(("._", ".DS_Store")) for part in name.split("/"))


def neighbours(path: Path) -> list[Entry]:
    """The files of a zip archive, those of a folder, or a file and those beside it."""
    if path.is_file() and path.suffix.lower() == ".zip":
        archive = zipfile.ZipFile(path)
        names = [name for name in archive.namelist() if not name.endswith("/") and not is_litter(name)]
        return [zipfile.Path(archive, name) for name in sorted(names)]
    folder = path if path.is_dir() else path.parent
    return [file for file in sorted(folder.iterdir()) if file.is_file() and not is_litter(file.name)]


def find(path: Path, name: str) -> Entry:
    """The one file of this name at ``path``, in any letter case and perhaps gzipped."""
    if plain_name(path) == name.lower():
        return path
    found = [entry for entry in neighbours(path) if plain_name(entry) == name.lower()]
    if not found:
        raise InputError(f"{name} is needed with it, and is not there")
    if len(found) > 1:
        raise InputError(f"{len(found)} files are named {name}; keep or unpack just one")
    return found[0]

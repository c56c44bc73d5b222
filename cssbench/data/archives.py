"""Opening files, whether plain, compressed, in a folder or in a zip archive."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

from cssbench.errors import InputError

Entry: TypeAlias = Path | zipfile.Path

COMPRESSED = (".gz", ".bz2", ".xz")
_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


def plain_name(entry: Entry) -> str:
    """The name in lower case, without the suffix of a compression."""
    name = Path(entry.name.lower())
    return name.stem if name.suffix in COMPRESSED else name.name


def is_plain_file(entry: Entry) -> bool:
    """Whether the bytes on the disk are the contents."""
    return isinstance(entry, Path) and _opener(entry) is None


def _opener(entry: Entry) -> Callable[[IO[bytes]], Any] | None:
    with entry.open("rb") as stream:
        head = stream.read(10)
    return next((opener for magic, opener in _OPENERS.items() if re.match(magic, head)), None)


@contextmanager
def open_bytes(entry: Entry) -> Iterator[IO[bytes]]:
    """Open a file, and unpack it on the way if it is compressed."""
    with entry.open("rb") as stream:
        yield opener(stream) if (opener := _opener(entry)) else stream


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
    """The one file of this name at ``path``, in any letter case and perhaps compressed."""
    if plain_name(path) == name.lower():
        return path
    found = [entry for entry in neighbours(path) if plain_name(entry) == name.lower()]
    if not found:
        raise InputError(f"{name} is needed with it, and is not there")
    if len(found) > 1:
        raise InputError(f"{len(found)} files are named {name}; keep or unpack just one")
    return found[0]

"""What a data set is, and the ways in which its files make up matrices."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cssbench.data.archives import find, open_bytes
from cssbench.data.formats.hgdp import MAP, REPORT, hgdp_people
from cssbench.data.formats.techtc import FEATURES, VECTORS
from cssbench.errors import InputError


@dataclass(frozen=True)
class File:
    """A file of a data set: its path within the data folder, its checksum and, if it has one, its address."""

    path: str
    sha256: str
    url: str | None = None


@dataclass(frozen=True)
class Member:
    """One matrix of a data set: ``load(member.path, **member.options)`` reads it."""

    name: str
    path: Path
    options: dict[str, Any]


def single(dataset: "Dataset", path: Path) -> list[Member]:
    return [Member(dataset.name, path, dict(dataset.options))]


@dataclass(frozen=True)
class Dataset:
    """A public data set.

    Attributes
    ----------
    name, title, credit, licence : str
        The licence is that of the source of the files, which need not cover the data itself.
    how_to_get : str
        What to do when it is absent.
    path : str
        Its file or folder within the data folder.
    files : tuple of File
        The files whose contents are pinned. Data that users bring has none.
    options : dict
        The options of `load` that make its matrices ready for an experiment.
    expand : callable
        Lists the members found at the path, or raises InputError to say what is wrong with it.
    """

    name: str
    title: str
    credit: str
    licence: str
    how_to_get: str
    path: str
    files: tuple[File, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)
    expand: Callable[["Dataset", Path], list[Member]] = single

    @property
    def downloadable(self) -> bool:
        return bool(self.files) and all(file.url for file in self.files)


def autosomes(dataset: Dataset, path: Path) -> list[Member]:
    return [Member(f"chr{c}", path, {**dataset.options, "chromosome": c}) for c in range(1, 23)]


def whole_hgdp(dataset: Dataset, folder: Path) -> list[Member]:
    """The autosomes of the official files, unpacked or not. Their size tells them from a subset."""
    reports = sorted(folder.rglob(f"{REPORT}*")) or sorted(folder.glob("[!.]*.zip"))
    if not reports:
        raise InputError(f"{folder} holds neither {REPORT} nor a zip archive")
    with open_bytes(find(reports[0], REPORT)) as report, open_bytes(find(reports[0], MAP)) as snp_map:
        people, snps = len(hgdp_people(report)), snp_map.read().count(b"\n")
    if people < 1043 or snps < 600_000:
        raise InputError(f"{reports[0]} is a subset, of {people:,} people and {snps:,} SNPs")
    return autosomes(dataset, reports[0])


def retokenised_sets(dataset: Dataset, folder: Path) -> list[Member]:
    files = sorted(folder.glob("Exp_*.mat"))
    if len(files) != 49:
        raise InputError(f"{folder} holds {len(files)} files Exp_*.mat instead of 49")
    return [Member(file.stem, file, dict(dataset.options)) for file in files]


def techtc_folders(dataset: Dataset, folder: Path) -> list[Member]:
    sets = sorted(path.parent for path in folder.glob(f"**/Exp_*/{VECTORS}"))
    if not sets:
        raise InputError(f"{folder} holds no folder Exp_*/ with {VECTORS} and {FEATURES}")
    return [Member(path.name, path, dict(dataset.options)) for path in sets]

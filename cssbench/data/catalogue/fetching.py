"""Where the data sets are on this machine, and fetching those that have an address."""

import hashlib
import os
import zipfile
from pathlib import Path

from cssbench.data.catalogue.dataset import Dataset, File, Member
from cssbench.data.catalogue.known import DATASETS
from cssbench.data.files import blaming
from cssbench.errors import InputError, unknown


class Absent(InputError):
    """A data set is not on this machine. The message says how to get it."""


def data_folder() -> Path:
    """The folder that ``CSSBENCH_DATA`` names, or else the user's cache."""
    if folder := os.environ.get("CSSBENCH_DATA"):
        return Path(folder).expanduser().absolute()
    import pooch

    return Path(pooch.os_cache("cssbench"))


def lookup(name: str) -> Dataset:
    """The data set of this name, in any letter case."""
    if name.lower() not in DATASETS:
        raise unknown("data set", name, DATASETS)
    return DATASETS[name.lower()]


def members(name: str) -> list[Member]:
    """List the matrices of a data set, without reading or downloading any.

    Parameters
    ----------
    name : str
        A key of `DATASETS`.

    Returns
    -------
    list of Member
        One for a plain data set; one for each chromosome or set of a collection.

    Raises
    ------
    Absent
        If its files are not in the data folder, or are not the pinned ones.
    """
    dataset, folder = lookup(name), data_folder()
    path = folder / dataset.path
    try:
        for needed in [path, *(folder / file.path for file in dataset.files)]:
            if not needed.exists():
                raise InputError(f"there is no {needed}")
        for file in dataset.files:
            _require_pinned(file, folder)
        return dataset.expand(dataset, path)
    except (InputError, OSError, EOFError, UnicodeError, zipfile.BadZipFile) as error:
        raise Absent(
            f"the data set {dataset.name} is absent: {error}. To get it: {dataset.how_to_get} "
            "(CSSBENCH_DATA names the data folder)"
        ) from None


def download(name: str) -> Path:
    """Fetch the files of a data set that are missing, and verify their checksums.

    Parameters
    ----------
    name : str
        A key of `DATASETS`.

    Returns
    -------
    Path
        Where the data set now is.

    Raises
    ------
    InputError
        If it has no address, another file is in its place, the transfer fails, or the data folder
        cannot be written.
    """
    import pooch

    dataset, folder = lookup(name), data_folder()
    if not dataset.downloadable:
        raise InputError(f"{dataset.name} has no download: {dataset.how_to_get}; it belongs at {folder / dataset.path}")
    for file in dataset.files:
        target = folder / file.path
        if target.exists():
            _require_pinned(file, folder)  # pooch would overwrite it
            continue
        with blaming(target, f"be downloaded from {file.url}"):
            pooch.retrieve(str(file.url), f"sha256:{file.sha256}", target.name, target.parent)
    return folder / dataset.path


def _require_pinned(file: File, folder: Path) -> None:
    path = folder / file.path
    with blaming(path, "be opened"), path.open("rb") as stream:
        if hashlib.file_digest(stream, "sha256").hexdigest() != file.sha256:
            raise InputError("it does not have the pinned checksum, so move it away first")

"""Which reader a path needs, and which files it will read."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cssbench.data.archives import COMPRESSED, find, neighbours, plain_name
from cssbench.data.files import blaming
from cssbench.data.formats.delimited import read_delimited
from cssbench.data.formats.hgdp import MAP, REPORT, read_hgdp
from cssbench.data.formats.market import read_market
from cssbench.data.formats.matlab import read_matlab
from cssbench.data.formats.netcdf import from_xarray, read_netcdf
from cssbench.data.formats.npy import read_npy, read_npz
from cssbench.data.formats.parquet import SUFFIXES, parquet_files, read_feather, read_parquet
from cssbench.data.formats.plink import plink_files, read_plink
from cssbench.data.formats.sheets import read_spreadsheet
from cssbench.data.formats.single_cell import from_anndata, read_h5ad, read_tenx, tenx_files
from cssbench.data.formats.techtc import FEATURES, VECTORS, read_techtc
from cssbench.data.formats.zarr import MARKS, read_zarr
from cssbench.data.table import Reading, listed
from cssbench.errors import InputError


@dataclass(frozen=True)
class Format:
    """A reader, whose keywords are the options that apply, and the names of the files it needs together."""

    name: str
    read: Callable[..., Reading]
    parts: tuple[str, ...] = ()

    @property
    def options(self) -> list[str]:
        return list(inspect.signature(self.read).parameters)[1:]


TEXT = Format("delimited text", read_delimited)
MARKET = Format("a Matrix Market file", read_market)
PLINK = Format("a PLINK file", read_plink)
PARQUET = Format("a Parquet file", read_parquet)
TENX = Format("a 10x folder", read_tenx)
ZARR = Format("a Zarr store", read_zarr)
ANNDATA, XARRAY = Format("AnnData", from_anndata), Format("an xarray object", from_xarray)
BUNDLES = (
    Format("HGDP data", read_hgdp, (REPORT, MAP)),
    Format("TechTC data", read_techtc, (VECTORS, FEATURES)),
)
BY_SUFFIX = {
    ".npy": Format("an npy file", read_npy),
    ".npz": Format("an npz file", read_npz),
    ".mat": Format("a MATLAB file", read_matlab),
    ".bed": PLINK,
    **dict.fromkeys((".mtx", ".mm"), MARKET),
    ".h5ad": Format("an h5ad file", read_h5ad),
    **dict.fromkeys((".nc", ".nc4", ".cdf", ".netcdf"), Format("a netCDF file", read_netcdf)),
    **dict.fromkeys(SUFFIXES, PARQUET),
    **dict.fromkeys((".feather", ".arrow"), Format("a Feather file", read_feather)),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), Format("a spreadsheet", read_spreadsheet)),
}


def detect(path: Path) -> Format:
    """The format of a file by its name, and of a folder or a zip archive by the names in it."""
    if not path.exists():
        raise InputError("no such file or folder")
    if not path.is_dir() and not path.is_file():
        raise InputError("this is a pipe or a device; save its contents in a file first")
    if path.is_file():
        with path.open("rb") as file:
            if not file.read(1):
                raise InputError("the file is empty")
    is_container = path.is_dir() or path.suffix.lower() == ".zip"
    names = [plain_name(entry) for entry in (neighbours(path) if is_container else [path])]
    for bundle in BUNDLES:
        if any(part.lower() in names for part in bundle.parts):
            return bundle
    if path.is_dir() and (found := _of_folder(path, names)):
        return found
    if path.is_dir() or len(names) != 1:
        holds = f"it holds {listed(names)}, " if names else ""
        raise InputError(
            f"{holds}not HGDP's {REPORT} or TechTC's {VECTORS}, nor a folder of 10x, Zarr or Parquet; "
            "name one unpacked data file"
        )

    suffix = Path(names[0]).suffix
    if suffix in (".bim", ".fam"):
        raise InputError("this is a part of a PLINK data set; name its .bed file")
    found = BY_SUFFIX.get(suffix, TEXT)
    if found is not TEXT and (is_container or (found is not MARKET and path.suffix.lower() in COMPRESSED)):
        raise InputError(f"{found.name} must be unpacked first")
    return found


def _of_folder(path: Path, names: list[str]) -> Format | None:
    if any(mark in names for mark in MARKS):
        return ZARR
    return TENX if tenx_files(path) else PARQUET if parquet_files(path) else None


def source_files(path: str | Path) -> list[Path]:
    """List every file whose contents decide what ``load(path)`` returns.

    Parameters
    ----------
    path : str or Path
        A file or a folder, as for `load`.

    Returns
    -------
    list of Path
        In sorted order.

    Raises
    ------
    InputError
        If the path, or a file that must come with it, is missing.
    """
    path = Path(path).expanduser()
    with blaming(path, "be opened"):
        found = detect(path)
        if lister := {PLINK: plink_files, TENX: tenx_files, PARQUET: parquet_files}.get(found):
            return sorted(lister(path))
        if found is ZARR:
            return sorted(file for file in path.rglob("*") if file.is_file())
        parts = [find(path, name) for name in found.parts]
        return sorted(part for part in parts if isinstance(part, Path)) or [path]

"""PLINK's bed files, as people by SNPs at one byte each."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cssbench.data.genotypes import GAP, on_chromosome
from cssbench.data.table import Reading, require_dense
from cssbench.errors import InputError, require_extra


def plink_files(path: Path) -> list[Path]:
    """The bed file, its SNPs and its people."""
    files = [path.with_suffix(end.upper() if path.suffix.isupper() else end) for end in (".bim", ".fam")]
    for file in files:
        if not file.is_file():
            raise InputError(f"{file.name} is needed with it, and is not there")
    return [path, *files]


def read_plink(path: Path, *, chromosome: int | str | None = None, coding: str = "count") -> Reading:
    """Read the copies of each SNP's first allele: 2, 1, 0, or +1, 0, -1 in the signed coding."""
    bed_reader = require_extra("bed_reader", "formats", "reading PLINK files")
    _, bim, fam = plink_files(path)
    people = tuple(fields[1] for fields in _lines(fam, "a family, a person, two parents, sex and phenotype"))
    snps = [(fields[0], fields[1]) for fields in _lines(bim, "a chromosome, a SNP, its position and two alleles")]
    m, n = len(people), len(snps)
    size, expected = path.stat().st_size, 3 + n * ((m + 3) // 4)
    if size != expected:
        raise InputError(
            f"it has {size:,} bytes, and {m:,} people by {n:,} SNPs take {expected:,}: "
            f"it is truncated, or does not belong to {bim.name} and {fam.name}"
        )
    keep = np.flatnonzero(on_chromosome((label for label, _ in snps), chromosome))
    require_dense((m, len(keep)), itemsize=1)
    with bed_reader.open_bed(path, iid_count=m, sid_count=n, num_threads=1) as bed:
        G = bed.read(index=np.s_[:, keep], dtype="int8", order="F")
    names = tuple(snps[j][1] for j in keep)
    if coding == "signed":
        G -= 1
    return Reading(G, names, people, gap=GAP - (coding == "signed"))


def _lines(path: Path, what: str) -> Iterator[list[str]]:
    """The fields of a .fam or .bim file. Any white space separates them, and blank lines do not count."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(file, start=1):
            if len(fields := line.split()) >= 5:  # PLINK lets a phenotype, or the position in centimorgans, be absent
                yield fields
            elif fields:
                raise InputError(f"line {number} of {path.name} is not {what}")

"""Genotypes, as people by SNPs at one byte each: PLINK's bed files and the HGDP archive."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, cast

import numpy as np

from cssbench.data.files import Entry, find, open_bytes
from cssbench.data.table import Reading, counted, listed, require_dense
from cssbench.errors import InputError, require_extra

REPORT, MAP = "HGDP_FinalReport_Forward.txt", "HGDP_Map.txt"
GAP = -127  # a missing genotype
BLOCK = 256  # lines of the report that are decoded at once

# Each allele is one bit, so the alleles of a genotype, or of a whole SNP, combine by "or".
_NO_CALL, _INVALID = 16, 32
_ALLELE = np.full(256, _INVALID, dtype=np.uint8)
_ALLELE[list(b"ACGT-")] = 1, 2, 4, 8, _NO_CALL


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
    with bed_reader.open_bed(path, bim_location=bim, fam_location=fam, num_threads=1) as bed:
        m, n = bed.shape
        size, expected = path.stat().st_size, 3 + n * ((m + 3) // 4)
        if size != expected:
            raise InputError(
                f"it has {size:,} bytes, and {m:,} people by {n:,} SNPs take {expected:,}: "
                f"it is truncated, or does not belong to {bim.name} and {fam.name}"
            )
        keep = np.flatnonzero(_on_chromosome(bed.chromosome.tolist(), chromosome))
        require_dense((m, len(keep)), itemsize=1)
        G = bed.read(index=np.s_[:, keep], dtype="int8", order="F")
        names, people = tuple(bed.sid[keep].tolist()), tuple(bed.iid.tolist())
    if coding == "signed":
        G -= 1
    return Reading(G, names, people, gap=GAP - (coding == "signed"))


def read_hgdp(path: Path, *, chromosome: int | str | None = None) -> Reading:
    """Stream the report. Heterozygotes are 0, and homozygotes +1 or -1 in the order of the alphabet."""
    wanted = _wanted_snps(find(path, MAP), chromosome)
    count = sum(wanted.values())
    names: list[str] = []
    with open_bytes(find(path, REPORT)) as stream:
        people = hgdp_people(stream)
        require_dense((len(people), count), itemsize=1)
        G = np.empty((count, len(people)), dtype=np.int8)
        for block in _blocks(stream, wanted, len(people)):
            numbers, snps, calls = zip(*block, strict=True)
            G[len(names) : len(names) + len(block)] = _decode(calls, numbers)
            names.extend(snp.decode() for snp in snps)
    if len(names) < count:
        absent = counted(count - len(names), "SNP")
        raise InputError(f"{REPORT} lacks {absent} of {MAP}: it is truncated, or the map is another one's")
    return Reading(G.T, tuple(names), people, gap=GAP)


def hgdp_people(report: IO[bytes]) -> tuple[str, ...]:
    """Read the first line of a report: an empty field, then the samples."""
    corner, *people = report.readline().decode("utf-8-sig").rstrip().split("\t")
    if corner or not people:
        raise InputError(f"line 1 of {REPORT} is not a tab followed by the sample ids")
    return tuple(people)


def _on_chromosome(labels: Iterable[str], chromosome: int | str | None) -> list[bool]:
    def canonical(label: int | str) -> str:
        return str(label).upper().removeprefix("CHR")

    labels = list(labels)
    matches = {label: chromosome is None or canonical(label) == canonical(chromosome) for label in labels}
    if matches and not any(matches.values()):
        present = sorted(matches, key=lambda label: (not label.isdecimal(), len(label), label))
        raise InputError(f"no SNP is on chromosome {chromosome!r}; the file has {listed(present, 30)}")
    return [matches[label] for label in labels]


def _wanted_snps(entry: Entry, chromosome: int | str | None) -> dict[bytes, bool]:
    """Every SNP of the map, and whether it is on the chromosome."""
    snps, labels = [], []
    with open_bytes(entry) as stream:
        for number, line in enumerate(stream, start=1):
            fields = line.removeprefix(b"\xef\xbb\xbf").split()
            if len(fields) == 3:
                snps.append(fields[0])
                labels.append(fields[1].decode())
            elif fields:
                raise InputError(f"line {number} of {MAP} is not a SNP, a chromosome and a position")
    return dict(zip(snps, _on_chromosome(labels, chromosome), strict=True))


def _blocks(report: IO[bytes], wanted: dict[bytes, bool], people: int) -> Iterator[list[tuple[int, bytes, bytes]]]:
    """The wanted lines as (number, SNP, calls), a few at a time. Each SNP is struck off ``wanted``."""
    block = []
    for number, line in enumerate(io.BufferedReader(cast(io.RawIOBase, report), 2**20), start=2):
        snp, _, calls = line.rstrip().partition(b"\t")
        if not snp:
            continue
        if len(calls) != 3 * people - 1:
            raise InputError(f"line {number} of {REPORT} does not have {people:,} two-letter genotypes")
        if snp not in wanted:
            name = snp.decode(errors="replace")
            raise InputError(f"line {number} of {REPORT}: SNP {name!r} is repeated, or is not in {MAP}")
        if wanted.pop(snp):
            block.append((number, snp, calls))
        if len(block) == BLOCK:
            yield block
            block = []
    if block:
        yield block


def _decode(calls: tuple[bytes, ...], numbers: tuple[int, ...]) -> np.ndarray:
    """Lines of genotypes, all of one length, as a matrix of SNPs by people."""
    text = np.frombuffer(b"\t".join(calls) + b"\t", dtype=np.uint8).reshape(len(calls), -1, 3)
    first, second = _ALLELE.take(text[..., 0]), _ALLELE.take(text[..., 1])
    genotype = first | second
    alleles = np.bitwise_or.reduce(genotype, axis=1)
    letters = alleles & 15
    bad = (alleles >= _INVALID) | (np.bitwise_count(letters) > 2) | (text[..., 2] != ord("\t")).any(axis=1)
    if bad.any():
        raise InputError(f"line {numbers[bad.argmax()]} of {REPORT} is not a SNP with two of the alleles A, C, G, T")
    lowest = (letters & -letters)[:, None]
    G = (first == lowest).astype(np.int8) + (second == lowest) - 1
    G[genotype >= _NO_CALL] = GAP
    return G

"""The HGDP archive, as people by SNPs at one byte each."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

import numpy as np

from cssbench.data.archives import Entry, find, open_bytes
from cssbench.data.genotypes import GAP, on_chromosome
from cssbench.data.table import Reading, counted, require_dense
from cssbench.errors import InputError

REPORT, MAP = "HGDP_FinalReport_Forward.txt", "HGDP_Map.txt"
BLOCK = 256  # lines of the report that are decoded at once

# Each allele is one bit, so the alleles of a genotype, or of a whole SNP, combine by "or".
_NO_CALL, _INVALID = 16, 32
_ALLELE = np.full(256, _INVALID, dtype=np.uint8)
_ALLELE[list(b"ACGT-")] = 1, 2, 4, 8, _NO_CALL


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
    return dict(zip(snps, on_chromosome(labels, chromosome), strict=True))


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

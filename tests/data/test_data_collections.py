"""PLINK, HGDP and TechTC data, on small files written here."""

import gzip
import tracemalloc
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

from cssbench.data import load, source_files

REPORT, MAP = "HGDP_FinalReport_Forward.txt", "HGDP_Map.txt"
CALLS = "\tP1\tP2\tP3\r\nrs3\tTT\tCT\tCC\r\nrs1\tAA\tGA\tGG\r\nrs2\tGG\t--\tGG\r\n"
POSITIONS = "rs1\t1\t100\r\nrs2\t2\t50\r\nrs3\t1\t900\r\n"
GENOTYPES = [[-1, 1, 1], [0, 0, 0], [1, -1, 1]]
VECTORS = "# documents\n+1 1:2 3:1\n# another\n-1 2:4\n-1\n"
FEATURES = "# words\n\n1 apple\n2 of\n3 orchard\n"


@pytest.fixture
def bed(write):
    """Three people by two SNPs. From the low bits up, 00 is two copies, 10 one, 11 none and 01 missing."""
    pytest.importorskip("bed_reader")
    write("1\trs1\t0\t100\tA\tG\n2\trs2\t0\t200\tC\tT\n", "g.bim")
    write("".join(f"F P{i} 0 0 0 -9\n" for i in (1, 2, 3)), "g.fam")
    return write(bytes([0x6C, 0x1B, 0x01, 0b11_10_00, 0b00_01_00]), "g.bed")


def test_plink(bed, refusal):
    table = load(bed, missing="mean")
    assert_array_equal(table.values, [[2, 2], [1, 2], [0, 2]])
    assert (table.names, table.row_names) == (("rs1", "rs2"), ("P1", "P2", "P3"))
    assert_array_equal(load(bed, coding="signed", missing="zero").values, [[1, 1], [0, 0], [-1, 1]])
    assert load(bed, chromosome="chr1").names == ("rs1",)
    assert "row 1, column 'rs2'" in refusal(bed)
    assert "the file has '1', '2'" in refusal(bed, chromosome=3)


def test_plink_needs_its_three_files_whole(bed, refusal):
    assert [path.name for path in source_files(bed)] == ["g.bed", "g.bim", "g.fam"]
    assert "name its .bed file" in refusal(bed.with_suffix(".bim"))
    bed.write_bytes(bed.read_bytes()[:-1])
    assert "truncated" in refusal(bed)
    bed.with_suffix(".fam").unlink()
    assert "g.fam is needed" in refusal(bed)


@pytest.mark.parametrize("form", ["folder", "report", "gzip", "zip"])
def test_hgdp(tmp_path, write, form):
    if form == "zip":
        path = tmp_path / "hgdp.zip"
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(f"__MACOSX/hgdp/._{REPORT}", b"\x00\x05\x16\x07")
            archive.writestr(f"hgdp/{REPORT}", CALLS)
            archive.writestr(f"hgdp/{MAP}", POSITIONS)
        sources = [path]
    else:
        report = write(gzip.compress(CALLS.encode()), f"{REPORT}.gz") if form == "gzip" else write(CALLS, REPORT)
        sources = [report, write(POSITIONS, MAP)]
        path = report if form == "report" else tmp_path
    table = load(path, missing="zero")
    assert_array_equal(table.values, GENOTYPES)
    assert (table.names, table.row_names) == (("rs3", "rs1", "rs2"), ("P1", "P2", "P3"))
    assert load(path, chromosome=1).names == ("rs3", "rs1")
    assert source_files(path) == sources


@pytest.mark.parametrize(
    ("calls", "cause"),
    [
        (CALLS[:-6], "line 4"),
        (CALLS[: CALLS.index("rs2")], "lacks 1 SNP"),
        (CALLS.replace("GA", "GC"), "line 3"),
        (CALLS.replace("CT", "C?"), "line 2"),
        (CALLS.replace("rs1", "rs3"), "'rs3' is repeated"),
        ("id" + CALLS, "line 1"),
    ],
)
def test_a_faulty_hgdp_report_is_refused(tmp_path, write, refusal, calls, cause):
    write(calls, REPORT)
    write(POSITIONS, MAP)
    assert cause in refusal(tmp_path, missing="zero")


def test_hgdp_is_streamed_into_one_byte_per_genotype(tmp_path, write):
    people, snps = 1000, 15_000
    line = "\tAA\tAG\tGG\tAG" * (people // 4)
    rows = "".join(f"rs{j}{line if j % 100 else line[:-2] + '--'}\n" for j in range(snps))
    write("".join(f"\tP{i}" for i in range(people)) + "\n" + rows, REPORT)
    write("".join(f"rs{j}\t1\t{j}\n" for j in range(snps)), MAP)
    tracemalloc.start()
    try:
        values = load(tmp_path, missing="random").values
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (values.dtype, values.shape) == (np.int8, (people, snps))
    assert peak < 2 * values.size


def test_techtc(tmp_path, write):
    files = [write(FEATURES, "features.idx"), write(VECTORS, "vectors.dat")]
    table = load(tmp_path)
    assert isinstance(table.values, sparse.csc_array)
    assert_array_equal(table.values.toarray(), [[2, 0, 1], [0, 4, 0], [0, 0, 0]])
    assert table.names == ("apple", "of", "orchard")
    assert load(tmp_path, min_word_length=5).names == ("apple", "orchard")
    assert source_files(tmp_path) == files


@pytest.mark.parametrize(
    ("vectors", "features", "cause"),
    [
        (VECTORS + "+1 2:", FEATURES, "line 6 of vectors.dat"),
        (VECTORS + "+1 9:1", FEATURES, "word 9"),
        (VECTORS, FEATURES + "3 again", "line 6 of features.idx"),
    ],
)
def test_a_faulty_techtc_folder_is_refused(tmp_path, write, refusal, vectors, features, cause):
    write(vectors, "vectors.dat")
    write(features, "features.idx")
    assert cause in refusal(tmp_path)

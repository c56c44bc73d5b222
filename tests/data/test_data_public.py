"""The public files in the folder that CSSBENCH_DATA names, against independent readers."""

import csv
import os
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import loadmat

from cssbench.data import DATASETS, load, members


def public(name):
    if not os.environ.get("CSSBENCH_DATA"):
        pytest.skip("CSSBENCH_DATA does not name a folder of public data")
    path = Path(os.environ["CSSBENCH_DATA"]).expanduser() / name
    if not path.exists():
        pytest.skip(f"CSSBENCH_DATA has no {name}")
    return path


@pytest.mark.parametrize(
    "name", ["colon", "lung_small", "orl", "coil20", "basehock", "sonar", "breast-cancer", "wine-quality", "penguins"]
)
def test_a_plain_set_has_the_size_in_its_title(name):
    public(DATASETS[name].path)
    (member,) = members(name)
    m, n = re.search(r"(\d+) x (\d+)$", DATASETS[name].title).groups()
    assert load(member.path, **member.options).values.shape == (int(m), int(n))


@pytest.mark.parametrize(("name", "people", "snps"), [("hapmap3", 957, 14_389), ("hgdp-subset", 319, 7656)])
def test_genotypes_come_by_chromosome_without_gaps(name, people, snps):
    pytest.importorskip("bed_reader")
    public(DATASETS[name].path)
    found = members(name)
    assert len(found) == 22
    values = load(found[-1].path, **found[-1].options).values
    assert values.shape[0] == people
    assert 0 < values.shape[1] < snps / 10
    assert set(np.unique(values)) == {-1, 0, 1}


@pytest.mark.parametrize("name", ["colon", "lung_small", "ORL", "COIL20", "BASEHOCK"])
def test_scikit_feature(name):
    path = public(f"skfeature/{name}.mat")
    assert_array_equal(load(path).values, loadmat(path, mat_dtype=True)["X"])


def test_techtc100():
    public("techtc100")
    found = members("techtc100")
    assert len(found) == 49
    for member in found:
        stored, table = loadmat(member.path, spmatrix=False), load(member.path)
        assert (table.values != stored["X"]).nnz == 0
        assert "\n".join(table.names) == stored["words"][0]
    assert load(member.path, **member.options).names == tuple(w for w in table.names if len(w) >= 5)


@pytest.mark.parametrize(
    ("name", "delimiter", "columns"),
    [
        ("Sonar", ",", slice(None)),
        ("BreastCancer", ",", slice(None)),
        ("winequality-red", ";", slice(None)),
        ("penguins", ",", slice(2, 6)),
    ],
)
def test_csv(name, delimiter, columns):
    path = public(f"csv/{name}.csv")
    names, *rows = (row[columns] for row in csv.reader(path.read_text().splitlines(), delimiter=delimiter))
    table = load(path, missing="zero")
    assert table.names == tuple(names)
    assert_array_equal(table.values, [[0 if c in ("", "NA") else float(c) for c in row] for row in rows])


@pytest.mark.parametrize("name", ["494_bus", "Ragusa16", "ash219", "full_symmetric", "lp_e226"])
def test_matrix_market(name):
    path = public(f"mtx/{name}.mtx")
    banner, *lines = path.read_text().splitlines()
    size, *entries = (line.split() for line in lines if line.strip() and not line.startswith("%"))
    m, n = int(size[0]), int(size[1])
    if "array" in banner:  # the lower triangle, column by column
        places = [(i + 1, j + 1) for j in range(n) for i in range(j, m)]
        entries = [[*place, *entry] for place, entry in zip(places, entries, strict=True)]
    expected = np.zeros((m, n))
    for i, j, *value in entries:
        expected[int(i) - 1, int(j) - 1] = float(value[0]) if value else 1
    if "symmetric" in banner:
        expected += np.tril(expected, -1).T
    values = load(path).values
    assert_array_equal(values if "array" in banner else values.toarray(), expected)


def test_a_complex_matrix_is_refused(refusal):
    assert "complex" in refusal(public("mtx/young1c.mtx"))


def test_matlab_73():
    h5py = pytest.importorskip("h5py")
    path = public("mat73/testfile15.mat")
    with h5py.File(path) as file:
        assert_array_equal(load(path).values, file["x_10_10"][()].T)
    assert load(path, variable="x_1_10").values.shape == (1, 10)
    assert load(path, variable="x_10_1").values.shape == (10, 1)


def test_hapmap3():
    pytest.importorskip("bed_reader")
    path = public("hapmap3/hapmap3.bed")
    snps, people = (
        tuple(line.split()[1] for line in path.with_suffix(end).read_text().splitlines()) for end in (".bim", ".fam")
    )
    packed = np.fromfile(path, np.uint8, offset=3).reshape(len(snps), -1, 1)
    codes = (packed >> np.uint8([0, 2, 4, 6]) & 3).reshape(len(snps), -1)[:, : len(people)]
    table = load(path, coding="signed", missing="zero")
    assert (table.names, table.row_names) == (snps, people)
    assert_array_equal(table.values, np.int8([1, 0, 0, -1])[codes.T])


def test_hgdp():
    path = public("hgdp/hgdp.zip")
    with zipfile.ZipFile(path) as archive:
        name = next(name for name in archive.namelist() if Path(name).name == "HGDP_FinalReport_Forward.txt")
        people, *rows = (line.split() for line in archive.read(name).decode().splitlines())
    expected = []
    for _, *calls in rows:
        first = min(set("".join(calls)) - {"-"}, default="A")
        code = {call: 0 if call == "--" else call.count(first) - 1 for call in set(calls)}
        expected.append([code[call] for call in calls])
    table = load(path, missing="zero")
    assert (table.names, table.row_names) == (tuple(row[0] for row in rows), tuple(people))
    assert_array_equal(table.values.T, expected)

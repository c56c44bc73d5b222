"""Delimited text: dialects, layouts, and the files that must be refused."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from cssbench.data import load

A = np.array([[1.5, -2, 300], [0.25, 5, -6.125], [7, 8.5, 0]])
NAMES = ("größe", "b", "c")
BODY = "1.5,-2,300\n0.25,5,-6.125\n7,8.5,0\n"
CLEAN = "größe,b,c\n" + BODY
LONG = 300  # more rows than are sampled to find the layout

SAME = {
    "comma": CLEAN,
    "semicolon": CLEAN.replace(",", ";"),
    "tab": CLEAN.replace(",", "\t"),
    "bar": CLEAN.replace(",", "|"),
    "spaces": "  " + CLEAN.replace(",", "   ").replace("\n", " \n "),
    "aligned with tabs": CLEAN.replace(",", "\t").replace("7\t", "7\t\t"),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": 'größe,b,c\n"1,5",-2,300\n"0,25",5,"-6,125"\n7,"8,5",0\n',
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "title": "Measurements of May\n\n" + CLEAN,
    "padded title": "Measurements,,\n,,\n" + CLEAN,
    "title above spaces": "Measurements made in May\n" + CLEAN.replace(",", " "),
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "blank lines": "\n" + CLEAN.replace("\n", "\n\n"),
    "empty rows": CLEAN.replace("300\n", "300\n,,\n") + ",,\n",
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator on one row": CLEAN.replace("125\n", "125,\n"),
    "comments": '# a 5" disk\n' + CLEAN.replace("300\n", "300\n# one, two, three\n") + "#end\n",
    "minus signs": CLEAN.replace("-", "−"),
    "exponents": CLEAN.replace("300", "3.0D+02").replace("0.25", "+2.5E-1"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
}


@pytest.mark.parametrize("form", SAME)
def test_every_way_of_saving_gives_the_same_table(write, form):
    table = load(write(SAME[form], "table.csv.gz" if form == "gzip" else "table.csv"))
    assert_array_equal(table.values, A)
    assert (table.names, table.row_names) == (NAMES, None)


@pytest.mark.parametrize("text", [BODY, "Title\n" + BODY, "# x y z\n" + BODY, BODY.replace("\n", ",\n")])
def test_without_a_header(write, text):
    table = load(write(text))
    assert_array_equal(table.values, A)
    assert table.names is None


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("title", "skipped line 1 as a title"),
        ("comments", "skipped 3 comments, on line 1, 4, 7"),
        ("empty rows", "skipped 2 empty rows, on line 3, 6"),
        ("decimal commas", "commas as decimal marks"),
        ("aligned with tabs", "runs of tabs as one separator"),
        ("windows-1252", "Windows-1252"),
    ],
)
def test_decisions_are_noted(write, form, note):
    (found,) = load(write(SAME[form])).notes
    assert note in found


@pytest.mark.parametrize(
    ("text", "shape"), [("1,2,3\n", (1, 3)), ("1\n2\n3\n", (3, 1)), ("x\n1\n2\n", (2, 1)), ("5", (1, 1))]
)
def test_one_row_or_column(write, text, shape):
    assert load(write(text)).values.shape == shape


def test_numbers_are_rounded_correctly(write):
    rng = np.random.default_rng(0)
    B = rng.standard_normal((LONG, 4)) * 10.0 ** rng.integers(-150, 150, (LONG, 4))
    text = "".join(",".join(map(repr, row)) + "\n" for row in B.tolist())
    assert_array_equal(load(write(text)).values, B)


@pytest.mark.parametrize(
    ("text", "row_names"),
    [
        (pd.DataFrame([[1.5, 2], [3, 4]], columns=["a", "b"]).to_csv(), ("0", "1")),
        ("Unnamed: 0,a,b\n0,1.5,2\n1,3,4\n", ("0", "1")),
        ('"","a","b"\n"1",1.5,2\n"2",3,4\n', ("1", "2")),  # R's write.csv
        ('"a" "b"\n"1" 1.5 2\n"2" 3 4\n', ("1", "2")),  # R's write.table
        ("a\tb\nx\t1.5\t2\ny\t3\t4\n", ("x", "y")),
        (",a,b\n007,1.5,2\n008,3,4\n", ("007", "008")),
        ("country,a,b\nNA,1.5,2\nZA,3,4\n", ("NA", "ZA")),
        ('name,a,b\n"Lee, A.",1.5,2\n"two\nlines",3,4\n', ("Lee, A.", "two\nlines")),
    ],
)
def test_an_index_column_gives_the_row_names(write, text, row_names):
    table = load(write(text))
    assert_array_equal(table.values, [[1.5, 2], [3, 4]])
    assert (table.names, table.row_names) == (("a", "b"), row_names)
    assert "took the row names" in table.notes[0]


@pytest.mark.parametrize("rows", [4, LONG])
def test_text_columns_are_left_out_and_truth_values_kept(write, rows):
    lines = [f"{'xy'[i % 2]},{i},2024-05-{i % 28 + 1:02},{'NA' if i == 1 else i > 2}\n" for i in range(rows)]
    table = load(write("kind,a,day,flag\n" + "".join(lines)), missing="zero")
    assert_array_equal(table.values, [[i, i > 2] for i in range(rows)])
    assert table.row_names is None
    assert "left out 2 text columns: 'kind', 'day'" in table.notes


def test_a_numeric_id_stays_until_it_is_dropped(write):
    path = write("id,a,label\n1,0.5,0\n2,1.5,1\n")
    assert load(path).names == ("id", "a", "label")
    table = load(path, drop=["id", "label"])
    assert_array_equal(table.values, [[0.5], [1.5]])
    assert table.notes == ("dropped 2 columns: 'id', 'label'",)


def test_a_dropped_column_may_hold_anything(write):
    assert load(write("a,b\n1,2\n3,oops\n5,6\n"), drop=["b"]).names == ("a",)


def test_a_last_row_is_left_out_only_if_it_adds_up(write):
    table = load(write("n,a,b\nx,1,0\ny,3,0\nTotal,4,0\n"))
    assert table.row_names == ("x", "y")
    assert "totals" in table.notes[-1]
    assert load(write("n,a,b\nx,1,0\ny,3,0\nsum,9,0\n")).row_names == ("x", "y", "sum")


REFUSED = [
    ("a,b\n1,2\n3,oops\n5,6\n", "line 3, column 'b': 'oops' is not a number"),
    ("a,b\noops,2\n3,4\n5,6\n", "line 2, column 'a': 'oops'"),
    ("a,b\n" + "1,2\n" * LONG + "3,oops\n", "line 302, column 'b': 'oops'"),
    ("# note\n\na,b\n1,2\n\n3,#DIV/0!\n", "line 6, column 'b': '#DIV/0!'"),
    ("oops,2\n3,4\n5,6\n", "line 1 has 'oops' among numbers"),
    ("a,b\n5%,1\n" + "5,1\n" * LONG, "line 2, column 'a': '5%' is not in the unit"),
    ("a,b\n$5,1\n€5,1\n$6,2\n", "line 3, column 'a': '€5' is not in the unit"),
    ("a,b\n1.200 €,1\n5 €,1\n", "'1.200 €' is ambiguous"),
    ("a,b\n1.5,1\n<0.1,1\n2.5,2\n", "'<0.1' is not a number"),
    ("a,b\n15,1\n1O,1\n25,2\n", "'1O' is not a number"),
    ('a,b\n1.5,1\n"1,234",1\n', "'1,234' is ambiguous"),
    ("x\n1\n2\noops\n", "line 4, column 'x': 'oops'"),
    ("n,a,b\nx,refused,unknown\ny,1,2\nz,3,4\n", "'refused' is not a number"),
    ("n,a,b\nx,1,2\ny,3,4\nZimb", "ragged rows: line 4"),
    ("x,1\ny,2,3\nz,4,5\n", "ragged rows: line 1"),
    ("a,b\n1,2\n3,4\n\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n", "ragged rows"),
    ("##fileformat=VCFv4.2\n#CHROM\tPOS\tID\n1\t5\trs1\n", "VCF file; convert it with plink"),
    ("+1 1:0.5 3:2\n-1 2:7 3:1\n", "LIBSVM (svmlight) file; convert it"),
    (bytes(range(200, -1, -1)), "a binary file"),
    (b"%PDF-1.4\n%\xe2\xe3\n1 0 obj\n", "a binary file"),
    ("a,b\n1+2j,1\n2-1j,3\n", "line 2, column 'a': '1+2j' is complex"),
    ("[[1,2,3],\n[4,5,6]]\n", "line 1, column 0: '[[1'"),
    ("a,b\n1,2\n3\n5,6\n", "ragged rows: line 3"),
    ("a,b\n1,2\n3,4,5\n6,7\n", "ragged rows: line 3"),
    ("-2,47 8 -8\n-0,73 67 52\n-1,81 48\n", "'47 8 -8' is not a number"),
    ("a,b,c\n1,2\n3,4\n", "ragged rows: line 1"),
    ("a,b\n" + "1,2\n" * LONG + "3", "ragged rows: line 302"),
    ("a,b\n" + "1,2\n" * LONG + "3,4,5\n", "ragged rows: line 302"),
    ('n,a,b\nx,1,2\n"y,z",3\nw,5,6\n', "ragged rows: line 3"),
    ('a,b\n"1,234",2\n"2,345",3\n', "line 2, column 'a': '1,234' is ambiguous"),
    ("a\tb\n1,234\t2\n2,345\t3\n", "line 2, column 'a': '1,234' is ambiguous"),
    ("a;b\n1,234;2\n2,345;3\n", "line 2: '1,234' is ambiguous"),
    ("a;b\n" + "1;2\n" * LONG + "1.234;2\n", "line 302: '1.234' is ambiguous"),
    ("1,234\n2,345\n", "line 1: '1,234' is ambiguous"),
    ("x\n1,5\n2,25\n", "line 2: '1,5' is ambiguous"),
    ("1,5\n2,05\n", "line 1: '1,5' is ambiguous"),
    ("a;b\n1,5;2\n2,5;3\n3.5;4\n", "line 4, column 'a': '3.5' does not fit the decimal mark"),
    ("2020,2021\n2019,2021\n2018,2020\n", "pass --header or --no-header"),
    ('a,b\n1,2\n"3,4\n5,6\n', "line 3 opens a quote"),
    ("a,b\n" + "1,2\n" * LONG + "3,4\x005\n", "line 302"),
    ("\x00\x01\x02\x03\x00\x00", "binary data"),
    ("", "empty"),
    ("# only this\n", "only comments"),
    ("a,b\n", "no rows of numbers"),
    ("a,b\nx,y\n", "no column holds numbers"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_doubtful_text_is_refused_with_its_place(write, refusal, text, cause):
    assert cause in refusal(write(text))


@pytest.mark.parametrize("mark", ["NA", "?", "", "nan", "N/A", "inf"])
@pytest.mark.parametrize("row", ["{},4", "3,{}"])
def test_gaps_are_refused_with_the_option(write, refusal, mark, row):
    message = refusal(write(f"a,b\n1,2\n{row.format(mark)}\n5,6\n"))
    assert f"line 3, column '{'b' if row.startswith('3') else 'a'}'" in message
    assert "--missing" in message


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("a;b\n1,234;2\n", {"decimal": ","}, [[1.234, 2]]),
        ("a;b\n1,234;2\n", {"decimal": "."}, [[1234, 2]]),
        ("x\n1,234\n2,345\n", {"decimal": ","}, [[1.234], [2.345]]),
        ("1,234\n2,345\n", {"delimiter": ","}, [[1, 234], [2, 345]]),
        ("1,234\n2,345\n", {"delimiter": "tab", "decimal": "."}, [[1234], [2345]]),
        ("2020,2021\n1,2\n", {"header": True}, [[1, 2]]),
        ("2020,2021\n1,2\n", {"header": False}, [[2020, 2021], [1, 2]]),
        ("a:b\n1:2\n", {"delimiter": ":"}, [[1, 2]]),
    ],
)
def test_options_settle_a_doubt(write, text, options, values):
    assert_array_equal(load(write(text), **options).values, values)


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ('a,b\n"1,234.5",2\n"2,345",3\n', 2345),
        ("a;b\n1.234,5;2\n2.345;3\n", 2345),
        ("a;b\n" + "1;2\n" * LONG + "2,5;3\n", 2.5),
        ("a,b\n" + "1,2\n" * LONG + '"1,500.5",3\n', 1500.5),
        ("a\tb\n" + "1\t2\n" * LONG + "2,5\t3\n", 2.5),
        ("a\tb\n" + "1\t2\n" * LONG + "1.234,5\t3\n1.500\t3\n", 1500),
        ("a;b\n" + "1.000;2\n" * LONG + "1.234,5;3\n1.500;3\n", 1500),
        ('a,b\n7,0.5\n"2,345",3\n', 2345),
    ],
    ids=["point", "comma", "late", "late group", "late comma", "late both", "late doubt", "other column"],
)
def test_one_clear_number_settles_the_notation(write, text, last):
    assert load(write(text)).values[-1, 0] == last


def test_encodings(write, refusal):
    path = write("身長,b\n1,2\n".encode("shift-jis"))
    assert load(path, encoding="shift-jis").names == ("身長", "b")
    assert "not valid utf-8" in refusal(path, encoding="utf-8")
    assert "unknown encoding" in refusal(path, encoding="runic")


@pytest.mark.parametrize(("suffix", "module"), [("bz2", bz2), ("xz", lzma)])
def test_other_compressions(write, refusal, suffix, module):
    packed = module.compress(CLEAN.encode())
    assert_array_equal(load(write(packed, f"table.csv.{suffix}")).values, A)
    assert "truncated" in refusal(write(packed[:-12], f"cut.csv.{suffix}"))
    assert "unpacked first" in refusal(write(packed, f"a.npy.{suffix}"))


def test_a_wide_table(write):
    B = np.random.default_rng(0).integers(-50, 50, (3, 1200)) * 1.0
    B[:, ::2] /= 4
    assert_array_equal(load(write("".join(",".join(f"{x:g}" for x in row) + ",\n" for row in B))).values, B)


def test_a_huge_quoted_field(write):
    essay = "a, b " * 40_000 + "c"
    table = load(write(f'text,a\n"{essay}",1\n"short",2\n'))
    assert (table.values.tolist(), table.row_names) == ([[1], [2]], (essay, "short"))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return buffer.getvalue()


def test_zip_archives(write, refusal):
    members = {"t/table.csv": CLEAN, "__MACOSX/t/._table.csv": b"\x00\x05\x16\x07", "t/.DS_Store": b"\x00"}
    assert_array_equal(load(write(zipped(members), "one.zip")).values, A)
    assert "'a.csv', 'b.csv'" in refusal(write(zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "two.zip"))
    assert "truncated" in refusal(write(gzip.compress(CLEAN.encode())[:-12], "cut.csv.gz"))

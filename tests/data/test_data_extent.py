"""Tables as people publish them, in text files and in sheets: their extent, their columns, and advice that works."""

import csv
import io
import re
import shlex

import click
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from cssbench.cli.shared import file_options, given
from cssbench.data import load
from cssbench.errors import InputError

nan = np.nan


def typed(cell):
    return float(cell) if re.fullmatch(r"-?\d+(\.\d+)?", cell) else cell or None


@pytest.fixture(params=["csv", "xlsx"])
def table_file(request, write, tmp_path):
    """Write lines that " / " separates as they are, or as a spreadsheet would open them."""

    def table_file(text):
        text = text.replace(" / ", "\n") + "\n"
        if request.param == "csv":
            return write(text)
        pytest.importorskip("python_calamine")
        book = pytest.importorskip("openpyxl").Workbook()
        for row in csv.reader(io.StringIO(text)):
            book.active.append(list(map(typed, row)))
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return table_file


B = [[9.5, 0.2, 0.1], [3, 4.5, 7], [2, 1, 6.4]]
ROWS = "9.5,0.2,0.1 / 3,4.5,7 / 2,1,6.4"
NAMED = "A,9.5,0.2,0.1 / B,3,4.5,7 / C,2,1,6.4"
METADATA = " / ".join(f"setting {i},{i}" for i in range(12))

EXTENTS = [
    (f"country,2000,2005,2010 / {NAMED}", "2000 2005 2010", "as the header"),
    (f"country,2021,2020,2017 / {NAMED}", "2021 2020 2017", "as the header"),
    (f"2019,2020,2021 / {ROWS}", "2019 2020 2021", "as the header"),
    (f"Month,2019,2020 / {ROWS}", "Month 2019 2020", "as the header"),
    (f"4000,3998,3996 / {ROWS}", "4000 3998 3996", "as the header"),
    (f"sample,400.5,401,401.5 / {NAMED}", "400.5 401 401.5", "as the header"),
    (f"2.5%,50%,97.5% / {ROWS}", "2.5% 50% 97.5%", ""),
    (f"Data Source,WDI /  / Updated,2024 /  / Country,1960,1961,1962 / {NAMED}", "1960 1961 1962", "preamble"),
    (f"Station,Oslo / Latitude,59.9 / a,b,c / {ROWS}", "a b c", "preamble"),
    (f"{METADATA} / a,b,c / {ROWS}", "a b c", "preamble"),
    (f"Survey,,May / a,b,c / {ROWS}", "a b c", "title"),
    (f"Survey,,,2024 / n,a,b,c / {NAMED}", "a b c", "title"),
    (f"Yields of wheat, by field, in May / a,b,c / {ROWS}", "a b c", "title"),
    (f"Survey,Results,2024 / a,b,c / {ROWS}", "a b c", "title"),
    (f",Before,,After / n,a,b,c / {NAMED}", "a b c", "title"),
    (f"a,b,c / s,m/s,°C / {ROWS}", "a b c", "units"),
    (f"air speed,b,c / [kn],-, / {ROWS}", "air_speed b c", "units"),
    (f"n,a,b,c / ,-,-,- / {NAMED}", "a b c", "units"),
    (f"n,a,b,c / ,kg,kg,kg / {NAMED}", "a b c", "units"),
    (
        f"id,Q1,Q2,Q3 / Response ID,How old?,How far?,How long? / {{id}},{{1}},{{2}},{{3}} / {NAMED}",
        "Q1 Q2 Q3",
        "units",
    ),
    (f"# Constructed from biom file / #OTU ID,a,b,c / {NAMED}", "a b c", "row names"),
    (f"# of rooms,b,c / {ROWS}", "#_of_rooms b c", ""),
    ("song,a,b,c / #9 Tune,9.5,0.2,0.1 / B,3,4.5,7 / #1,2,1,6.4", "a b c", "row names"),
    ("song,a,b,c / #1,9.5,0.2,0.1 / #2,3,4.5,7 / #3,2,1,6.4", "a b c", "row names"),
    (f"n,a,b,c / {NAMED} / Average,4.83,1.9,4.5", "a b c", "'Average'"),
    (f"n,a,b,c / {NAMED} / Total,14.5,5.7,13.5 / Mean,4.8,1.9,4.5 / Max,9.5,4.5,7", "a b c", "last 3 rows"),
    (f"id,b,c / {ROWS} / Total,5.7,13.5", "id b c", "'Total'"),
    (f"a,b,c / {ROWS} / Source: own survey", "a b c", "footnote"),
    (f"n,a,b,c / {NAMED} / Source: own survey,,,", "a b c", "footnote"),
    (f"n,a,b,c / {NAMED} / Source: Smith, 2019", "a b c", "footnote"),
    (f"n,a,b,c / {NAMED} / ,,, / Provisional,,, / See page 4,,,", "a b c", "footnote"),
    (f"n,a,b,c / {NAMED} / Total,14.5,5.7,13.5 / * without islands", "a b c", "footnote"),
    ("a,void,b,c / 9.5,,0.2,0.1 / 3,,4.5,7 / 2,,1,6.4", "a b c", "1 empty column: 'void'"),
]


@pytest.mark.parametrize(("text", "names", "note"), EXTENTS)
def test_the_table_is_found(table_file, text, names, note):
    table = load(table_file(text))
    assert_array_equal(table.values, B)
    assert [name.replace(" ", "_") for name in table.names] == names.split()
    assert note in " ".join(table.notes)


@pytest.mark.parametrize(
    ("text", "values", "note"),
    [
        ("Ann,1950,2010 / Bob,1931,1999 / Cy,1960,2020", [[1950, 2010], [1931, 1999], [1960, 2020]], "pass --header"),
        ("30,20,10 / 4,5,6 / 9,7,8", [[30, 20, 10], [4, 5, 6], [9, 7, 8]], "pass --header"),
        ("n,a,b / Poor,1,8 / Good,3,2 / Average,7,1", [[1, 8], [3, 2], [7, 1]], "--skip-rows 4"),
        ("n,a,b / Ann,1,8 / Bob,3,2 / Max,3,8", [[1, 8], [3, 2], [3, 8]], ""),
        ("n,a,b / Aruba,, / Chad,3,2 / Peru,1,4 / South Sudan,,", [[0, 0], [3, 2], [1, 4], [0, 0]], "--skip-rows 5"),
        ("n,2000,2001,2002 / Aruba,,, / Chad,,,2.5 / Peru,1,4,3", [[0, 0, 0], [0, 0, 2.5], [1, 4, 3]], ""),
    ],
)
def test_rows_of_data_are_not_taken_for_dressing(table_file, text, values, note):
    table = load(table_file(text), missing="zero")
    assert_array_equal(table.values, values)
    assert note in " ".join(table.notes)


@pytest.mark.parametrize(
    ("cells", "values", "note"),
    [
        (["5%", "12.5 %", "-0.7%", "0"], [0.05, 0.125, -0.007, 0], "percentages"),
        (["$35", '"$1,200"', "-$2", "($4)"], [35, 1200, -2, -4], "currency"),
        (['"$1,200"', '"$3,400"', "7", "8"], [1200, 3400, 7, 8], "thousands"),
        (['"3,5 €"', '"1.200,5 €"', "7 €", "8 €"], [3.5, 1200.5, 7, 8], "currency"),
        (["1 200", "35", "2 000 000", "1 000"], [1200, 35, 2e6, 1000], "thousands"),
        (["..", "#NULL!", "**", "1"], [0, 0, 0, 1], "filled 3"),
        (["–", r"\N", ":", "1"], [0, 0, 0, 1], "filled 3"),
        (["17599", "B/7 211", "113803", "3450"], None, "text column"),
        (["18 - 29", "> 60", "> 60", "30 - 44"], None, "text column"),
        (["1", "2", "3-5", "6+"], None, "text column"),
        (['"$0 - $24,999"', "$150000+", "$150000+", "$150000+"], None, "text column"),
    ],
)
def test_a_column_is_judged_by_all_its_cells(table_file, cells, values, note):
    table = load(table_file("i,x / " + " / ".join(f"{i},{cell}" for i, cell in enumerate(cells))), missing="zero")
    assert table.values.T.tolist() == [[0, 1, 2, 3], *([values] if values else [])]
    assert note in " ".join(table.notes)


@pytest.mark.parametrize(
    ("text", "values", "names"),
    [
        (
            "unit,geo\\TIME_PERIOD\t2019 \t2020 \nPC,AT\t1.5 \t: c\nPC,BE\t2 e\t4.5 p\n",
            [[1.5, 0], [2, 4.5]],
            "2019 2020",
        ),
        ("#YY MM WSPD\n#yr mo m/s\n2020 1 5.5\n2020 2 6\n", [[2020, 1, 5.5], [2020, 2, 6]], "#YY MM WSPD"),
        ("#OTU ID\t101\t102\nx\t5\t0\ny\t7\t3\n", [[5, 0], [7, 3]], "101 102"),
        (
            "Ocean\nUnits: Celsius\nMissing: -999\nYear,Value\n1880,-0.1\n1881,2\n",
            [[1880, -0.1], [1881, 2]],
            "Year Value",
        ),
        ("Instrument,X\nScans,16\nnm,A\n400,0.5\n401,0.25\n", [[400, 0.5], [401, 0.25]], "nm A"),
        ("price\n$1,200\n$35\n$3,400\n", [[1200], [35], [3400]], "price"),
        ("# of rooms,price\n3,100\n4,120\n", [[3, 100], [4, 120]], "#_of_rooms price"),
        ("day,t,r\nyyyy-mm-dd,Reaumur,lines\n2020-01-01,20.5,1\n2020-01-02,21,2\n", [[20.5, 1], [21, 2]], "t r"),
        ("site,depth\n,fathom\nA,1\nB,2\n", [[1], [2]], "depth"),
        ("a b\n1 200\n3 400\n", [[1, 200], [3, 400]], "a b"),
        ("a;b\n1 200;5%\n3 400;2,5%\n", [[1200, 0.05], [3400, 0.025]], "a b"),
        ("a,b\n" + "1,2\n" * 300 + "Source: own survey\n", [[1, 2]] * 300, "a b"),
        ("a,b\n" + "1,2\n" * 300 + "Total,600\n", [[1, 2]] * 300, "a b"),
        ("n,b\n" + "x,2\n" * 300 + "#9 Tune,3\n#no comment\n", [[2]] * 300 + [[3]], "b"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_text_files_of_several_fields(write, text, values, names):
    table = load(write(text), missing="zero")
    assert (table.values.tolist(), [name.replace(" ", "_") for name in table.names]) == (values, names.split())


@pytest.mark.parametrize("text", ["# of rooms,b\n1,2\n3,4\n", "# a b\n1 2\n3 4\n"])
def test_a_header_that_is_asked_for_may_be_in_a_comment(write, text):
    assert load(write(text), header=True).values.tolist() == [[1, 2], [3, 4]]


def follow(path, flags):
    """The matrix that these flags of the command line give."""
    command = click.command()(file_options(lambda **options: load(path, **given(options))))
    return command.main(shlex.split(flags), standalone_mode=False).values.tolist()


STRAYS = "a,b b,c / 1,2,3 / 4,oops,5 / 6,7,n.d. / 8,9,1"
ADVICE = [
    (STRAYS, "--drop 'b b' --drop c", [[1], [4], [6], [8]]),
    (STRAYS, "--missing-value oops --missing-value n.d. --missing mean", [[1, 2, 3], [4, 6, 5], [6, 7, 3], [8, 9, 1]]),
    (STRAYS, "--skip-rows 3-4", [[1, 2, 3], [8, 9, 1]]),
    ("a,a / 1,2 / 3,oops / 4,5", "--drop 1", [[1], [3], [4]]),
    ("n,a / Lat,5 / name,value / x,1 / y,2", "--skip-rows 1-2", [[1], [2]]),
    ("oops,2 / 3,4 / 5,6", "--header", [[3, 4], [5, 6]]),
    ("oops,2 / 3,4 / 5,6", "--skip-rows 1", [[3, 4], [5, 6]]),
    ("a,b / 1,2 / 3,.. / 5,6", "--missing mean", [[1, 2], [3, 4], [5, 6]]),
    ('a,b / "1,234",2 / "2,345",3', "--decimal .", [[1234, 2], [2345, 3]]),
    ('a,b / "1,234",2 / "2,345",3', "--decimal ,", [[1.234, 2], [2.345, 3]]),
    ("2020,2021 / 2019,2021", "--no-header", [[2020, 2021], [2019, 2021]]),
]


@pytest.mark.parametrize(("text", "flags", "values"), ADVICE)
def test_advice_works(table_file, refusal, text, flags, values):
    path = table_file(text)
    assert flags in refusal(path)
    assert follow(path, flags) == values


@pytest.mark.parametrize(
    ("text", "flags", "values"),
    [
        ("a,b\n1,2\n3\n5,6\n", "--skip-rows 3", [[1, 2], [5, 6]]),
        ("x\n1 200\n3 400\n", "--delimiter tab", [[1200], [3400]]),
        ("x\n1,200\n3,400\n", "--delimiter tab --decimal .", [[1200], [3400]]),
        ("x\n1,5\n3,25\n", "--decimal ,", [[1.5], [3.25]]),
    ],
)
def test_advice_on_separators_works(write, refusal, text, flags, values):
    assert flags in refusal(write(text))
    assert follow(write(text), flags) == values


def test_every_faulty_column_is_named(table_file, refusal):
    names = [f"c{j}" for j in range(12)]
    message = refusal(
        table_file(" / ".join([",".join(names), *["1," * 11 + "1"] * 3, "1" + ",x" * 11, "1," * 11 + "1"]))
    )
    assert all(f"'{name}'" in message for name in names[1:])


def dressed(rng, A):
    """The rows of a random table around A, and the cause for which it must be refused, if any."""

    def maybe(chance=0.3):
        return rng.random() < chance

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    m, n = A.shape
    styles = [pick("{:g}", "{:g}", "{:g}", "${:,.2f}", "{:,.2f}", "%", " ") for _ in range(n)]
    gap = pick("", "NA", "..", "#NULL!", "–", r"\N", "**")

    def show(value, style):
        if np.isnan(value):
            return gap
        special = {"%": f"{100 * value:.0f}%", " ": f"{value:,.2f}".replace(",", " "), "{:g}": f"{value:.2f}"}
        return special.get(style) or style.format(value)

    rows = [list(map(show, row, styles)) for row in A]
    cause = None
    if maybe(0.15):
        rows[rng.integers(1, m - 1)][rng.integers(n)], cause = "oops", "'oops' is not a number"
    is_labelled = maybe(0.6)
    if is_labelled and maybe():
        label, statistic = pick(("Total", np.nansum), ("Average", np.nanmean))
        rows.append([label, *map(show, statistic(A, axis=0), styles)])
    header = pick([f"x{j}" for j in range(n)], [f"size {j}" for j in range(n)], [str(1990 + 5 * j) for j in range(n)])
    units = [pick("kg", "m/s", "(cm)", "%") for _ in range(n)]
    is_worded = not header[0].isdecimal()
    if is_labelled:
        header, units = [pick("name", "#OTU ID", ""), *header], ["", *units]
        rows[:m] = [[pick("site ", "Le Mans, ", "#") + str(i), *row] for i, row in enumerate(rows[:m])]
    for name, cells in (("void", [""]), ("ticket", ["B/7 211", "17599"]), ("age", ["18 - 29", "> 60"])):
        if maybe(0.2):
            j = rng.integers(1, len(header) + 1)
            for i, row in enumerate(rows):
                row.insert(j, cells[i % len(cells)] if i < m else "")
            header.insert(j, name)
            units.insert(j, "")
    above = [["Annual report"]] * maybe() + [["Station", "Oslo"], ["Height", "94"]] * maybe() + [[]] * maybe()
    below = [[]] * maybe() + [[pick("Source: own survey", "Note: rounded, see page 4", "* provisional")]] * maybe()
    return [*above, header, *[units] * (is_worded and maybe()), *rows, *below], cause


@pytest.mark.parametrize("seed", range(3))
def test_random_dressings_never_give_other_numbers(table_file, seed):
    rng, refused = np.random.default_rng(seed), 0
    for _ in range(40):
        A = np.round(rng.standard_normal((rng.choice([4, 9, 230], p=[0.5, 0.45, 0.05]), rng.integers(3, 6))), 4)
        A = np.round(A * rng.choice([10, 5000], A.shape[1]), 2)
        A[rng.integers(len(A)), rng.integers(A.shape[1])] = rng.choice([nan, 1.5])
        rows, cause = dressed(rng, A)
        width = max(map(len, rows)) * rng.integers(2)
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
        try:
            table = load(table_file(text.getvalue()), missing="zero")
        except InputError as error:
            assert (cause or "--") in str(error), text.getvalue()
            refused += cause is None
        else:
            assert cause is None, text.getvalue()
            assert_array_equal(table.values, np.nan_to_num(A), err_msg=text.getvalue())
    assert refused <= 2

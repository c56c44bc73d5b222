"""cssbench select and cssbench compare."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from cssbench.cli import main

NAMES = ["age", "<script>", "=sum", "dose", "$x_1$", "mass"]
A = np.random.default_rng(0).standard_normal((9, 6)).round(3) * [1, 2, 3, 4, 5, 6]


@pytest.fixture
def select(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(A, columns=NAMES, index=[f"row{i}" for i in range(9)]).to_csv("data.csv")

    def run(*arguments, code=0):
        result = CliRunner().invoke(main, ["select", "data.csv", *arguments], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run


def residual(A, J):
    return A - A[:, J] @ np.linalg.lstsq(A[:, J], A)[0]


def test_json_agrees_with_a_dense_svd(select):
    found = json.loads(select("-k", "2", "--json").stdout)
    E, sigma = residual(A, found["indices"]), np.linalg.svd(A, compute_uv=False)
    assert found["names"] == [NAMES[j] for j in found["indices"]]
    assert found["frobenius_ratio"] == pytest.approx(np.linalg.norm(E) / np.linalg.norm(sigma[2:]))
    assert found["spectral_ratio"] == pytest.approx(np.linalg.norm(E, 2) / sigma[2])
    assert found["captured"] == pytest.approx(1 - np.sum(E**2) / np.sum(A**2))
    assert "chose optimal" in found["note"]


def test_text_names_the_columns_and_the_share(select):
    text = select("-k", "6", "--method", "greedy").stdout
    assert all(name in text for name in NAMES) and "100.00%" in text


def test_rows_and_the_reduced_file(select):
    found = json.loads(select("-k", "3", "--rows", "--keep", "row4", "--json", "-o", "rows.csv").stdout)
    assert found["names"] == [f"row{i}" for i in found["indices"]] and found["indices"][0] == 4
    assert pd.read_csv("rows.csv", index_col=0).to_numpy() == pytest.approx(A[found["indices"]])


def test_a_target_error_takes_no_more_columns_than_it_needs(select):
    found = json.loads(select("--target-error", "0.4", "--json").stdout)
    fewer = json.loads(select("-k", str(found["k"] - 1), "--json").stdout)
    assert np.linalg.norm(residual(A, found["indices"])) <= 0.4 * np.linalg.norm(A)
    assert fewer["relative_error"] > 0.4


def test_options_reach_the_method_and_the_reader(select):
    result = select("-k", "2", "--method", "two-stage", "-c", "5", "--set", "second=QRXP", "--drop", "mass", "--json")
    assert "mass" in result.stderr and "mass" not in json.loads(result.stdout)["names"]


def test_the_plot_is_drawn_and_nothing_is_overwritten(select, tmp_path):
    select("-k", "3", "--plot", "error.png")
    before = (tmp_path / "data.csv").read_bytes()
    assert (tmp_path / "error.png").read_bytes().startswith(b"\x89PNG")
    assert "exists" in select("-k", "3", "-o", "data.csv", code=2).stderr
    assert (tmp_path / "data.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-k 0", "at least 1"),
        ("-k 7", "exceeds the 6 columns"),
        ("-k 2.5", "whole number"),
        ("-k 1 --target-error 0.5", "either -k or --target-error"),
        ("-k 2 --method gredy", "did you mean 'greedy'"),
        ("-k 2 --method greedy -c 4", "unknown option 'c'"),
        ("-k 2 --method Opt --set gamma=0.5", "greater than or equal to 1"),
        ("-k 2 --set rng=1", "unknown option 'rng'"),
        ("-k 2 --keep mas", "did you mean 'mass'"),
        ("-k 1 --keep age --keep mass", "more than k = 1"),
        ("-k 2 --plot error.txt", ".png"),
        ("-k 2 -o part.docx", ".csv"),
        ("--target-error 5", "from 0 to below 1"),
    ],
)
def test_bad_input_gets_one_line(select, arguments, cause):
    result = select(*arguments.split(), code=2)
    errors = [line for line in result.stderr.splitlines() if not line.startswith("Note:")]
    assert len(errors) == 1 and cause in errors[0] and not result.stdout


def test_a_low_rank_is_warned_of(cli, write):
    write("ones.csv", "1,1,1\n1,1,1\n1,1,1\n")
    done = cli("select", "ones.csv", "-k", "2", "--json")
    assert "rank 1" in done.stderr and json.loads(done.stdout)["frobenius_ratio"] == 1


def test_compare_ranks_and_plots(select, cli, tmp_path):
    ranking = json.loads(cli("compare", "data.csv", "-k", "2", "3", "--trials", "1", "--json").stdout)
    assert {row["k"] for row in ranking} == {2, 3} and len(ranking) >= 30
    ratios = [row["frobenius_ratio"] for row in ranking if row["k"] == 2]
    best = min(np.linalg.norm(residual(A, [i, j])) for i in range(6) for j in range(i))
    assert np.all(np.diff(ratios) > -1e-9)
    assert ratios[0] == pytest.approx(best / np.linalg.norm(np.linalg.svd(A, compute_uv=False)[2:]))
    assert (tmp_path / "results/compare-data.csv/figures/error-time.png").exists()


def test_the_sample_size_may_be_set_either_way(select):
    first, second = (
        select("-k", "1", "--method", "uniform", *c, "--json").stdout for c in (["-c", "30"], ["--set", "c=30"])
    )
    assert first == second and len(json.loads(first)["indices"]) > 1

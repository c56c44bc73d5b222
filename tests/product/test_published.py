"""The regression of published numbers: each paper's quick profile, from scratch."""

import json
import os
from collections import Counter

import pytest

pytestmark = pytest.mark.slow


def verdicts(cli, *prefixes, code=0):
    points = json.loads(cli("check", "--json", code=code).stdout)
    assert all({"paper", "id", "verdict", "published", "measured", "tolerance"} <= point.keys() for point in points)
    return Counter(point["verdict"] for point in points if point["id"].startswith(prefixes))


def reproduce(cli, paper):
    cli("run", paper)
    assert ".png" in cli("plot", "--verbose", "--format", "png").stdout


def test_yang14_passes_and_fails_when_sql_is_uniform(cli):
    reproduce(cli, "yang14")
    assert verdicts(cli, "figure2/GA", "figure2/T3")["reproduced"] >= 0.9 * 264
    cli("run", "yang14", "--set", "sampling.methods=[L, U, {method: U, label: sqL}]")
    assert verdicts(cli, "figure2/T3/10/sqL", code=1)["differs"] > 0


def test_boutsidis09(cli):
    reproduce(cli, "boutsidis09")
    assert verdicts(cli, "table5-small", "table6-small")["reproduced"] >= 20


def test_paul15(cli):
    reproduce(cli, "paul15")
    assert verdicts(cli, "theorem1") == {"reproduced": 10}
    if os.environ.get("CSSBENCH_DATA"):
        assert verdicts(cli, "Nopt-beats-LVG/techtc100", "Nopt-beats-LVG/hapmap3") == {"reproduced": 2}


def test_luan19(cli):
    reproduce(cli, "luan19")
    assert verdicts(cli, "rank/") == {"reproduced": 6}
    assert min(verdicts(cli, column)["reproduced"] for column in ("error/", "leverage/")) >= 17


def test_wang14(cli):
    reproduce(cli, "wang14")
    assert set(verdicts(cli, "lemma1", "theorem31-residual", "theorem31-co", "theorem32")) == {"reproduced"}

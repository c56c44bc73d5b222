"""Results stored by a release open, whole."""

import json

import pytest

from promises.releases import RELEASES, cssbench, files_of, recorded, rows, tables_of, thaw

STORES = [(release, path.stem) for release in RELEASES for path in sorted(release.glob("stores/*.json"))]

#: What a point says of the stored numbers. Its wording and its error bar may improve.
FINDINGS = ["paper", "id", "source", "kind", "verdict", "published", "measured", "trials", "fails"]


def same_points(then, now):
    for old, new in zip(then, now, strict=True):
        assert old.keys() <= new.keys()
        assert {key: new[key] for key in FINDINGS} == pytest.approx({key: old[key] for key in FINDINGS})


@pytest.mark.parametrize(("release", "name"), STORES, ids=[f"{release.name}-{name}" for release, name in STORES])
def test_a_store_exports_plots_checks_and_reports(release, name, tmp_path):
    run, then = thaw(release, name, tmp_path).parent, recorded(release, f"stores/{name}.json")

    trials, exported = recorded(release, f"stores/{name}.csv.gz"), cssbench(tmp_path, "export", name)
    assert [{column: row[column] for column in row if column in trials[0]} for row in rows(exported.stdout)] == trials
    assert ("no luck" in exported.stderr) == (name == "failed")

    cssbench(tmp_path, "plot", name, "--format", "svg")
    assert set(then["files"]) <= set(files_of(run))
    assert set(then["summary"]) <= recorded(run, "summary.csv")[0].keys()
    for table, numbers in then.get("tables", {}).items():
        assert tables_of(run)[table] == pytest.approx(numbers, rel=2e-3), table
    for old, new in zip(then["provenance"], recorded(run, "provenance.json"), strict=True):
        assert old.items() <= new.items()

    points = json.loads(cssbench(tmp_path, "check", name, "--json", code=int(name == "failed")).stdout)
    if "points" not in then:  # a bundled paper, whose claims are those of today
        assert any(point["measured"] is not None for point in points)
    elif then["points"]:
        same_points(then["points"], points)
        same_points(then["points"], recorded(run, "verdicts.json"))

    cssbench(tmp_path, "report")
    page = (tmp_path / "results" / "report.html").read_text("utf-8")
    assert name in page
    assert page.count("<img") + page.count("<svg") >= sum(file.startswith("figures/") for file in then["files"])

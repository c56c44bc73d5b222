"""A study written for a release still runs, and keeps its numbers."""

import pytest

from promises.releases import RELEASES, copy_studies, cssbench, files_of, recorded, rows

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)

#: These may choose other columns, if those are hardly worse.
SEARCHES = {"auto", "swap", "optimal"}
HARDLY_WORSE = 1.02


def is_corrected(release, row):
    """In 0.1.0 the dual set of ``adaptive`` forgot the earlier rounds' columns, against footnote 3 of its paper."""
    return release.name == "0.1.0" and row["method"] in ("adaptive", "ADP-Nopt") and not row["base"]


def changes(then, now):
    """A line for each recorded cell of an export that has moved by more than rounding."""
    assert [column for column in now[0] if column in then[0]] == list(then[0])
    for old, new in zip(then, now, strict=True):
        columns = [column for column in old if column != "seconds"]
        axes = columns[: columns.index("trial") + 1]
        for column in (column for column in columns if old[column] != new[column]):
            if column in axes or "" in (old[column], new[column]):
                holds = False
            elif old["method"] in SEARCHES:
                holds = float(new[column]) <= HARDLY_WORSE * float(old[column])
            else:
                holds = float(new[column]) == pytest.approx(float(old[column]), rel=1e-7, abs=1e-10)
            if not holds:
                where = " ".join(f"{axis}={old[axis]}" for axis in axes if old[axis])
                yield f"{where}: {column} was {old[column]!r}, and is {new[column]!r}"


def test_a_seeded_study_keeps_its_numbers(release, tmp_path):
    copy_studies(release, tmp_path)
    cssbench(tmp_path, "run", "seeded.yaml", "-j", "1")
    then, now = recorded(release, "seeded.csv.gz"), rows(cssbench(tmp_path, "export", "seeded").stdout)
    lines = list(changes(*([row for row in side if not is_corrected(release, row)] for side in (then, now))))
    assert not lines, "\n".join(lines[:20])

    if corrected := [row for row in then if is_corrected(release, row)]:  # an option still gives their numbers
        as_released = "rounds.methods=[{method: [adaptive, ADP-Nopt], avoid: this-round}]"
        cssbench(tmp_path, "run", "seeded.yaml", "-j", "1", "--set", as_released)
        now = rows(cssbench(tmp_path, "export", "seeded").stdout)
        now = [{**dict.fromkeys(then[0], ""), **row} for row in now if row["avoid"]]
        assert list(changes(corrected, now)) == []


def test_a_study_with_every_key_gives_what_it_gave(release, tmp_path):
    copy_studies(release, tmp_path)
    cssbench(tmp_path, "run", "own.yaml", "-j", "1")
    exported = rows(cssbench(tmp_path, "export", "own").stdout)
    assert list(changes(recorded(release, "stores/own.csv.gz"), exported)) == []

    cssbench(tmp_path, "plot", "own", "--format", "svg")
    then, run = recorded(release, "stores/own.json"), tmp_path / "results" / "own"
    assert set(then["files"]) <= set(files_of(run))
    (provenance,) = recorded(run, "provenance.json")
    assert then["provenance"][0].keys() <= provenance.keys()
    points = recorded(run, "verdicts.json")
    assert [(p["id"], p["verdict"]) for p in points] == [(p["id"], p["verdict"]) for p in then["points"]]

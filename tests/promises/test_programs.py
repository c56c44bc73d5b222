"""A program written against a release keeps working."""

import json

import pytest
from manual import run_examples

from promises.interface import broken, interface, signature
from promises.releases import RELEASES, SELECT, copy_studies, cssbench, recorded

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def test_the_first_release_is_held():
    assert "0.1.0" in [release.name for release in RELEASES]


@each_release
def test_every_name_argument_and_flag_is_still_there(release):
    lines = list(broken(recorded(release, "interface.json"), interface()))
    assert not lines, "\n".join(lines)


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda A, k=1, *, c=None, more=0: 0, False),
        (lambda A=None, k=1, c=None: 0, False),
        (lambda A, rank=1, *, c=None: 0, True),
        (lambda A, c=None, k=1: 0, True),
        (lambda A, *, k=1, c=None: 0, True),
        (lambda A, k=2, *, c=None: 0, True),
        (lambda A, k=1, *, c=None, more: 0, True),
        (lambda A, k=1: 0, True),
    ],
    ids=["added", "loosened", "renamed", "reordered", "keyword only", "other default", "newly required", "removed"],
)
def test_only_additions_pass(later, breaks):
    then, now = (
        {"f": dict(zip(["offers", "needs"], signature(function), strict=True))}
        for function in (lambda A, k=1, *, c=None: 0, later)
    )
    assert any(broken(then, now)) == breaks


@each_release
def test_select_prints_the_same_json(release, tmp_path):
    copy_studies(release, tmp_path)
    now = json.loads(cssbench(tmp_path, *SELECT).stdout)
    then = recorded(release, "select.json")
    assert then.keys() <= now.keys()
    for key in then.keys() - {"note"}:
        assert now[key] == pytest.approx(then[key]), key


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for release in RELEASES for page in sorted(release.glob("manual/*.md"))],
    ids=lambda page: f"{page.parents[1].name}-{page.stem}",
)
def test_the_examples_of_its_manual_run(page, tmp_path):
    run_examples(page, tmp_path)

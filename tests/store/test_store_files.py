"""Results that someone else made, and file systems that differ from ours."""

import errno
import fcntl
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from cssbench import store

OUT = ("--out", "project/results")
RUN = ("run", "project/s.yaml", "-j", 1, *OUT)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def plant(link, target):
    link.parent.mkdir(exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(target)


@pytest.mark.parametrize("exists", [True, False])
def test_a_link_in_place_of_a_written_file_is_not_followed(app, project, write, exists):
    victim, run = write("home/notes.json", "private 1\n"), project / "results/s"
    files = ["summary.csv", "provenance.json", "verdicts.json", ".written", "figures/errors.png", "tables/means.md"]
    for path in [*(run / name for name in files), run.with_name("report.html")]:
        for link in (path, path.with_name(f".{path.name}.part")):
            plant(link, victim if exists else victim.with_name("new"))
    app("plot", *OUT)
    app("report", *OUT)
    assert contents(victim.parent) == {"notes.json": b"private 1\n"}
    assert not any((run / name).is_symlink() for name in files)
    assert "private" not in (run / ".written").read_text()


@pytest.mark.parametrize("name", ["figures", "tables"])
def test_a_linked_folder_of_views_is_refused(refused, project, write, name):
    victim = write("home/means.md", "private")
    write("project/results/s/.written", f"{name}/means.md old\n")
    plant(project / "results/s" / name, victim.parent)
    assert f"{name} is a link" in refused("plot", *OUT)
    assert contents(victim.parent) == {"means.md": b"private"}


@pytest.mark.parametrize("name", [".lock", "results.sqlite", "results.sqlite-journal", ".draft", ".draft-journal", ""])
def test_a_run_writes_through_no_link(app, project, write, name):
    home, link = write("home/.draft-of-a-letter", "private").with_name("notes"), project / "results/s" / name
    home.write_text("private")
    before = contents(home.parent)
    shutil.rmtree(project / "results/s")
    plant(link, home.with_name("new") if name else home.parent)
    done = app(*RUN, code=0 if name.startswith(".draft") else 2)
    assert ("is a link" in done.stderr) == bool(done.exit_code)
    assert contents(home.parent) == before


def test_a_run_may_live_on_another_disk(app, project, tmp_path):
    shutil.rmtree(project / "results/s")
    (tmp_path / "scratch").mkdir()
    plant(project / "results/s", tmp_path / "scratch")
    app(*RUN)
    app(*RUN)
    assert "Warning" not in app("plot", *OUT).stderr
    assert (tmp_path / "scratch/verdicts.json").exists()


@pytest.mark.parametrize(("flag", "name", "code"), [("--output", "out.csv", 2), ("--plot", "out.png", 0)])
def test_select_writes_through_no_link(app, write, tmp_path, flag, name, code):
    plant(tmp_path / name, tmp_path / "new")
    app("select", write("a.csv", "a,b\n1,0\n0,5\n"), "-k", 1, flag, name, code=code)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("command", ["plot", "check", "export"])
def test_reading_results_runs_no_plugin(app, project, write, tmp_path, command):
    write("project/theirs.py", "open('ran', 'w').close()")
    config = project / "s.yaml"
    config.write_text(config.read_text().replace("errors:", "renamed:") + "plugins: [theirs.py]\n")
    app(command, config, *OUT)
    app("report", *OUT)
    assert not (tmp_path / "ran").exists()
    assert (project / "results/s/figures/renamed.png").exists() == (command == "plot")
    app(*RUN, "--dry-run")
    assert (tmp_path / "ran").exists()


@pytest.mark.parametrize(("right", "wrong"), [("x: k", "x: kk"), ("y: frobenius_ratio}\n", "y: frobenius_rato}\n")])
def test_a_mistake_in_an_edited_figure_is_still_refused(refused, project, right, wrong):
    config = project / "s.yaml"
    config.write_text(config.read_text().replace(right, wrong))
    assert "line 5: unknown" in refused("plot", config, *OUT)


def test_a_figure_of_an_experiment_that_has_not_run_waits(app, project):
    config, later = project / "s.yaml", "  f: {matrices: [ga], methods: [uniform], grid: {k: 2, c: 4}}\n"
    config.write_text(config.read_text().replace("figures:\n", later + "figures:\n  later: {experiment: f, x: c}\n"))
    assert "brings them up to date" in app("plot", config, *OUT).stderr


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS])
@pytest.mark.parametrize(("command", "file"), [(RUN, ".lock"), (("plot", *OUT), "results.sqlite")])
def test_a_file_system_without_locks_is_named(refused, project, monkeypatch, number, command, file):
    def lockf(*arguments):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "lockf", lockf)
    with closing(sqlite3.connect(project / "results/s" / file)) as other:
        other.execute("BEGIN EXCLUSIVE")  # SQLite calls the system itself, and so must be denied its lock for real
        assert "does not support locking" in refused(*command)


def test_a_windows_path_has_no_host_in_its_address():
    assert store.address(PureWindowsPath(r"\\server\share\a b.db")) == "file:////server/share/a%20b.db?mode=rw"
    assert store.address(PureWindowsPath(r"C:\a.db")) == "file:///C:/a.db?mode=rw"


def test_a_path_with_two_slashes_and_the_signs_of_a_uri_opens(app, project):
    moved = project.rename(project.with_name("50% é?#"))
    assert "greedy" in app("export", "s", "--out", f"/{moved}/results").stdout

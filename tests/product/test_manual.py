"""The manual is run: on each page, in order and in an empty folder, every sh and python block.

A block whose first line is a comment with a file's name is written to that file instead.
"""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("experiments/*/README.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python|yaml)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def call(*command):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, f"{command[-1]}\n{done.stdout}{done.stderr}"

    script = ""  # Python blocks that follow each other share their names
    for language, text in blocks(page):
        if named := re.match(r"# (\S+\.(py|yaml))\n", text):
            (tmp_path / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / named[1]).write_text(text, "utf-8")
        elif language == "python":
            script += text
        else:
            assert language == "sh", f"a YAML block of {page.name} names no file, so nothing checks it"
            if script:
                call(sys.executable, "-c", script)
            script = ""
            call("bash", "-euo", "pipefail", "-c", text)
    if script:
        call(sys.executable, "-c", script)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(("kind", "page"), [("methods", "methods"), ("generators", "matrices"), ("metrics", "metrics")])
def test_the_tables_are_those_of_the_registry(cli, kind, page):
    assert cli("list", kind, "--markdown").stdout.strip() in (ROOT / f"docs/{page}.md").read_text("utf-8")


@pytest.mark.parametrize("paper", ["yang14", "boutsidis09", "paul15", "luan19", "wang14"])
def test_the_scoreboard_is_that_of_the_reference_results(paper):
    points = json.loads((ROOT / "results" / "reference" / paper / "verdicts.json").read_text("utf-8"))
    cells = []
    for kind in "value", "ordering", "bound":
        count = Counter(point["verdict"] for point in points if point["kind"] == kind)
        cells.append(f"{count['reproduced']} / {count['differs']} / {count['undecided']}" if count else "none")
    (line,) = re.findall(rf"^\| \[{paper}\].*", PAGES[0].read_text("utf-8"), re.M)
    assert line.endswith(f"| {' | '.join(cells)} |")

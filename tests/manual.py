"""Running a page of the manual: in order and in an empty folder, every sh and python block.

A block whose first line is a comment with a file's name is written to that file instead.
"""

import os
import re
import subprocess
import sys
from pathlib import Path


def pages(root):
    return [root / "README.md", *sorted(root.glob("docs/*.md")), *sorted(root.glob("experiments/*/README.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python|yaml)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def run_examples(page, folder):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def call(*command):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, f"{command[-1]}\n{done.stdout}{done.stderr}"

    script = ""  # Python blocks that follow each other share their names
    for language, text in blocks(page):
        if named := re.match(r"# (\S+\.(py|yaml))\n", text):
            (folder / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (folder / named[1]).write_text(text, "utf-8")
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

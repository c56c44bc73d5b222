"""The report in a real browser."""

import os
import re
import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<script>console.error(1)</script>"


@pytest.fixture
def page(cli, write, tmp_path):
    write("data.csv", "<script>,b,c,d\n1,2,3,4\n2,1,0,5\n7,1,1,2\n3,3,9,1\n")
    write(
        "published.yaml",
        f"findings: ['{NAME}']\nclaims: [{{id: a, source: '{NAME}', says: s, over: {{k: max}}, at_least: 1}}]",
    )
    write(
        "study.yaml",
        f"""
        name: "{NAME}"
        published: published.yaml
        experiments:
          e:
            matrices: [{{file: data.csv, drop: <script>}}]
            methods: [{{method: greedy, label: "<img src=x>"}}]
            grid: {{k: [1, 2]}}
            trials: 3
        figures: {{f: {{x: k, title: '"><b>'}}}}
        tables: {{t: {{rows: [drop, method, k]}}}}
        """,
    )
    cli("run", "study.yaml", "-j", "1")
    return tmp_path / cli("report").stdout.strip()


def test_the_page_is_whole_and_names_stay_text(page):
    text = page.read_text("utf-8")
    assert "<td>&lt;script&gt;</td>" in text and "&lt;img src=x&gt;" in text
    assert "<script" not in text and "<b>" not in text
    assert {address[:5] for address in re.findall(r'(?:src|href)="([^"]*)"', text)} == {"data:", "#run-"}
    assert all(word in text for word in ("Scoreboard", "Findings", "Provenance", "data:image/png"))


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
def test_chromium_logs_nothing_and_asks_for_nothing_else(page, tmp_path):
    asked = []

    class Recording(SimpleHTTPRequestHandler):
        def log_message(self, *arguments):
            asked.append(self.path)

    def visit(name):
        flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
        flags += " --disable-component-update --disable-sync --enable-logging=stderr --dump-dom"
        flags += " --no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
        address = f"http://127.0.0.1:{server.server_port}/{name}"
        command = [CHROMIUM, *flags.split(), f"--user-data-dir={tmp_path / name}.profile", address]
        return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)

    # The page's own policy blocks and logs any outside request. The spoilt copy shows that we would see it.
    page.with_name("spoilt.html").write_text(
        page.read_text("utf-8").replace("<h1>", '<img src="other.png"><h1>'), "utf-8"
    )
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Recording, directory=page.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        shown, spoilt = visit(page.name), visit("spoilt.html")
        server.shutdown()
    assert ":CONSOLE" not in shown.stderr and ":CONSOLE" in spoilt.stderr
    assert asked == ["/report.html", "/spoilt.html"]
    assert "<td>&lt;script&gt;</td>" in shown.stdout and "<script" not in shown.stdout

"""The regression of published numbers: each paper's quick profile from scratch, then with mistakes planted in it."""

import json
import os
from collections import Counter

import pytest


class Paper:
    """A bundled paper in an empty folder. Each run reuses the trials of those before it."""

    def __init__(self, cli, name):
        self.cli, self.name, self.points = cli, name, []

    def run(self, *settings, code=0):
        jobs = ["--jobs", 1] * ("PYTEST_XDIST_WORKER" in os.environ)  # the other cores are busy with other tests
        self.cli("run", self.name, *jobs, *(word for setting in settings for word in ("--set", setting)))
        self.points = json.loads(self.cli("check", "--json", code=code).stdout)

    def passes(self):
        self.run()
        assert ".png" in self.cli("plot", "--format", "png", "--verbose").stdout
        assert all(point["refutes"] for point in self.points if point["verdict"] == "reproduced")

    def verdicts(self, *prefixes):
        return Counter(point["verdict"] for point in self.points if point["id"].startswith(prefixes or ""))

    def fails_with(self, *settings, at):
        """The check fails, and not for want of results: a point whose id starts with ``at`` differs."""
        self.run(*settings, code=1)
        assert any(p["fails"] and p["verdict"] == "differs" for p in self.points if p["id"].startswith(at)), settings


@pytest.fixture
def paper(cli):
    return lambda name: Paper(cli, name)

import json

import numpy as np
import pytest

from cssbench import generate, progress, select

A = generate("t3", m=40, n=400, rng=0)


@pytest.fixture(autouse=True)
def matrix(tmp_path):
    np.save(tmp_path / "a.npy", A)


def test_ctrl_c_prints_the_best_set_so_far(app, monkeypatch, tmp_path):
    def interrupt(bar, count):
        bar.done += count
        if bar.label != "greedy" and bar.done >= 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(progress.Progress, "advance", interrupt)
    done = app("select", "a.npy", "-k", 8, "--keep", 5, "--effort", 1000, "--json", "-o", "b.csv", code=130)
    found = json.loads(done.stdout)
    C = A[:, found["indices"]]
    assert found["indices"][0] == 5 and len(set(found["indices"])) == 8 and "interrupted" in found["note"]
    assert found["relative_error"] == pytest.approx(np.linalg.norm(A - C @ np.linalg.pinv(C) @ A) / np.linalg.norm(A))
    assert found["relative_error"] <= select(A, 8, "greedy", keep=[5]).relative_error * (1 + 1e-9)
    assert not (tmp_path / "b.csv").exists()


def test_only_a_long_search_shows_progress(app, monkeypatch):
    assert "steps" not in app("select", "a.npy", "-k", 8).stderr
    monkeypatch.setattr(progress, "FIRST_LINE", 0)
    assert "greedy: 1 of 8 steps" in app("select", "a.npy", "-k", 8).stderr

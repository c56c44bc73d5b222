import os
import signal
import socket
import subprocess
from types import SimpleNamespace

import psutil
import pytest


@pytest.fixture
def dask(watch, tmp_path, monkeypatch):
    """Start a scheduler and workers of one thread, which listen on the loopback address only."""
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    elsewhere = tmp_path / "cluster"
    elsewhere.mkdir()
    how = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": elsewhere}
    file = elsewhere / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file]

    def start(count):
        scheduler = watch.start("scheduler", "--port", 0, *local, module="dask", **how)
        options = ["--nthreads", 1, "--no-nanny", *local]
        workers = [watch.start("worker", *options, module="dask", **how) for _ in range(count)]
        with distributed.Client(scheduler_file=str(file), timeout=180, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=180)
            return SimpleNamespace(option=["--scheduler", client.scheduler.address], head=scheduler, workers=workers)

    return start


@pytest.fixture(params=["local", "dask"])
def where(request):
    return ["-j", 2] if request.param == "local" else request.getfixturevalue("dask")(1).option


def test_bad_trials_fail_alone_and_are_tried_again(app, probed, exported, watch, tmp_path, where):
    path = probed("[uniform, {method: faulty, fault: [raise, exit, kill, hang]}, norm]", trials=1)
    errors = app("run", path, "--timeout", 2, *where, code=1).stderr
    assert "4 trials of s failed" in errors
    assert "ZeroDivisionError: no luck" in errors
    assert "SystemExit: 3" in errors
    assert "its worker died with code -9" in errors
    assert "timeout of 2 s" in errors
    assert [row["method"] for row in exported()] == ["norm", "uniform"]
    assert "no luck" in app("check", code=1).stderr
    watch.until_gone(watch.pids("children"))
    (tmp_path / "mended").touch()
    assert "2 stored before, 4 run" in app("run", path, *where).stdout
    assert len(exported()) == 6


def test_a_killed_worker_costs_only_its_unfinished_work(app, probed, exported, watch, where):
    path = probed("[probe]", trials=16)
    process = watch.held(*where)
    stored = watch.stored()
    os.kill(watch.pids("held")[0], signal.SIGKILL)
    watch.release()
    watch.finish(process, 0)
    assert 16 < len(watch.pids("calls")) <= 16 + (6 - stored) + 1
    app("run", path, "-j", 1, "--out", "calm")
    assert exported() == exported("calm")


def test_loading_a_plugin_does_not_count_towards_the_timeout(app, study, write, exported):
    write("slow.py", "import os, time\nif os.getpid() != int(open('parent').read()):\n    time.sleep(3)")
    write("parent", str(os.getpid()))
    app("run", study(more="plugins: [slow.py]"), "-j", 1, "--timeout", 2)
    assert len(exported()) == 2


def test_a_cluster_that_loses_a_worker_gives_the_results_of_a_local_run(app, probed, exported, watch, dask):
    cluster, path = dask(2), probed("[probe, leverage]", trials=16)
    process = watch.held(*cluster.option)
    host = psutil.Process(watch.pids("held")[0]).ppid()
    next(worker for worker in cluster.workers if worker.pid == host).kill()
    watch.release()
    watch.finish(process, 0)
    watch.until_gone(watch.pids("calls"))
    app("run", path, "-j", 1, "--out", "local")
    assert len(exported()) == 32
    assert exported() == exported("local")


def test_a_cluster_of_one_thread_runs_the_trials_and_cleans_up_after_any_end(probed, watch, dask, tmp_path):
    cluster = dask(1)
    probed("[probe]", trials=16)
    for sign, code in [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)]:
        process = watch.held(*cluster.option)
        assert psutil.Process(watch.pids("held")[0]).ppid() == cluster.workers[0].pid
        os.killpg(process.pid, sign)
        watch.finish(process, code)
        watch.until(lambda: not psutil.Process(cluster.workers[0].pid).children())
        (tmp_path / "held").unlink()


def test_a_scheduler_that_dies_ends_the_run(probed, exported, watch, dask):
    cluster = dask(1)
    probed("[probe]", trials=16)
    process = watch.held(*cluster.option)
    cluster.head.kill()
    assert "lost the Dask scheduler" in watch.finish(process, 2).splitlines()[-1]
    assert 0 < len(exported()) < 16
    watch.until_gone(watch.pids("calls"))


def test_an_unreachable_scheduler_is_refused(cli, study, tmp_path):
    pytest.importorskip("distributed")
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        errors = cli("run", study(), "--scheduler", address, code=2).stderr
    assert errors == f"Error: cannot reach a Dask scheduler at {address}: no answer\n"
    assert not (tmp_path / "results").exists()

"""The runner: start-up, the gain from a second worker, the cost of a trial, and memory."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from harness import finish, seconds, target

FIGURE_2 = """
experiments:
  sampling:
    matrices: [{generator: [ga, t3, t1], n: 1000}]
    methods: [L, U, sqL]
    grid: {k: [10, 20, 40], c: [150, 200, 250, 300, 400, 500, 600, 700, 800, 900, 1000]}
    metrics: [spectral_ratio]
    redraw: true
    trials: 12
"""
TINY = """
experiments:
  tiny:
    matrices: [{generator: ga, n: 4}]
    methods: [uniform]
    grid: {k: 1, c: [2, 3]}
    metrics: [distinct_columns]
    trials: 500000
figures:
  tiny: {x: c}
"""


def command(*arguments):
    """Run cssbench. Returns its seconds, and the peak MB of the parent and of its largest worker."""
    start, peaks = time.perf_counter(), {}
    process = psutil.Popen(
        [sys.executable, "-m", "cssbench", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error, OSError, IndexError):
            for pid in (process.pid, *(child.pid for child in process.children())):
                peaks[pid] = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
        time.sleep(0.1)
    assert process.returncode == 0, arguments
    return time.perf_counter() - start, peaks.pop(process.pid), max(peaks.values(), default=0)


with tempfile.TemporaryDirectory() as folder:
    figure2, tiny = Path(folder, "figure2.yaml"), Path(folder, "tiny.yaml")
    figure2.write_text(FIGURE_2)
    tiny.write_text(TINY)
    helped = seconds(
        lambda: subprocess.run([sys.executable, "-m", "cssbench", "--help"], capture_output=True, check=True)
    )
    target("seconds for cssbench --help", helped, at_most=0.3)
    one, two = (command("run", figure2, "-j", jobs, "--out", Path(folder, jobs)) for jobs in "12")
    target("two workers, times faster than one", one[0] / two[0], at_least=1.7)
    target("peak MB of a worker", max(one[2], two[2]), at_most=500)
    ran = command("run", tiny, "-j", "1", "--out", folder)
    target("ms a trial for a million tiny trials on one worker, the trial included", ran[0] / 1e3, at_most=0.2)
    parents = [ran[1], *(command(verb, "tiny", "--out", folder)[1] for verb in ("plot", "export"))]
    target(f"peak MB of the parent in run, plot and export {np.round(parents)}", max(parents), at_most=500)
finish()

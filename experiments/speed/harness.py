"""What the benchmarks share: a stopwatch, a memory gauge and the line that reports a target."""

import subprocess
import sys
import time
from collections.abc import Callable

missed: list[str] = []


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """The shortest time of a few calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(code: str) -> float:
    """The peak resident memory of a new interpreter that runs ``code`` (Linux)."""
    gauge = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    done = subprocess.run([sys.executable, "-c", code + gauge], stdout=subprocess.PIPE, text=True, check=True)
    return int(done.stdout.split()[-1]) * 1024 / 1e6


def public_matrix(name: str):
    """A data set of the catalogue in double precision, with a collection's members side by side."""
    import numpy as np

    from cssbench.data import load, members

    return np.ascontiguousarray(np.hstack([load(own.path, **own.options).values for own in members(name)]), dtype=float)


def target(what: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    """Print a measured value beside its target, and remember a miss."""
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    goal = f">= {at_least:g}" if at_least is not None else f"<= {at_most:g}"
    print(f"{'met   ' if met else 'MISSED'} {what}: {value:.3g} (target {goal})", flush=True)
    if not met:
        missed.append(what)


def finish() -> None:
    """Exit with code 1 if a target was missed."""
    sys.exit(1 if missed else 0)

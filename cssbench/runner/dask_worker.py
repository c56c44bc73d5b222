"""What runs on a Dask worker. Batches and rows pass through Dask as bytes, so the scheduler loads no numerics."""

import pickle
import threading
import time
from typing import TYPE_CHECKING, Any

from distributed import Reschedule, get_worker

if TYPE_CHECKING:
    from cssbench.runner.supervisor import Workers

#: A Dask worker ends the processes of a run after this long without a task of it.
IDLE_SECONDS = 2

_RUNS: dict[str, "Workers"] = {}
_LOCK = threading.Lock()


def run_batch(run: str, batch: bytes) -> bytes:
    """The Dask task. Its key must begin with ``run``."""
    from cssbench.runner.supervisor import Workers

    with _LOCK:
        if run not in _RUNS:
            _RUNS[run] = Workers()
            threading.Thread(target=_close_when_unwanted, args=(run, get_worker()), daemon=True).start()
        workers = _RUNS[run]
    rows = workers.run(pickle.loads(batch))
    if workers.closed:  # Dask may want a cancelled task after all, and must not get a part of its rows
        raise Reschedule
    return pickle.dumps(rows)


def _close_when_unwanted(run: str, host: Any) -> None:
    """The Dask worker cleans up by itself, since a client that was killed cannot ask it to."""
    wanted = time.monotonic()
    while host.status.name not in ("closing", "closed"):
        states = {task.state for task in list(host.state.tasks.values()) if str(task.key).startswith(run)}
        if states - {"cancelled", "released", "forgotten"}:
            wanted = time.monotonic()
        elif "cancelled" in states or time.monotonic() - wanted > IDLE_SECONDS:
            break
        time.sleep(IDLE_SECONDS / 10)
    with _LOCK:
        _RUNS.pop(run).close()

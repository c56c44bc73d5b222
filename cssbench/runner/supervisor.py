"""Worker processes under watch, so that a trial that hangs or kills its process costs only itself.

A process pool cannot do this: it cannot stop one task, and one dead process breaks all the others.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from typing import Any

from cssbench.errors import InputError
from cssbench.runner.batches import TARGET_SECONDS, Batch, Row

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class _Worker:
    def __init__(self) -> None:
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "cssbench.runner.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent alone
        )
        self.inbox: queue.SimpleQueue[list[Row] | None] = queue.SimpleQueue()
        self.started = self.stopped = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with suppress(EOFError, pickle.UnpicklingError), self.process.stdout as pipe:
            while True:
                self.inbox.put(pickle.load(pipe))
        self.inbox.put(None)

    def run(self, batch: Batch, careful: bool) -> tuple[list[Row], str | None]:
        """The rows that came back, and why the others did not."""
        rows: list[Row] = []
        self.started = self.started or self.inbox.get() is not None  # starting up does not count as a trial's time
        with suppress(OSError, ValueError):
            pickle.dump((batch, careful), self.process.stdin)
            self.process.stdin.flush()
        ready = self.started and self.inbox.get() is not None  # nor does loading the plug-ins
        while ready and len(rows) < len(batch.items):
            try:
                arrived = self.inbox.get(timeout=batch.timeout and min(batch.timeout + 0.1, threading.TIMEOUT_MAX))
            except queue.Empty:
                return rows, f"no answer within the timeout of {batch.timeout:g} s"
            if arrived is None:
                break
            rows += arrived
        if len(rows) == len(batch.items):
            return rows, None
        code = self.process.wait()
        return rows, f"its worker died with code {code}" + (f" ({signal.strsignal(-code)})" if code < 0 else "")

    def stop(self) -> None:
        """End the process, and any that a trial started."""
        if sys.platform != "win32" and not self.stopped:
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.stopped = True
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()


class Workers:
    """A worker process for each thread that calls ``run``."""

    def __init__(self) -> None:
        self._workers: dict[int, _Worker] = {}
        self._lock, self._closed = threading.Lock(), False

    def run(self, batch: Batch) -> list[Row]:
        """A row for every trial. One that stops its worker twice, or once when watched alone, has failed."""
        rows: list[Row] = []
        careful, false_starts = False, 0
        while len(rows) < len(batch.items) and (worker := self._own()):
            arrived, fault = worker.run(replace(batch, items=batch.items[len(rows) :]), careful)
            rows += arrived
            if fault is None:
                break
            worker.stop()
            self._workers.pop(threading.get_ident(), None)
            false_starts += not worker.started
            if false_starts == 3:
                raise InputError("worker processes do not start; their own messages are above")
            if careful and worker.started:
                rows.append(Row(*batch.items[len(rows)], 0.0, b"", fault, cost=TARGET_SECONDS))
            careful = True
        return rows

    def _own(self) -> _Worker | None:
        with self._lock:
            if not self._closed and threading.get_ident() not in self._workers:
                self._workers[threading.get_ident()] = _Worker()
            return None if self._closed else self._workers[threading.get_ident()]

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in list(self._workers.values()):
                worker.stop()

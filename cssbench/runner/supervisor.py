"""Worker processes under watch, so that a trial that hangs or kills its process costs only itself.

A process pool cannot do this: it cannot stop one task, and one dead process breaks all the others.
"""

import queue
import threading
from dataclasses import replace

from cssbench.errors import InputError
from cssbench.runner.batches import TARGET_SECONDS, Batch, Row
from cssbench.runner.child import Child


class _Worker(Child):
    def __init__(self) -> None:
        super().__init__("cssbench.runner.worker")
        self.started = False

    def run(self, batch: Batch, careful: bool) -> tuple[list[Row], str | None]:
        """The rows that came back, and why the others did not."""
        rows: list[Row] = []
        self.started = self.started or self.inbox.get() is not None  # starting up does not count as a trial's time
        self.send((batch, careful))
        ready = self.started and self.inbox.get() is not None  # nor does loading the plug-ins
        while ready and len(rows) < len(batch.items):
            try:
                arrived = self.inbox.get(timeout=batch.timeout and min(batch.timeout + 0.1, threading.TIMEOUT_MAX))
            except queue.Empty:
                return rows, f"no answer within the timeout of {batch.timeout:g} s"
            if arrived is None:
                break
            rows += arrived
        return rows, None if len(rows) == len(batch.items) else f"its worker {self.fate()}"


class Workers:
    """A worker process for each thread that calls ``run``."""

    def __init__(self) -> None:
        self._workers: dict[int, _Worker] = {}
        self._lock, self.closed = threading.Lock(), False

    def run(self, batch: Batch) -> list[Row]:
        """A row for every trial. One that stops its worker twice, or once when watched alone, has failed.

        After ``close``, it returns the rows that it has.
        """
        rows: list[Row] = []
        careful, false_starts = False, 0
        while len(rows) < len(batch.items) and (worker := self._own()):
            arrived, fault = worker.run(replace(batch, items=batch.items[len(rows) :]), careful)
            rows += arrived
            if fault is None or self.closed:
                break
            worker.close()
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
            if not self.closed and threading.get_ident() not in self._workers:
                self._workers[threading.get_ident()] = _Worker()
            return None if self.closed else self._workers[threading.get_ident()]

    def close(self) -> None:
        with self._lock:
            self.closed = True
            for worker in list(self._workers.values()):
                worker.close()

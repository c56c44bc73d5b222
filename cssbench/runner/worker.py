"""The process that runs trials. It reads batches on standard input and writes rows on standard output."""

import os
import pickle
import queue
import struct
import sys
import threading
import time
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, BinaryIO

from threadpoolctl import threadpool_limits

from cssbench.errors import InputError
from cssbench.linalg.matrix import Matrix
from cssbench.runner.batches import Batch, Row
from cssbench.runner.code import load_plugin
from cssbench.runner.trials import Source, contents_digest

#: Rows are sent in bundles, at least this often.
FLUSH_SECONDS = 0.05


class Builder:
    """Builds matrices and keeps the last one, or the last error, for the trials that follow."""

    def __init__(self, built: Callable[[], None]) -> None:
        self.built, self.contents = built, cache(contents_digest)
        self.key: object = None
        self.last: Matrix | Exception | None = None

    def __call__(self, source: Source, trial: int) -> Matrix:
        key = source.identity, source.redraw and trial
        if key != self.key or self.last is None:
            if isinstance(self.last, Matrix):
                self.last.forget()
            self.key, self.last = key, None
            try:
                self.last = source.build(trial, self.contents)
            except Exception as error:
                self.last = error
            self.built()
        if isinstance(self.last, Exception):
            raise self.last.with_traceback(None)
        return self.last


class Outbox:
    """Rows on their way to the supervisor. Each message restarts its clock, so an empty one is a sign of life."""

    def __init__(self, pipe: BinaryIO) -> None:
        self.pipe, self.sent = pipe, 0.0
        self.rows: list[Row] = []

    def flush(self) -> None:
        pickle.dump(self.rows, self.pipe)
        self.pipe.flush()
        self.rows, self.sent = [], time.perf_counter()


def run_batch(batch: Batch, careful: bool, matrix: Builder, outbox: Outbox) -> None:
    """Run the trials in order. If ``careful``, report each at once, so that a crash has a known culprit."""
    verified: set[int] = set()
    with warnings.catch_warnings(record=True) as caught:
        for id, trial in batch.items:
            cell, start = batch.cells[id], time.perf_counter()
            try:
                if id not in verified:
                    for path in batch.plugins:
                        load_plugin(path)
                    if cell.version() != batch.versions[id]:
                        raise InputError("the worker's copy of cssbench or of a plug-in differs from the run's")
                    verified.add(id)
                seconds, values = cell.run(matrix(cell.source, trial), trial)
                packed, failure = struct.pack(f"<{len(values)}d", *values), None
            except (Exception, SystemExit) as error:
                cause = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
                seconds, packed, failure = 0.0, b"", cause + " ".join(str(error).split())[:500]
            now, said = time.perf_counter(), tuple(str(warning.message) for warning in caught)
            outbox.rows.append(Row(id, trial, seconds, packed, failure, now - start, said))
            caught.clear()
            if careful or now - outbox.sent > FLUSH_SECONDS:
                outbox.flush()
    if outbox.rows:
        outbox.flush()


def main() -> None:
    # The pipes move out of reach of a plug-in's print and input.
    requests, outbox = os.fdopen(os.dup(0), "rb"), Outbox(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(requests))
        finally:  # the supervisor is gone, even if it was killed
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    threadpool_limits(1)
    matrix = Builder(outbox.flush)
    try:
        outbox.flush()
        while True:
            batch, careful = inbox.get()
            run_batch(batch, careful, matrix, outbox)
    except BrokenPipeError:
        os._exit(0)


if __name__ == "__main__":
    main()

"""The process that runs trials. It reads batches on standard input and writes rows on standard output."""

import os
import queue
import struct
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from threadpoolctl import threadpool_limits

from cssbench.errors import InputError
from cssbench.linalg.matrix import Matrix
from cssbench.runner.batches import Batch, Row
from cssbench.runner.child import Parent
from cssbench.study.plugins import load_plugin
from cssbench.study.trials import Source, contents_digest

#: Rows are sent in bundles, at least this often.
FLUSH_SECONDS = 0.05


def _contents(path: Path) -> str:
    """The digest of a data file, which is read again only if it has been touched."""
    from cssbench.data import source_files

    stats = [file.stat() for file in source_files(path)]
    return _contents_as_of(path, tuple((stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size) for stat in stats))


@cache
def _contents_as_of(path: Path, stamp: object) -> str:
    return contents_digest(path)


class Builder:
    """Builds matrices and keeps the last one, or the last error, for the trials that follow."""

    def __init__(self, built: Callable[[], None]) -> None:
        self.built = built
        self.key: object = None
        self.last: Matrix | Exception | None = None

    def __call__(self, source: Source, trial: int) -> Matrix:
        key = source.identity, source.redraw and trial
        if key != self.key or self.last is None:
            if isinstance(self.last, Matrix):
                self.last.forget()
            self.key, self.last = key, None
            try:
                self.last = source.build(trial, _contents)
            except Exception as error:
                self.last = error
            self.built()
        if isinstance(self.last, Exception):
            raise self.last.with_traceback(None)
        return self.last


class Outbox:
    """Rows on their way to the supervisor. Each message restarts its clock, so an empty one is a sign of life."""

    def __init__(self, parent: Parent) -> None:
        self.parent, self.sent = parent, 0.0
        self.rows: list[Row] = []

    def flush(self) -> None:
        self.parent.send(self.rows)
        self.rows, self.sent = [], time.perf_counter()


@contextmanager
def _on_first_imports(call: Callable[[], None]) -> Iterator[None]:
    """Call before this thread looks for a module that is new to it."""
    seen, here = set(), (os.getpid(), threading.get_ident())

    def find_spec(name: str, *where: object) -> None:
        if name not in seen and (os.getpid(), threading.get_ident()) == here:
            seen.add(name)
            call()

    finder: Any = SimpleNamespace(find_spec=find_spec)
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


def _cause(error: BaseException) -> str:
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return (kind + " ".join(str(error).split())[:500]).encode(errors="replace").decode()


def _obstacle(batch: Batch, id: int) -> str | None:
    """Why this process cannot run a cell, if its code is not the code that the cell's key stands for."""
    try:
        for path in batch.plugins:
            load_plugin(path)
        same = batch.cells[id].version() == batch.versions[id]
    except Exception as error:
        return _cause(error)
    return None if same else "the worker's copy of cssbench or of a plug-in differs from the run's"


def run_batch(batch: Batch, careful: bool, matrix: Builder, outbox: Outbox) -> None:
    """Run the trials in order. If ``careful``, report each at once, so that a crash has a known culprit."""
    obstacles = {id: _obstacle(batch, id) for id in batch.cells}
    outbox.flush()  # the clock starts here, so that a plug-in's slow imports time no trial out
    # It starts again with each import, since a library that loads on first use would fail the trial in every process.
    imports = _on_first_imports(outbox.flush) if batch.timeout else nullcontext()
    with warnings.catch_warnings(record=True) as caught, imports:
        for id, trial in batch.items:
            cell, start = batch.cells[id], time.perf_counter()
            seconds, packed, failure = 0.0, b"", obstacles[id]
            try:
                if failure is None:
                    seconds, values = cell.run(matrix(cell.source, trial), trial)
                    packed = struct.pack(f"<{len(values)}d", *values)
            except BaseException as error:  # Ctrl-C does not reach this process, so the trial raised it
                failure = _cause(error)
            now, said = time.perf_counter(), tuple(str(warning.message) for warning in caught)
            outbox.rows.append(Row(id, trial, seconds, packed, failure, now - start, said))
            caught.clear()
            if careful or now - outbox.sent > FLUSH_SECONDS:
                outbox.flush()
    if outbox.rows:
        outbox.flush()


def main() -> None:
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    outbox = Outbox(Parent(inbox.put))
    sys.dont_write_bytecode = True  # as in load_plugin, for the helpers that a trial imports
    threadpool_limits(1)
    matrix = Builder(outbox.flush)
    outbox.flush()
    while True:
        batch, careful = inbox.get()
        run_batch(batch, careful, matrix, outbox)


if __name__ == "__main__":
    main()

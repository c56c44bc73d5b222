"""Where batches run: on this machine through joblib, or on a Dask cluster. Both supervise the same workers.

Neither changes the logging, the warning filters or the Dask settings of the process that uses it.
"""

import pickle
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count, islice, takewhile
from typing import TypeAlias

from cssbench.errors import InputError
from cssbench.runner.batches import TARGET_SECONDS, Batch, Row
from cssbench.runner.child import Child
from cssbench.runner.supervisor import Workers

Executor: TypeAlias = Callable[[Iterable[Batch]], Iterator[list[Row]]]

#: How long a scheduler's port may stay shut. Once it is open, Dask's own timeouts apply.
CONNECT_SECONDS = 4


@contextmanager
def local(jobs: int) -> Iterator[Executor]:
    """``jobs`` worker processes, counted as joblib counts them: -1 is one for each core."""
    from joblib import Parallel, delayed

    workers = Workers()
    begun: list[Iterator[list[Row]]] = []

    def execute(batches: Iterable[Batch]) -> Iterator[list[Row]]:
        parallel = Parallel(jobs, backend="threading", return_as="generator_unordered", batch_size=1, verbose=0)
        wanted = takewhile(lambda _: not workers.closed, batches)
        begun.append(parallel(delayed(workers.run)(batch) for batch in wanted))
        return begun[-1]

    try:
        yield execute
    finally:
        workers.close()
        for results in begun:  # they end at once now; joblib would warn of any left unread, whenever they are collected
            with suppress(Exception):
                deque(results, maxlen=0)


@contextmanager
def cluster(address: str, say: Callable[[str], None]) -> Iterator[Executor]:
    """The workers of a Dask scheduler, through a client in a process of its own; see ``dask_client``."""
    with closing(Child("cssbench.runner.dask_client", silent=True)) as client:
        yield _Cluster(client, address, say).execute


class _Cluster:
    def __init__(self, client: Child, address: str, say: Callable[[str], None]) -> None:
        self.client, self.address, self.say = client, address, say
        self.numbers = count()
        self.threads = -1
        dask = sys.modules.get("dask")  # a notebook may have set its certificates or timeouts there
        client.send((address, CONNECT_SECONDS, dask.config.get("distributed.comm", {}) if dask else {}))
        while self.threads < 0:
            self._receive()

    def execute(self, batches: Iterable[Batch]) -> Iterator[list[Row]]:
        waiting = iter(batches)
        running: dict[int, Batch] = {}
        while True:
            for batch in islice(waiting, max(2 * self.threads + 1 - len(running), 0)):
                running[number := next(self.numbers)] = batch
                self.client.send((number, pickle.dumps(batch)))
            if not running:
                return
            if not self.threads and self.client.inbox.empty():
                self.say(f"The scheduler at {self.address} has no workers; waiting for one.")
            number, rows = self._receive()
            if number in running:
                batch = running.pop(number)
                yield _lost(batch) if rows is None else pickle.loads(rows)

    def _receive(self) -> tuple[int, bytes | None]:
        """Deal with the client's next message. If it is about a batch, return it; otherwise the number is -1."""
        match self.client.inbox.get():
            case "rows", finished:
                return finished
            case "threads", threads:
                self.threads = threads
            case "warning", text:
                self.say(f"Warning: {text}")
            case "error", line:
                raise InputError(line)
            case None:
                raise InputError(f"the Dask client for {self.address} {self.client.fate()}")
        return -1, None


def _lost(batch: Batch) -> list[Row]:
    cause = "its batch killed several Dask workers"
    return [Row(cell, trial, 0.0, b"", cause, cost=TARGET_SECONDS) for cell, trial in batch.items]

"""Where batches run: on this machine through joblib, or on a Dask cluster. Both supervise the same workers."""

import logging
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from itertools import islice
from typing import Any, TypeAlias

from cssbench.errors import InputError, require_extra
from cssbench.runner.batches import TARGET_SECONDS, Batch, Row
from cssbench.runner.supervisor import Workers

Executor: TypeAlias = Callable[[Iterable[Batch]], Iterator[list[Row]]]

CONNECT_SECONDS = 4

#: A Dask worker ends the processes of a run after this long without a task of it.
IDLE_SECONDS = 2


@contextmanager
def local(jobs: int) -> Iterator[Executor]:
    """``jobs`` worker processes, counted as joblib counts them: -1 is one for each core."""
    from joblib import Parallel, delayed

    def execute(batches: Iterable[Batch]) -> Iterator[list[Row]]:
        parallel = Parallel(jobs, backend="threading", return_as="generator_unordered", batch_size=1)
        return parallel(delayed(workers.run)(batch) for batch in batches)

    warnings.filterwarnings("ignore", ".*tasks.*(cancelled|not used)", UserWarning)  # joblib's word on Ctrl-C
    with closing(Workers()) as workers:
        yield execute


#: On a Dask worker: the processes of each run that uses it.
_ON_THIS_WORKER: dict[str, Workers] = {}
_LOCK = threading.Lock()


def _run_there(run: str, batch: Batch) -> list[Row]:
    from distributed import get_worker

    with _LOCK:
        if run not in _ON_THIS_WORKER:
            _ON_THIS_WORKER[run] = Workers()
            threading.Thread(target=_close_when_unwanted, args=(run, get_worker()), daemon=True).start()
        workers = _ON_THIS_WORKER[run]
    return workers.run(batch)


def _close_when_unwanted(run: str, host: Any) -> None:
    """The Dask worker cleans up by itself, since a client that was killed cannot ask it to."""
    wanted = time.monotonic()
    while True:
        time.sleep(IDLE_SECONDS / 10)
        with _LOCK:
            states = {task.state for task in list(host.state.tasks.values()) if str(task.key).startswith(run)}
            if states - {"cancelled", "released", "forgotten"} and host.status.name not in ("closing", "closed"):
                wanted = time.monotonic()
            elif time.monotonic() - wanted > IDLE_SECONDS:
                return _ON_THIS_WORKER.pop(run).close()


@contextmanager
def cluster(address: str, say: Callable[[str], None]) -> Iterator[Executor]:
    """The workers of a Dask scheduler, through its own futures.

    joblib's Dask back end hangs on a task that always kills its worker, and runs tasks in the
    client when the cluster has one thread.
    """
    distributed = require_extra("distributed", "dask", "--scheduler")
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it logs tracebacks of what we explain
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except Exception as error:
        reason = "no answer" if isinstance(error, OSError) else error
        raise InputError(f"cannot reach a Dask scheduler at {address}: {reason}") from None
    run = f"cssbench-{uuid.uuid4().hex}"

    def execute(batches: Iterable[Batch]) -> Iterator[list[Row]]:
        waiting, threads = iter(batches), None
        running: dict[Any, Batch] = {}
        while True:
            before, threads = threads, sum(client.nthreads().values())
            for batch in islice(waiting, max(2 * threads + 1 - len(running), 0)):
                running[client.submit(_run_there, run, batch, key=f"{run}-{uuid.uuid4().hex}")] = batch
            if not running:
                return
            if not threads and before != 0:
                say(f"The scheduler at {address} has no workers; waiting for one.")
            with suppress(TimeoutError):  # workers may have come or gone
                distributed.wait(list(running), timeout=CONNECT_SECONDS, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                yield _rows(future, running.pop(future), distributed.KilledWorker)

    def explained(batches: Iterable[Batch]) -> Iterator[list[Row]]:
        try:
            yield from execute(batches)
        except InputError:
            raise
        except Exception as error:
            if client.status != "running" or isinstance(error, OSError | CancelledError):
                raise InputError(f"lost the Dask scheduler at {address}; the finished trials are stored") from None
            raise InputError(
                f"the Dask cluster cannot run a batch ({type(error).__name__}: {error}); "
                "its scheduler and workers need the same cssbench as this machine"
            ) from None

    try:
        yield explained
    finally:
        with suppress(Exception):  # a lost scheduler cannot be told
            client.close(timeout=CONNECT_SECONDS)


def _rows(future: Any, batch: Batch, killed: type[Exception]) -> list[Row]:
    try:
        return future.result()
    except killed:  # Dask has tried it on several workers
        cause = "its batch killed several Dask workers"
        return [Row(cell, trial, 0.0, b"", cause, cost=TARGET_SECONDS) for cell, trial in batch.items]

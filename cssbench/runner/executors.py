"""Where batches run: on this machine through joblib, or on a Dask cluster. Both supervise the same workers."""

import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from typing import Any, TypeAlias

from cssbench.errors import InputError, require_extra
from cssbench.runner.batches import Batch, Row
from cssbench.runner.supervisor import Workers

Executor: TypeAlias = Callable[[Iterable[Batch]], Iterator[list[Row]]]

CONNECT_SECONDS = 4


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


def _run_there(run: str, batch: Batch) -> list[Row]:
    return _ON_THIS_WORKER.setdefault(run, Workers()).run(batch)


def _close_there(run: str) -> None:
    if run in _ON_THIS_WORKER:
        _ON_THIS_WORKER.pop(run).close()


@contextmanager
def cluster(address: str, say: Callable[[str], None]) -> Iterator[Executor]:
    """The workers of a Dask scheduler, through its own futures.

    joblib's Dask back end hangs on a task that always kills its worker, and runs tasks in the
    client when the cluster has one thread.
    """
    distributed = require_extra("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        reason = "no answer" if isinstance(error, OSError) else error
        raise InputError(f"cannot reach a Dask scheduler at {address}: {reason}") from None
    run = uuid.uuid4().hex
    if not client.nthreads():
        say(f"The scheduler at {address} has no workers yet; waiting for one.")

    def execute(batches: Iterable[Batch]) -> Iterator[list[Row]]:
        waiting = iter(batches)
        running: dict[Any, Batch] = {}
        while True:
            for batch in islice(waiting, max(2 * sum(client.nthreads().values()) + 1 - len(running), not running)):
                running[client.submit(_run_there, run, batch, key=f"cssbench-{uuid.uuid4().hex}")] = batch
            if not running:
                return
            for future in distributed.wait(list(running), return_when="FIRST_COMPLETED").done:
                yield _rows(future, running.pop(future), distributed.KilledWorker)

    try:
        yield execute
    except Exception:
        if client.status == "running":
            raise
        raise InputError(f"lost the Dask scheduler at {address}; the finished trials are stored") from None
    finally:
        with suppress(Exception):  # a lost cluster has nothing to clean up
            client.run(_close_there, run, on_error="ignore")
        client.close(timeout=CONNECT_SECONDS)


def _rows(future: Any, batch: Batch, killed: type[Exception]) -> list[Row]:
    try:
        return future.result()
    except killed:  # Dask has tried it on several workers
        return [Row(cell, trial, 0.0, b"", "its batch killed several Dask workers") for cell, trial in batch.items]
    except ImportError as error:
        raise InputError(f"a Dask worker lacks a package ({error}); install cssbench there") from None

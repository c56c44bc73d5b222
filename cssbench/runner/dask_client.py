"""The process that talks to a Dask scheduler on behalf of ``executors.cluster``.

Dask logs from threads of its own, even after its client has closed; importing it sets up logging, and a client makes
itself Dask's default. In a silent process that is killed at the end, none of this reaches the user's terminal or
notebook.

The parent sends the arguments of ``_connect``, and then pairs of a number and a pickled batch. It gets back pairs:

    "warning", a text
    "threads", the number of the cluster's threads: once connected, and whenever it changes
    "rows",    a batch's number and its pickled rows, or None if it killed its Dask workers
    "error",   the line with which the run ends
"""

import asyncio
import socket
import time
import uuid
import warnings
from concurrent.futures import CancelledError
from typing import Any

from cssbench.errors import InputError, require_extra
from cssbench.runner.child import Parent

POLL_SECONDS = 0.5


def knock(address: str, seconds: float) -> None:
    """Wait for the port to open. The system answers for a scheduler that is busy, so load does not count here."""
    from distributed.comm.addressing import parse_address, parse_host_port

    (scheme, place), deadline = parse_address(address), time.monotonic() + seconds
    while scheme in ("tcp", "tls"):
        try:
            return socket.create_connection(parse_host_port(place), seconds).close()
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def unreachable(address: str, error: Exception) -> InputError:
    reason = "no answer" if isinstance(error, OSError) else error
    return InputError(f"cannot reach a Dask scheduler at {address}: {reason}")


async def _connect(parent: Parent, address: str, seconds: float, settings: dict[str, Any]) -> Any:
    distributed = require_extra("distributed", "dask", "--scheduler")
    import dask
    from distributed.versions import VersionMismatchWarning

    dask.config.update(dask.config.config, {"distributed": {"comm": settings}})
    try:
        knock(address, seconds)
        patience = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
        with warnings.catch_warnings(record=True) as caught:
            async with asyncio.timeout(patience):  # Dask itself waits for ever on a port that is open and silent
                client = await distributed.Client(address, asynchronous=True)
    except Exception as error:
        raise unreachable(address, error) from None
    for warning in caught:
        if warning.category is VersionMismatchWarning:  # other libraries may round differently
            parent.send(("warning", str(warning.message)))
    return client


async def _count_threads(parent: Parent, client: Any) -> None:
    threads = None
    while True:
        before, threads = threads, sum((await client.nthreads()).values())
        if threads != before:
            parent.send(("threads", threads))
        await asyncio.sleep(POLL_SECONDS)


async def _carry(parent: Parent, client: Any, run: str, number: int, batch: bytes) -> None:
    from distributed import KilledWorker

    from cssbench.runner.dask_worker import run_batch

    try:
        rows = await client.submit(run_batch, run, batch, key=f"{run}-{number}")
    except KilledWorker:  # Dask has tried it on several workers
        rows = None
    parent.send(("rows", (number, rows)))


async def _relay(parent: Parent, client: Any, inbox: asyncio.Queue[Any]) -> None:
    """Submit what arrives, until any part of the work raises."""
    run = f"cssbench-{uuid.uuid4().hex}"
    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(_count_threads(parent, client))
        tasks.create_task(_watch(client))
        while True:
            tasks.create_task(_carry(parent, client, run, *await inbox.get()))


async def _watch(client: Any) -> None:
    """Dask would try to connect again, although the run's tasks went with the connection."""
    stream = client.scheduler_comm
    while not stream.closed():
        await asyncio.sleep(POLL_SECONDS / 5)
    raise ConnectionError


def _explain(error: BaseException, client: Any, address: str) -> str:
    if isinstance(error, InputError):
        return str(error)
    if client.status != "running" or isinstance(error, OSError | CancelledError):
        return f"lost the Dask scheduler at {address}; the finished trials are stored"
    return (
        f"the Dask cluster cannot run a batch ({type(error).__name__}: {error}); "
        "its scheduler and workers need the same cssbench as this machine"
    )


async def main() -> None:
    inbox: asyncio.Queue[Any] = asyncio.Queue()
    loop = asyncio.get_running_loop()
    parent = Parent(lambda message: loop.call_soon_threadsafe(inbox.put_nowait, message))
    address, seconds, settings = await inbox.get()
    try:
        client = await _connect(parent, address, seconds, settings)
        await _relay(parent, client, inbox)
    except InputError as error:
        parent.send(("error", str(error)))
    except ExceptionGroup as errors:
        parent.send(("error", _explain(errors.exceptions[0], client, address)))


if __name__ == "__main__":
    asyncio.run(main())

"""``select --scheduler``: a Dask client for the passes."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cssbench.cli.shared import say
from cssbench.errors import require_extra
from cssbench.runner.dask_client import knock, unreachable
from cssbench.runner.executors import CONNECT_SECONDS


@contextmanager
def on_cluster(address: str) -> Iterator[None]:
    """Make this scheduler Dask's current one. Dask logs from its threads even after it has closed, so logs stay off."""
    distributed = require_extra("distributed", "dask", "--scheduler")
    logging.disable()
    try:
        knock(address, CONNECT_SECONDS)
        client = distributed.Client(address)
    except Exception as error:
        raise unreachable(address, error) from None
    try:
        if not client.nthreads():
            say(f"The scheduler at {address} has no workers; waiting for one.")
        yield
    finally:
        with suppress(Exception):
            client.close(timeout=2)

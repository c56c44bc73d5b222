"""How a caller follows a search, to draw a progress bar or to have an answer when the search is interrupted."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from cssbench.linalg.basics import Indices


@dataclass(frozen=True)
class Progress:
    """Where a search stands. Each stage counts its own steps, and may end before it has taken them all."""

    stage: str
    done: int
    planned: int
    #: The stage's best full set so far, as columns of the searched matrix (so without kept ones), if it has one.
    best: Indices | None = None
    #: A stage that counts "blocks" is a pass over a matrix that is not in memory.
    unit: str = "steps"


#: Called after each step of a search, unless it is None.
watcher: ContextVar[Callable[[Progress], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(observe: Callable[[Progress], None] | None) -> Iterator[None]:
    """Have the searches inside this block report to ``observe``, or to nobody."""
    token = watcher.set(observe)
    try:
        yield
    finally:
        watcher.reset(token)


def report(stage: str, done: int, planned: int, best: Indices | None = None, unit: str = "steps") -> None:
    """Tell the watcher, if there is one."""
    if (observe := watcher.get()) is not None:
        observe(Progress(stage, done, planned, best, unit))

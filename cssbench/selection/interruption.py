"""What Ctrl-C leaves of a search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from operator import attrgetter

from cssbench.linalg.basics import Indices
from cssbench.search.watching import Progress, watcher, watching
from cssbench.selection.result import Selection


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. ``best`` is the best full set that it had met."""

    def __init__(self, best: Selection) -> None:
        super().__init__(f"the best columns so far are {best.indices.tolist()}")
        self.best = best


@contextmanager
def keeping_the_best(as_selection: Callable[[Indices], Selection], error: str) -> Iterator[None]:
    """Turn Ctrl-C into `Interrupted`, once any stage has a full set. ``error`` is the attribute that ranks them."""
    outer, stages = watcher.get(), list[Progress]()

    def observe(progress: Progress) -> None:
        goes_on = bool(stages) and stages[-1].stage == progress.stage and stages[-1].done <= progress.done
        stages[len(stages) - goes_on :] = [replace(progress, best=copy(progress.best))]
        if outer:
            outer(progress)

    try:
        with watching(observe):
            yield
    except KeyboardInterrupt:
        if not (found := [as_selection(stage.best) for stage in stages if stage.best is not None]):
            raise
        raise Interrupted(min(found, key=attrgetter(error))) from None

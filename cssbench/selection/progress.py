"""A bar for a long search."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import count

from cssbench import progress
from cssbench.search.watching import Progress, watching


@contextmanager
def progress_of_search() -> Iterator[None]:
    """Show each stage of the searches inside this block, if it takes long; and name each pass over a large matrix."""
    bar: progress.Progress | None = None
    passes = count(1)

    def observe(step: Progress) -> None:
        nonlocal bar
        if bar is None or bar.label != step.stage or step.done < bar.done:
            bars.close()
            bar = bars.enter_context(progress.Progress(step.stage, step.planned, step.unit))
            if step.unit == "blocks":
                bar.say(f"Pass {next(passes)} over the blocks, for {step.stage}")
        bar.total = step.planned
        bar.advance(step.done - bar.done)

    with ExitStack() as bars, watching(observe):
        yield

"""Progress on standard error: a bar for a person, a line now and then for a log, and nothing if it is quick."""

import sys
import time
from collections.abc import Callable
from typing import Any, Self

from tqdm import tqdm

from cssbench.text import one_line

#: Seconds before a bar appears, before the first line of a log, and at most between two of its lines.
BAR_DELAY, FIRST_LINE, LONGEST_SILENCE = 0.5, 4.0, 300.0

#: Before this share of the work is done, the time left is too wild a guess to show.
TELLING = 0.02


class Progress:
    """Counts ``total`` things. ``share`` gives the part of the work that is done, if they differ in cost."""

    def __init__(self, label: str, total: int, unit: str, share: Callable[[], float] | None = None) -> None:
        self.label, self.total, self.unit, self.done = one_line(label), total, unit, 0
        self.share = share or (lambda: self.done / max(self.total, 1))
        self.is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.start, self.due = time.monotonic(), BAR_DELAY if self.is_watched else FIRST_LINE
        self.bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self.bar is not None:
            self.bar.close()

    def advance(self, count: int = 1) -> None:
        self.done += count
        if (elapsed := time.monotonic() - self.start) < self.due:
            return
        self.due = elapsed + (0.2 if self.is_watched else min(4 * elapsed, LONGEST_SILENCE))
        share = min(self.share(), 1.0)
        left = f", about {duration(elapsed * (1 - share) / share)} left" if share >= TELLING else ""
        counted = f"{self.done:,} of {self.total:,} {self.unit}{left}"
        if not self.is_watched:
            print(f"{self.label}: {counted}", file=sys.stderr, flush=True)
            return
        if self.bar is None:
            layout = "{desc}: {percentage:3.0f}%|{bar:20}| {unit}"
            self.bar = tqdm(total=1, desc=self.label, unit=counted, bar_format=layout, leave=False)
        self.bar.n, self.bar.unit = share, counted
        self.bar.refresh()

    def say(self, line: str) -> None:
        """Print a line above the bar."""
        tqdm.write(one_line(line), file=sys.stderr)
        sys.stderr.flush()


def duration(seconds: float) -> str:
    """A time, as roughly as people say it.

    >>> duration(4.2), duration(200), duration(9000)
    ('4 s', '3 min', '2.5 h')
    """
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"

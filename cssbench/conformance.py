"""What every selector must do, as checks that anyone can run on their own."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.sparse as sp

from cssbench.errors import RankWarning
from cssbench.selection import Selection, select

Check = tuple[str, Callable[[], bool]]


def check_selector(method: str, **options: Any) -> None:
    """Take a registered selector through awkward matrices; raise AssertionError listing what it got wrong.

    Examples
    --------
    >>> check_selector("pivoted-qr")
    """
    failures = []
    for promise, holds in _checks(lambda A, k: select(A, k, method, rng=0, **options)):
        try:
            if not holds():
                failures.append(promise)
        except Exception as error:
            failures.append(f"{promise} ({type(error).__name__}: {error})")
    if failures:
        raise AssertionError(f"{method} does not: " + "; ".join(failures))


def _global_state() -> str:
    return str(np.random.get_state())  # noqa: NPY002


def _checks(run: Callable[[Any, int], Selection]) -> Iterator[Check]:
    rng = np.random.default_rng(0)
    A = rng.integers(1, 200, (12, 20)).astype(float)

    def same(B: Any) -> bool:
        ours, theirs = run(A, 4), run(B, 4)
        return np.array_equal(ours.indices, theirs.indices) and bool(
            np.isclose(ours.frobenius_ratio, theirs.frobenius_ratio, rtol=1e-9)
        )

    def spans(B: Any, k: int, rank: int | None = None) -> bool:
        """Whether k distinct columns reconstruct B, with a warning if and only if its rank is given."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("error")
            warnings.simplefilter("always", RankWarning)
            found = run(B, k)
        said = [f"rank {rank}," in str(warning.message) for warning in caught]
        exact = found.relative_error < 1e-12 and found.frobenius_ratio == found.spectral_ratio == 1
        return len(set(found.indices)) == k and exact and said == ([] if rank is None else [True])

    def leaves_alone() -> bool:
        B, state = A.copy(), _global_state()
        run(B, 4)
        return np.array_equal(A, B) and state == _global_state()

    frozen = A.copy()
    frozen.flags.writeable = False
    padded = np.hstack([np.zeros((12, 3)), np.repeat(A[:, :3], 3, axis=1)])
    yield "repeat its answer for the same seed", lambda: same(A)
    yield "leave its input and the global random state alone", leaves_alone
    yield "handle k above the rank", lambda: spans(np.ones((10, 5)), 3, rank=1)
    yield "handle an all-zero matrix", lambda: spans(np.zeros((4, 5)), 2, rank=0)
    yield "pass over zero and repeated columns", lambda: spans(padded, 3) and spans(padded, 5, rank=3)
    yield "handle k = n", lambda: spans(A[:, :6], 6) and spans(A, 20, rank=12)
    yield "handle one row", lambda: spans(A[:1], 1)
    yield "handle one column", lambda: spans(A[:, :1], 1)
    yield "handle a tall matrix", lambda: len(set(run(A.T, 4).indices)) == 4
    yield (
        "ignore the type of the entries",
        lambda: all(same(A.astype(t)) for t in ("uint8", "int16", "float32")),
    )
    yield (
        "ignore the memory layout",
        lambda: same(np.asfortranarray(A)) and same(A.T.copy().T) and same(frozen),
    )
    yield "ignore the scale", lambda: same(A * 1e-150) and same(A * 1e150)
    yield "treat a sparse matrix as the dense one", lambda: same(sp.csr_array(A))

"""A child process that exchanges pickles with its parent, and ends when the parent does. Both ends are here.

The child is a module run afresh, so the user's script needs no ``__main__`` guard.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class Child:
    """The parent's end. The child's messages arrive in ``inbox``, and None follows the last."""

    def __init__(self, module: str, silent: bool = False) -> None:
        path = os.pathsep.join(entry for entry in sys.path if entry and isinstance(entry, str))
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if silent else None,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path},
            start_new_session=True,  # Ctrl-C is for the parent alone
        )
        self.inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._stopped = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with suppress(Exception), self.process.stdout as pipe:  # a pickle cut short can raise nearly anything
            while True:
                self.inbox.put(pickle.load(pipe))
        self.inbox.put(None)

    def send(self, message: object) -> None:
        """If the child is dead, ``inbox`` tells."""
        pickled = pickle.dumps(message)
        with suppress(OSError, ValueError):
            self.process.stdin.write(pickled)
            self.process.stdin.flush()

    def fate(self) -> str:
        """How the process ended, once ``inbox`` has said that it did."""
        code = self.process.wait()
        return f"died with code {code}" + (f" ({signal.strsignal(-code)})" if code < 0 else "")

    def close(self) -> None:
        """End the process, and any that it started."""
        if sys.platform != "win32" and not self._stopped:
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self._stopped = True
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()


class Parent:
    """The child's end. A thread hands each of the parent's messages to ``receive``."""

    def __init__(self, receive: Callable[[Any], object]) -> None:
        # The pipes move out of reach of print and input.
        self._from, self._to = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        if sys.platform != "win32":  # a fork that held the pipe open would hide this process's death
            os.register_at_fork(after_in_child=lambda: os.dup2(2, self._to.fileno()))
        threading.Thread(target=self._listen, args=(receive,), daemon=True).start()

    def _listen(self, receive: Callable[[Any], object]) -> None:
        try:
            while True:
                receive(pickle.load(self._from))
        finally:  # the parent is gone, even if it was killed
            _leave()

    def send(self, message: object) -> None:
        try:
            pickle.dump(message, self._to)
            self._to.flush()
        except BrokenPipeError:
            _leave()


def _leave() -> NoReturn:
    """End at once, with any process that this one started."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)

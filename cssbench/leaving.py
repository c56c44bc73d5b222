"""How the command's process ends.

Python's last search for garbage takes 0.3 s among the libraries that we load. We close our own files, so we
skip it. A plug-in may count on that search to close its files, and then it runs.
"""

import atexit
import gc


def skip_the_last_collection() -> None:
    atexit.register(gc.freeze)


def keep_the_last_collection() -> None:
    atexit.unregister(gc.freeze)

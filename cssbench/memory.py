"""How much memory this process may use: the least of the machine's, its container's and its job's."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

CGROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def memory_limit() -> tuple[int, str]:
    """The limit in bytes, and whose it is."""
    import psutil

    limits = [(psutil.virtual_memory().total, "this machine's memory")]
    limits += [(limit, "this container's or job's memory limit") for limit in (*_of_cgroups(), *_of_slurm())]
    limits += [(limit, "this process's memory limit (ulimit)") for limit in _of_process()]
    return min(limits, key=lambda limit: limit[0])


def _of_cgroups() -> Iterator[int]:
    """A control group is bound by each of its ancestors too. Version 1 has a tree for each controller."""
    with suppress(OSError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers and "memory" not in controllers.split(","):
                continue
            tree, name = (CGROUPS / "memory", "memory.limit_in_bytes") if controllers else (CGROUPS, "memory.max")
            own = Path(group.lstrip("/"))
            for folder in (own, *own.parents):
                with suppress(OSError, ValueError):  # not visible from here, or "max"
                    yield int((tree / folder / name).read_text())


def _of_slurm() -> Iterator[int]:
    """Some clusters watch a job's memory without a control group. Zero means all of the node's."""
    megabytes = os.environ.get("SLURM_MEM_PER_NODE", "")
    if megabytes.isdecimal() and int(megabytes):
        yield int(megabytes) * 2**20


def _of_process() -> Iterator[int]:
    with suppress(ImportError):  # Windows
        import resource

        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit

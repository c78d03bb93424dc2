"""How much memory and how many cores this machine has, or the container that this process runs in."""

import contextlib
import functools
import math
import os
import sys
from pathlib import Path, PurePosixPath

# A search takes at most this share of what is there, since it notices its own growth only now and then.
SAFE_SHARE = 3 / 4
CGROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


@functools.cache
def total_memory() -> float:
    """The bytes that this process could ever hold: the machine's, or fewer under a container's limit or `ulimit -v`."""
    return min(_physical_memory(), container_limit(), address_space())


def free_memory() -> float:
    """The bytes that this process could take now, beyond those that it holds."""
    import psutil  # Short jobs never get here, and so never pay for the import.

    return max(0, min(psutil.virtual_memory().available, total_memory() - resident_memory()))


def resident_memory() -> int:
    """The bytes that this process holds."""
    import psutil

    return psutil.Process().memory_info().rss


def container_limit() -> float:
    """The least limit in bytes on this process's Linux control group or on one above it. Infinite if there is none.

    Docker, Kubernetes, Slurm and systemd all set their limits in this way.
    """
    limits = [math.inf]
    for file in _limit_files():
        with contextlib.suppress(OSError, ValueError):  # A group without a limit has no file, or one that says "max".
            limits.append(int(file.read_text()))
    return min(limits)


def _limit_files() -> list[Path]:
    try:
        memberships = os.fsdecode(MEMBERSHIP.read_bytes()).splitlines()
    except OSError:
        return []
    files = []
    for line in memberships:
        _, controllers, group = line.split(":", 2)
        if not controllers:  # Version 2 has one tree for everything.
            root, name = CGROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = CGROUPS / "memory", "memory.limit_in_bytes"
        else:
            continue
        # A container may see its own group as the root, although it is told the host's name for it.
        path = PurePosixPath(group.lstrip("/"))
        files += [root / folder / name for folder in (path, *path.parents)]
    return files


def _physical_memory() -> int:
    if sys.platform == "linux":
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return psutil.virtual_memory().total


def address_space() -> float:
    """The bytes that `ulimit -v` allows this process. Infinite if there is no such limit."""
    if sys.platform == "win32":
        return math.inf
    import resource

    size = resource.getrlimit(resource.RLIMIT_AS)[0]
    return math.inf if size == resource.RLIM_INFINITY else size


def cores() -> int:
    """The number of cores that this process may run on, or fewer if OMP_NUM_THREADS says so, as under `--jobs`."""
    present = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(present, int(asked))) if asked.isdecimal() else present

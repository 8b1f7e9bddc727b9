"""Counts the cores that this process can keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")
CGROUPS = Path("/sys/fs/cgroup")


def cores(shared_by: int = 1) -> int:
    """This process's part of the cores that it may run on, within the CPU quota of its container or service."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([visible // shared_by, *map(math.ceil, _quotas())]))


def _quotas() -> Iterator[float]:
    """In cores, each CPU quota that Linux puts on this process. Neither count of cores above knows of them."""
    for folder in _cgroup_folders():
        # Version 2 of cgroups has both numbers in one file, and version 1 a file for each.
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # no such file, or "max" for no quota
                quota, period = (int(word) for name in names for word in (folder / name).read_text().split())
                if quota > 0:
                    yield quota / period


def _cgroup_folders() -> Iterator[Path]:
    """The process's own cgroup and all above it. A container may see only the top one, which is then its own."""
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                top = CGROUPS / "cpu" if controllers else CGROUPS
                own = PurePosixPath(path.lstrip("/"))
                yield from (top / group for group in (own, *own.parents))

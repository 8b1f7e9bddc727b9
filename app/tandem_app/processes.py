"""Starting Tandem's own processes, and what they ask of the system."""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

PR_SET_PDEATHSIG = 1
NICENESS = 10
OPEN_FILES = 65_536


def module_command(module: str) -> list[str]:
    """The command that runs a module of this same installation, whatever the working directory holds.

    `-P` keeps the working directory off the import path. It stays on only where Tandem itself was found there.
    """
    from_working_directory = Path(__file__).resolve().parent.parent == Path.cwd().resolve()
    return [sys.executable, *([] if from_working_directory else ["-P"]), "-m", module]


def yield_to_requests(child_pid: int = 0, niceness: int = NICENESS) -> None:
    """Lower the priority of this process or a child, so that a front end on the same cores stays quick to answer."""
    if hasattr(os, "setpriority"):
        with suppress(OSError):  # the child has ended
            os.setpriority(os.PRIO_PROCESS, child_pid, os.getpriority(os.PRIO_PROCESS, 0) + niceness)


def allow_many_connections() -> None:
    """Raise the limit on open files as far as is allowed. At the usual 1,024, one tenant's polls could use it up."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, OPEN_FILES)
        if 0 <= soft < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def die_with_parent() -> None:
    """On Linux, have the kernel kill this process when the thread that started it ends, however that happens."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)

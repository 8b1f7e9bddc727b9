"""Runs the kernels without ever waiting for the compiler: as Python, until another process has compiled them."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from typing import Any

from tandem.baselines.lan.kernels.loops import entry
from tandem.native import Program
from tandem.native.cache import folder

PROGRAM = Program("lan", "tandem.baselines.lan.kernels.loops:entry")

_NICENESS = 19
_loaded = threading.Event()


def warm_up() -> None:
    """Load the machine code, compiling it first if it is not in the cache."""
    PROGRAM.load()
    _loaded.set()


@cache
def prepare() -> None:
    """Load the machine code if it is in the cache, or else start compiling it in the background."""
    if PROGRAM.is_compiled():
        warm_up()
    else:
        threading.Thread(target=_compile_aside, name="compile-lan", daemon=True).start()


def is_loaded() -> bool:
    """Whether commands run as machine code."""
    return _loaded.is_set()


def run_command(state: Any, address: int, command: int) -> int:
    """Carry out a command on a state, given both as a structure and by its address."""
    return PROGRAM(address, command) if is_loaded() else int(entry(state, command))


def _compile_aside() -> None:
    # A process of its own does not compete for the GIL. If it cannot fill the cache, this thread compiles after all.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    nowhere = subprocess.DEVNULL
    with suppress(OSError):
        command = [sys.executable, "-P", "-m", __name__]
        subprocess.run(command, env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere, check=False)
    warm_up()


def _fill_cache() -> None:
    """Compile at the lowest priority. Of several workers that share a cache, one compiles and the others wait."""
    folder().mkdir(parents=True, exist_ok=True)
    with (folder() / "lan.lock").open("a") as lock:
        if sys.platform != "win32":
            import fcntl

            os.nice(_NICENESS)
            fcntl.flock(lock, fcntl.LOCK_EX)
        warm_up()


if __name__ == "__main__":
    _fill_cache()

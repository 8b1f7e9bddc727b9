"""The worker's handle on its solver process.

Solving happens in a process apart so that a solver which hangs, holds the GIL or crashes cannot take the lease
and the deadline with it. The process stays between jobs, with the search loaded.
"""

import signal
import subprocess
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

import psutil

from tandem_app.processes import module_command
from tandem_worker.messages import Failed, Order, Ready, Report, receive, send


class SolverProcess:
    """One solver process. No method blocks for longer than it is told to, whatever the process does."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            module_command("tandem_worker.solver"), stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._orders: SimpleQueue[Order | None] = SimpleQueue()
        self._reports: SimpleQueue[Report] = SimpleQueue()
        self._warm = threading.Event()
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        """Whether the process is running."""
        return self._process.poll() is None

    def size_bytes(self) -> int:
        """Its resident memory, or 0 if it has ended."""
        try:
            return int(psutil.Process(self._process.pid).memory_info().rss) if self.alive else 0
        except psutil.Error:
            return 0

    def wait_until_warm(self, timeout_s: float) -> bool:
        """Whether the process can take a job, waiting up to `timeout_s` for that."""
        return self._warm.wait(timeout_s) and self.alive

    def tell(self, order: Order) -> None:
        """Send an order."""
        self._orders.put(order)

    def next_report(self, timeout_s: float) -> Report | None:
        """The next report, if one comes in time. The death of the process is reported as `Failed`."""
        try:
            return self._reports.get(timeout=max(0.0, timeout_s))
        except Empty:
            return None

    def kill(self) -> None:
        """End the process at once."""
        self._process.kill()
        self._process.wait()

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while order := self._orders.get():
                send(stream, order)
                del order  # or a large instance would stay in memory until the next job

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            for report in receive(stream):
                if isinstance(report, Ready):
                    self._warm.set()
                elif isinstance(report, Report):
                    self._reports.put(report)
        self._orders.put(None)
        self._reports.put(Failed("solver_crashed", f"The solver process {_ending(self._process.wait())}."))


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    hint = ", as happens when memory runs out" if -status == signal.SIGKILL else ""
    return f"was ended by signal {-status} ({signal.strsignal(-status)}){hint}"

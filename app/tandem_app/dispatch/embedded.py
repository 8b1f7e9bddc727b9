"""The worker process that `tandem serve` runs when there is no broker.

A byte on its standard input is a wake-up call, and the end of that input tells it to stop, so it cannot outlive the
front end. It writes a line on its standard output once its solver is warm.
"""

import logging
import subprocess
import threading
from contextlib import suppress

from tandem_app.processes import module_command

log = logging.getLogger(__name__)

RESTART_DELAY_S = 1
STOP_PATIENCE_S = 8


class EmbeddedWorker:
    """Keeps one worker process alive."""

    def __init__(self) -> None:
        self.ready = False
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._called = threading.Event()
        self._stopping = threading.Event()

    def start(self) -> None:
        process = self._spawn()
        threading.Thread(target=self._keep_alive, args=(process,), daemon=True).start()
        threading.Thread(target=self._pass_on_calls, daemon=True).start()

    def wake(self) -> None:
        self._called.set()

    def stop(self) -> None:
        with self._lock:
            self._stopping.set()
            process = self._process
        if process is None or process.stdin is None:
            return
        process.stdin.close()
        try:
            process.wait(STOP_PATIENCE_S)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    def _spawn(self) -> subprocess.Popen[bytes] | None:
        with self._lock:
            if self._stopping.is_set():
                return None
            command = [*module_command("tandem_worker"), "--embedded"]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
            return self._process

    def _keep_alive(self, process: subprocess.Popen[bytes] | None) -> None:
        while process and process.stdin and process.stdout:
            with process.stdout as lines:
                for _ in lines:
                    self.ready = True
            status = process.wait()
            process.stdin.close()
            self.ready = False
            if self._stopping.wait(RESTART_DELAY_S):
                return
            log.error("The worker process ended with status %d; starting another", status)
            process = self._spawn()
            self.wake()

    def _pass_on_calls(self) -> None:
        while self._called.wait():
            self._called.clear()
            with suppress(OSError, ValueError):  # the worker has ended; its successor is woken when it starts
                if self._process and self._process.stdin:
                    self._process.stdin.write(b"\n")

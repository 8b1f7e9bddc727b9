"""Waiting for engines: on several threads, interruptibly, and off the clock of the time limit."""

import threading
import time
from collections.abc import Callable, Sequence
from queue import Empty, SimpleQueue
from typing import TypeVar

from tandem.roads.errors import Stopped

POLL_S = 0.05

T = TypeVar("T")


class Waiter:
    """Runs calls and adds up how long they took. `on_wait` is told that total, many times a second while it grows."""

    def __init__(
        self, should_stop: Callable[[], bool] | None = None, on_wait: Callable[[float], None] | None = None
    ) -> None:
        self._should_stop, self._on_wait = should_stop, on_wait
        self._stop_seen_at: float | None = None
        self.waited_s = 0.0

    def clock(self) -> float:
        """`time.monotonic()`, standing still while engines are waited for."""
        return time.monotonic() - self.waited_s

    def run(self, call: Callable[[T], None], items: Sequence[T], threads: int, grace_s: float = 0.0) -> None:
        """Call for every item. Raises the first failure, or Stopped `grace_s` after the caller first asked to stop."""
        if not items:
            return
        last = time.monotonic()
        self._heed_stop(grace_s)
        crew = _Crew(len(items), lambda index: call(items[index]), min(threads, len(items)))
        try:
            while True:
                try:
                    if crew.ended(POLL_S):
                        return
                finally:
                    last = self._count(last)
                self._heed_stop(grace_s)
        finally:
            crew.dismiss()

    def _count(self, since: float) -> float:
        now = time.monotonic()
        self.waited_s += now - since
        if self._on_wait:
            self._on_wait(self.waited_s)
        return now

    def _heed_stop(self, grace_s: float) -> None:
        if self._stop_seen_at is None and self._should_stop and self._should_stop():
            self._stop_seen_at = time.monotonic()
        if self._stop_seen_at is not None and time.monotonic() >= self._stop_seen_at + grace_s:
            raise Stopped("Stopped before the road engine had answered.")


class _Crew:
    """Daemon threads, unlike an executor's, so that an engine which hangs cannot keep the program from ending."""

    def __init__(self, count: int, call: Callable[[int], None], threads: int) -> None:
        self._left, self._call, self._working = list(reversed(range(count))), call, threads
        self._lock = threading.Lock()
        self._endings: SimpleQueue[Exception | None] = SimpleQueue()
        for _ in range(threads):
            threading.Thread(target=self._work, daemon=True).start()

    def ended(self, patience_s: float) -> bool:
        """Whether every call has returned. Raises what one of them raised."""
        try:
            failure = self._endings.get(timeout=patience_s)
        except Empty:
            return False
        if failure:
            raise failure
        self._working -= 1
        return not self._working

    def dismiss(self) -> None:
        """Begin no further call."""
        with self._lock:
            self._left.clear()

    def _next(self) -> int | None:
        with self._lock:
            return self._left.pop() if self._left else None

    def _work(self) -> None:
        try:
            while (index := self._next()) is not None:
                self._call(index)
        except Exception as failure:
            self._endings.put(failure)
        else:
            self._endings.put(None)

"""What a worker and its solver process say to each other: pickles over the process's standard streams."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO


@dataclass(frozen=True)
class Assignment:
    """Run this job. `deadline` is the end of its time limit on `time.monotonic`, a clock that processes share."""

    job_id: str
    request_id: str | None
    tenant: str
    kind: str
    instance: bytes
    request: bytes
    saved: bytes | None
    deadline: float
    max_threads: int
    first_plan_grace_s: float


@dataclass(frozen=True)
class Stop:
    """End the current job with what it has."""


@dataclass(frozen=True)
class Ready:
    """The solver is warm."""


@dataclass(frozen=True)
class Improved:
    """A checked result, no worse than any before it, and its summary: both JSON."""

    document: bytes
    summary: str


@dataclass(frozen=True)
class Waited:
    """The job has so far waited this long for road engines, which its time limit does not count."""

    seconds: float


@dataclass(frozen=True)
class Done:
    """The job ran to its end, or stopped when asked. The last `Improved` is its result."""


@dataclass(frozen=True)
class Failed:
    """The job failed. `final` if another attempt would fail in the same way."""

    code: str
    message: str
    final: bool = False
    faults: tuple[tuple[str, str], ...] = ()


class TimeLimitTooShort(Exception):
    """The time limit passed before there was any answer."""

    def report(self) -> Failed:
        """Another attempt would have no more time."""
        fault = ("options.time_limit_s", "passed before a first plan was found; allow more")
        return Failed("time_limit_too_short", f"The time limit ended {self}.", final=True, faults=(fault,))


Order = Assignment | Stop
Report = Ready | Improved | Waited | Done | Failed


def send(stream: IO[bytes], message: Order | Report) -> None:
    """Write one message."""
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def receive(stream: IO[bytes]) -> Iterator[object]:
    """Read messages until the other side is gone, even if it went half-way through one."""
    while True:
        try:
            yield pickle.load(stream)
        except (EOFError, OSError, pickle.UnpicklingError):
            return

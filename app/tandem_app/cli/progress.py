"""What the command line shows while it solves, and Ctrl-C as "stop here"."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

import tandem
from tandem.formats.wording import duration
from tandem.model import Plan
from tandem_app.cli.terminal import tell
from tandem_app.compiling import COMPILING, needs_compiling

LINE_INTERVAL_S = 1


def warm_up(*, quiet: bool) -> None:
    """Load the search before the clock starts, saying so if it has to be compiled."""
    if needs_compiling() and not quiet:
        tell(COMPILING)
    tandem.warm_up()


@contextmanager
def showing_progress(label: str, *, quiet: bool) -> Iterator[Callable[[Plan], None] | None]:
    """An `on_best` that keeps a live line on a terminal, or writes at most a line a second to anything else."""
    console = Console(stderr=True)
    if quiet:
        yield None
    elif console.is_terminal:
        columns = (SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
        with Progress(*columns, console=console, transient=True) as progress:
            task = progress.add_task(label)
            yield lambda plan: progress.update(task, description=f"{label}: {_standing(plan)}")
    else:
        yield _line_writer(label)


@contextmanager
def stopping_on_interrupt() -> Iterator[Callable[[], bool]]:
    """A `should_stop` that turns true at the first Ctrl-C. A second one ends the program."""
    interrupted = False

    def note(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    previous = signal.signal(signal.SIGINT, note)
    try:
        yield lambda: interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


def _line_writer(label: str) -> Callable[[Plan], None]:
    started = due = time.monotonic()

    def write(plan: Plan) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + LINE_INTERVAL_S
            tell(f"{label}, {now - started:.1f} s: {_standing(plan)}")

    return write


def _standing(plan: Plan) -> str:
    if plan.summary is None:
        return "a plan"
    left_out = f", {plan.summary.unassigned} left out" if plan.summary.unassigned else ""
    return f"objective {plan.summary.objective:,.2f}, makespan {duration(plan.summary.makespan_s)}{left_out}"

"""What a method is given, and what it hands back."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from tandem.model import Instance, Notice, Options, Plan
from tandem.replan import Lock
from tandem.travel import Travel


@dataclass(frozen=True)
class Result:
    """A method's plan and what the method knows about it."""

    plan: Plan
    """A draft: routes and sorties, with `start_s` only on steps that are held back. The checker fills in the rest."""
    objective: float | None = None
    """The method's own figure, skip penalties included, to be compared with the checker's."""
    iterations: int = 0
    lower_bound: float | None = None
    proven: bool = False
    """Whether no better plan exists under the instance's own rules."""
    warnings: list[Notice] = field(default_factory=list)


@dataclass(frozen=True)
class Task:
    """One call of a method, on an instance that is valid and that it supports."""

    instance: Instance
    options: Options
    threads: int
    travel: Travel
    deadline: float
    """When the method must have returned, on the clock of `time.monotonic()`."""
    initial_plan: Plan | None = None
    """Already repaired: feasible and timed. The caller gets it back if the method finds nothing better."""
    locked_until_s: float | None = None
    lock: Lock | None = None
    """What of `initial_plan` must stay."""
    stop_requested: Callable[[], bool] | None = None
    on_report: Callable[[Result], None] | None = None

    @property
    def wants_reports(self) -> bool:
        """Whether anyone listens to `report`. If not, a method need not build plans on the way."""
        return self.on_report is not None

    def should_stop(self) -> bool:
        """Whether to return the best plan now: the deadline has passed, or the caller asks."""
        return time.monotonic() >= self.deadline or (self.stop_requested is not None and self.stop_requested())

    def shortened(self, seconds: float) -> "Task":
        """The same task for a first stage, which has at most that long from now."""
        options = self.options.model_copy(update={"time_limit_s": min(seconds, self.options.time_limit_s)})
        return replace(self, options=options, deadline=min(self.deadline, time.monotonic() + seconds))

    def report(self, result: Result) -> None:
        """Offer an improved plan. It is checked and passed on before this returns, so report sparingly."""
        if self.on_report is not None:
            self.on_report(result)

"""The method `exact`: a short search for a good plan, then the proof."""

import time
from dataclasses import replace

from tandem import search
from tandem.exact.proof import STOPPING_S, prove, tidying_s
from tandem.model import Notice
from tandem.task import Result, Task

_SEARCH_SHARE = 0.2
_SEARCH_S_PER_CUSTOMER = 0.1


def warm_up() -> None:
    """Load the search. Importing this module has loaded OR-Tools."""
    search.warm_up()


def run(task: Task) -> Result:
    """The best plan, proven if the time is enough, and otherwise with a lower bound and a warning."""
    seconds = min(_SEARCH_SHARE * task.options.time_limit_s, _SEARCH_S_PER_CUSTOMER * len(task.instance.customers))
    result = prove(task, search.run(task if task.options.max_iterations is not None else task.shortened(seconds)))
    if result.proven:
        return result
    why = "the solver was stopped first" if _stopped(task) else "no model of a workable size settles this instance"
    known = "" if result.lower_bound is None else f"; no plan has an objective under {result.lower_bound:.7g}"
    notice = Notice(code="not_proven", message=f"The plan is not proven best: {why}{known}.")
    return replace(result, warnings=[*result.warnings, notice])


def _stopped(task: Task) -> bool:
    return task.should_stop() or time.monotonic() >= task.deadline - 2 * STOPPING_S - tidying_s(task)

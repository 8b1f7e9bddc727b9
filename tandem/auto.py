"""The default method: the search, and then a proof or a lower bound with the time that the search can spare."""

import sys
import time
from importlib import import_module

from tandem import search
from tandem.methods import METHODS
from tandem.task import Result, Task

_PROOF = "tandem.exact.proof"
_SMALL_CUSTOMERS = 12
_SEARCH_KEEPS = {"small": (3.0, 0.3), "other": (10.0, 0.8)}
"""The search has at least these seconds and this share of the limit, unless it ends by itself."""
_LEAST_PROOF_S = 0.3
_IMPORT_S = 3.0
"""Allowed for importing OR-Tools, where `tandem.warm_up` has not done so."""


def warm_up() -> None:
    """Load the search. OR-Tools is left until it is needed: most solves never use it."""
    search.warm_up()


def run(task: Task) -> Result:
    """The search's plan, or a better one."""
    # How far a proof gets depends on the clock, so a run that is to be repeatable goes without.
    if task.options.max_iterations is not None:
        return search.run(task)
    if METHODS["exact"].unsupported(task.instance, task.initial_plan, task.locked_until_s):
        return search.run(task)
    seconds = search_seconds(len(task.instance.customers), task.options.time_limit_s)
    result = search.run(task.shortened(seconds))
    needed_s = _LEAST_PROOF_S + (0.0 if _PROOF in sys.modules else _IMPORT_S)
    if task.should_stop() or task.deadline - time.monotonic() < needed_s:
        return result
    proven: Result = import_module(_PROOF).prove(task, result)
    return proven


def search_seconds(customers: int, time_limit_s: float) -> float:
    """The part of the time limit that belongs to the search."""
    least_s, share = _SEARCH_KEEPS["small" if customers <= _SMALL_CUSTOMERS else "other"]
    seconds = max(least_s, share * time_limit_s)
    return seconds if time_limit_s - seconds > _IMPORT_S + _LEAST_PROOF_S else time_limit_s

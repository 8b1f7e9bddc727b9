"""The road engines and stored matrices of a job, inside the solver process."""

from collections.abc import Callable
from functools import cache

from tandem.roads import Roads, Waiter, current_roads
from tandem_app.settings import load_settings
from tandem_app.storage.database import Database
from tandem_app.storage.road_store import RoadStore
from tandem_worker.messages import Assignment, Waited

_database = cache(lambda: Database(load_settings()))


def roads_of(assignment: Assignment, report: Callable[[Waited], None], should_stop: Callable[[], bool]) -> Roads:
    """Waiting for an engine is reported, so that the worker can tell it from a solver that hangs."""
    waiter = Waiter(should_stop, lambda seconds: report(Waited(seconds)))
    return Roads(waiter, RoadStore(_database(), assignment.tenant))


def stopped_or_late(assignment: Assignment, should_stop: Callable[[], bool]) -> Callable[[], bool]:
    """`should_stop`, also true once the time limit has passed, waits for engines aside."""
    clock = current_roads().waiter.clock
    return lambda: should_stop() or clock() >= assignment.deadline

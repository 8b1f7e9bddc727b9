"""What each kind of job does, inside the solver process."""

from collections.abc import Callable

from tandem_app.schemas import FRONTIER, SOLVE
from tandem_worker.frontier_job import run_frontier
from tandem_worker.messages import Assignment, Improved
from tandem_worker.solve_job import run_solve

Kind = Callable[[Assignment, Callable[[Improved], None], Callable[[], bool]], None]
"""Takes the assignment, `report` and `should_stop`. The last result reported, or else the saved one, is the job's."""

KINDS: dict[str, Kind] = {SOLVE: run_solve, FRONTIER: run_frontier}

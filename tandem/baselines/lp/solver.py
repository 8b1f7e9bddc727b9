"""Solves a model on SCIP within a share of a task's time, and stops it when the task is cancelled."""

import threading
import time

from ortools.linear_solver import pywraplp

from tandem.baselines.lp.formulation import Values
from tandem.task import Task

_POLL_S = 0.02
_MAX_SEED = 2**31 - 1
_MAX_NODES = 2**62
_OVERHEAD_S_PER_VARIABLE = 1e-4
"""Handing a model to the solver and freeing it, which its time limit does not cover."""
_SETTINGS = "separating/maxrounds = 0\nseparating/maxroundsroot = 0\n"
"""With these big-M rows, cuts cost far more time than they save."""


class Solver:
    """Runs the stages of one heuristic."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self.iterations = 0
        """Branch-and-bound nodes; a linear program is one."""
        self.cut_short = False
        """Whether some stage ended at a limit."""

    def solve(self, model: pywraplp.Solver, stages_left: int) -> Values | None:
        """The best values found, or None. What is left of the budget is shared among the stages left, this one too."""
        task, limit = self._task, self._task.options.max_iterations
        seconds = (task.deadline - time.monotonic()) / (stages_left if limit is None else 1)
        milliseconds = int(1000 * (seconds - _OVERHEAD_S_PER_VARIABLE * model.NumVariables()))
        nodes = _MAX_NODES if limit is None else -((self.iterations - limit) // stages_left)
        if milliseconds <= 0 or nodes <= 0 or task.should_stop():
            self.cut_short = True
            return None
        model.SetTimeLimit(milliseconds)
        seed = task.options.seed % _MAX_SEED
        model.SetSolverSpecificParametersAsString(
            f"{_SETTINGS}limits/totalnodes = {nodes}\nrandomization/randomseedshift = {seed}\n"
        )
        status = self._run(model)
        found = status in (model.OPTIMAL, model.FEASIBLE)
        self.iterations += max(1, min(model.nodes(), nodes))
        self.cut_short |= status not in (model.OPTIMAL, model.INFEASIBLE)
        return [variable.solution_value() for variable in model.variables()] if found else None

    def _run(self, model: pywraplp.Solver) -> int:
        done, settings = threading.Event(), pywraplp.MPSolverParameters()
        settings.SetIntegerParam(settings.INCREMENTALITY, settings.INCREMENTALITY_OFF)

        def watch() -> None:
            # An interrupt that comes before the solver has started is lost, so it is repeated.
            while not done.wait(_POLL_S):
                if self._task.should_stop():
                    model.InterruptSolve()

        watcher = threading.Thread(target=watch, name="lp-watcher", daemon=True)
        watcher.start()
        try:
            return int(model.Solve(settings))
        finally:
            done.set()
            watcher.join()

"""Runs CP-SAT on a thread of its own, so that the caller can stop it and can check solutions as they come."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

from ortools.sat.python import cp_model

_POLL_S = 0.02
_SEARCHES = ("max_lp", "no_lp", "default_lp", "quick_restart_no_lp", "core", "pseudo_costs", "quick_restart", "probing")
"""One for each thread. All are complete: CP-SAT's own choice gives threads to heuristics, which prove nothing."""


@dataclass(frozen=True)
class Limits:
    """What one run of the solver may use."""

    deadline: float
    workers: int
    seed: int
    should_stop: Callable[[], bool]
    work: float = math.inf
    """In CP-SAT's deterministic seconds, which do not depend on the machine."""


class _Latest(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[Sequence[int]] = []

    def on_solution_callback(self) -> None:
        self.found.append(list(self.response_proto.solution))


def minimise(model: cp_model.CpModel, limits: Limits, on_solution: Callable[[Sequence[int]], bool]) -> float:
    """A lower bound on the model's objective, infinite if it has no solution.

    Solutions are passed on in turn, until `on_solution` says that it wants no more.
    """
    solver, latest, wanted = _solver(limits), _Latest(), True
    with ThreadPoolExecutor(1, thread_name_prefix="cp-sat") as pool:
        run = pool.submit(solver.solve, model, latest)
        try:
            while wanted and (not run.done() or latest.found) and not limits.should_stop():
                if latest.found:
                    wanted = on_solution(latest.found.pop(0))
                else:
                    wait([run], _POLL_S)
        finally:
            while not run.done():
                solver.stop_search()  # Repeated, because it is lost if the solve has not yet begun.
                wait([run], _POLL_S)
    if wanted and latest.found:
        on_solution(latest.found[-1])
    if run.result() == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    return math.inf if run.result() == cp_model.INFEASIBLE else max(0.0, solver.best_objective_bound)


def _solver(limits: Limits) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = max(limits.deadline - time.monotonic(), 0.0)
    parameters.max_deterministic_time = limits.work
    parameters.random_seed = limits.seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.num_workers = parameters.num_full_subsolvers = min(limits.workers, len(_SEARCHES))
    parameters.subsolvers.extend(_SEARCHES[: limits.workers])
    # On these models a longer presolve takes more time than it saves, and holds back the first bound.
    parameters.max_presolve_iterations = 1
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    # In OR-Tools 9.15 this presolve rule sums coefficients in 32 bits. Ours overflow that, and it then cuts off valid
    # plans: https://github.com/google/or-tools/issues/5293
    parameters.presolve_inclusion_work_limit = 0
    return solver

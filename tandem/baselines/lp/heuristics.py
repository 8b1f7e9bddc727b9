"""The four LP heuristics: heu0, heu01, heu02 and heu03."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from tandem.baselines.lan.problem import Problem, Solution
from tandem.baselines.lan.run import Run
from tandem.baselines.lp.formulation import END, Arc, Formulation, Stopped, Values, Variable
from tandem.baselines.lp.solver import Solver
from tandem.model import Notice
from tandem.task import Result, Task

MAX_VARIABLES = 50_000
"""A larger model is not built: the solver would find nothing in it."""
_DAY_OVER_START = 2.0
"""Plans are considered up to this many times as long as the starting plan. It sets the size of the big-M terms."""
_CUT_SHORT = Notice(
    code="stage_cut_short",
    path="options",
    message="A stage of the heuristic reached the limit on time or iterations, and its best solution so far was used.",
)


class _Attempt:
    """One run of a heuristic, on all the arcs or only the short ones."""

    def __init__(self, run: Run, arc_share: float) -> None:
        self.run, self.solver = run, Solver(run.task)
        self._arcs = _arcs(run.problem, arc_share)
        self._day_s = _day_s(run, self._arcs)

    def formulate(self) -> Formulation:
        arcs = {arc: seconds for arc, seconds in self._arcs.items() if seconds <= self._day_s}
        return Formulation(self.run.problem, arcs, self._day_s, self.run.task.should_stop)


Heuristic = Callable[[_Attempt], Iterator[Solution]]


def lp_rounding(task: Task) -> Result:
    """heu0: solve the relaxation, fix the variables nearest to whole numbers, and repeat. It mostly fails."""
    return _solve(task, _round, short_arcs=False)


def relax_and_fix(task: Task) -> Result:
    """heu01: relax the variables of one vehicle and fix those of the other, then solve for the first."""

    def in_each_order(attempt: _Attempt) -> Iterator[Solution]:
        first = attempt.run.parameters["relax_first"]
        orders = ["drone", "truck"] if first == "both" else [first]
        for done, relaxed in enumerate(orders):
            yield from _relax_and_fix(attempt, relaxed, stages_left=2 * (len(orders) - done))

    return _solve(task, in_each_order, short_arcs=False)


def granular(task: Task) -> Result:
    """heu02: the whole integer program, on the shortest arcs and those at the depot."""
    return _solve(task, _whole, short_arcs=True)


def granular_relax_and_fix(task: Task) -> Result:
    """heu03: the model of heu02, solved with the drone's variables relaxed first."""
    return _solve(task, lambda attempt: _relax_and_fix(attempt, "drone", stages_left=2), short_arcs=True)


def _solve(task: Task, heuristic: Heuristic, short_arcs: bool) -> Result:
    run = Run(task)
    problem, share = run.problem, run.parameters["arc_share"] if short_arcs else 1.0
    if not problem.on_tour:
        return run.finish(run.start, 0)
    count = len(problem.on_tour)
    points = count + (share * count + 2) * count * (problem.parts - 1)
    if (variables := count**2 + 2 * points * int(problem.flyable.sum())) > MAX_VARIABLES:
        return run.finish(None, 0, why=f"would need about {variables:,.0f} variables and stops at {MAX_VARIABLES:,}")
    attempt = _Attempt(run, share)
    best, best_s = None, math.inf
    try:
        for found in heuristic(attempt):
            solution, makespan_s = run.engine.with_holds(found)
            if makespan_s < best_s and len(solution.customers) == count:
                best, best_s = solution, makespan_s
    except Stopped:
        attempt.solver.cut_short = True
    if attempt.solver.cut_short:
        return run.finish(best, attempt.solver.iterations, _CUT_SHORT, why="found no feasible plan within its limits")
    return run.finish(best, attempt.solver.iterations)


def _arcs(problem: Problem, share: float) -> dict[Arc, float]:
    """The drive along each arc that is kept: those at the depots, and that share of the others, with any ties."""
    nodes = [problem.start, *problem.on_tour, END]
    places = np.array([*nodes[:-1], problem.end])
    seconds = problem.road.seconds(places[:, None], places).tolist()
    arcs = {
        (origin, target): seconds[row][column]
        for row, origin in enumerate(nodes[:-1])
        for column, target in enumerate(nodes[1:], 1)
        if origin != target and math.isfinite(seconds[row][column])
    }
    if problem.later_stop and problem.start == problem.end:
        del arcs[problem.start, END]
    inner = sorted(drive_s for (origin, target), drive_s in arcs.items() if origin != problem.start and target != END)
    longest_s = inner[math.ceil(share * len(inner)) - 1] if inner else 0.0
    return {arc: s for arc, s in arcs.items() if s <= longest_s or arc[0] == problem.start or arc[1] == END}


def _day_s(run: Run, arcs: dict[Arc, float]) -> float:
    """The longest plan to consider, from the start of the shift."""
    problem, tour = run.problem, run.problem.on_tour
    if run.start_is_whole:
        enough_s = run.engine.time(run.start) - problem.start_s
    else:
        enough_s = problem.open_s[tour].max() + problem.service_s.sum() + len(tour) * max(arcs.values(), default=0.0)
    return min(_DAY_OVER_START * float(enough_s), problem.end_s - problem.start_s) or 1.0


def _round(attempt: _Attempt) -> Iterator[Solution]:
    formulation = attempt.formulate()
    free = [*formulation.truck.values(), *formulation.drone]
    per_round = math.ceil(attempt.run.parameters["rounding_share"] * len(free))
    for variable in free:
        variable.SetInteger(False)
    while (values := attempt.solver.solve(formulation.model, stages_left=1)) is not None:
        if not free:
            yield formulation.solution(values)
            return
        free = _fix_nearest(free, values, per_round)


def _fix_nearest(free: list[Variable], values: Values, count: int) -> list[Variable]:
    """Fix the variables that are nearest to a whole number, and return the others."""
    nearest_first = sorted(free, key=lambda variable: abs(math.remainder(values[variable.index()], 1)))
    _fix(nearest_first[:count], values)
    return nearest_first[count:]


def _fix(variables: list[Variable], values: Values) -> None:
    for variable in variables:
        whole = round(values[variable.index()])
        variable.SetBounds(whole, whole)


def _relax_and_fix(attempt: _Attempt, relaxed: str, stages_left: int) -> Iterator[Solution]:
    formulation = attempt.formulate()
    groups = {"truck": list(formulation.truck.values()), "drone": formulation.drone}
    for variable in groups[relaxed]:
        variable.SetInteger(False)
    if (values := attempt.solver.solve(formulation.model, stages_left)) is None:
        return
    _fix(groups["truck" if relaxed == "drone" else "drone"], values)
    for variable in groups[relaxed]:
        variable.SetInteger(True)
    yield from _solve_exactly(attempt, formulation, stages_left - 1)


def _whole(attempt: _Attempt) -> Iterator[Solution]:
    return _solve_exactly(attempt, attempt.formulate(), stages_left=1)


def _solve_exactly(attempt: _Attempt, formulation: Formulation, stages_left: int) -> Iterator[Solution]:
    formulation.tighten()
    if (values := attempt.solver.solve(formulation.model, stages_left)) is not None:
        yield formulation.solution(values)

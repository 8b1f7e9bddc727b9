"""From a solution to a plan."""

from collections import deque
from typing import Any

from tandem.baselines.lan.engine import Engine
from tandem.baselines.lan.problem import Flight, Problem, Solution
from tandem.model import EnRoute, Notice, Plan, Route, Sortie, SortieStep, TruckStep
from tandem.task import Result


def result_of(engine: Engine, solution: Solution, iterations: int = 0, warnings: list[Notice] | None = None) -> Result:
    """The result for a valid solution."""
    problem = engine.problem
    if not solution.customers:
        return Result(Plan(), 0.0, iterations, warnings=warnings or [])
    objective = problem.travel.instance.objective.makespan * engine.time(solution)
    events = engine.events()
    names = {number: f"s{rank}" for rank, number in enumerate(dict.fromkeys(events), 1)}
    route = Route(truck=problem.truck.id, steps=_truck_steps(problem, solution, events, names))
    sorties = [_sortie(problem, solution.flights[number], name) for number, name in names.items()]
    return Result(Plan(routes=[route], sorties=sorties), objective, iterations, warnings=warnings or [])


def _truck_steps(problem: Problem, solution: Solution, events: list[int], names: dict[int, str]) -> list[TruckStep]:
    ids = [problem.travel.places[place].id for place in solution.route]
    handling: deque[tuple[int, TruckStep]] = deque()
    launched = set()
    for number in events:
        flight, recovery = solution.flights[number], number in launched
        launched.add(number)
        point = flight.recover if recovery else flight.launch
        position = _position(ids, solution.parts, point)
        hold_s = None if recovery else flight.hold_s or None
        step = TruckStep(action="recover" if recovery else "launch", sortie=names[number], start_s=hold_s, **position)
        handling.append((point, step))
    steps = [TruckStep(action="start", place=ids[0])]
    for stop, place in enumerate(ids[1:-1], 1):
        while handling and handling[0][0] < stop * solution.parts:
            steps.append(handling.popleft()[1])
        steps.append(TruckStep(action="serve", place=place))
    return [*steps, *(step for _, step in handling), TruckStep(action="end", place=ids[-1])]


def _position(ids: list[str], parts: int, point: int) -> dict[str, Any]:
    stop, part = divmod(point, parts)
    if part == 0:
        return {"place": ids[stop]}
    return {"en_route": EnRoute.model_validate({"from": ids[stop], "to": ids[stop + 1], "fraction": part / parts})}


def _sortie(problem: Problem, flight: Flight, name: str) -> Sortie:
    serve = SortieStep(action="serve", place=problem.travel.places[flight.customer].id)
    steps = [SortieStep(action="takeoff"), serve, SortieStep(action="land")]
    return Sortie(id=name, base=problem.truck.id, drone=flight.drone, steps=steps)

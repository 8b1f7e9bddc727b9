"""From a timetable to a plan."""

from itertools import pairwise

from tandem.baselines.survey.problem import Flight, Problem
from tandem.baselines.survey.timetable import Timetable
from tandem.model import Location, Plan, Route, Sortie, SortieStep, TruckStep


def plan_of(problem: Problem, table: Timetable) -> Plan:
    """The truck's route and the drones' sorties."""
    if not table.flights:
        return Plan()
    steps, sorties = [TruckStep(action="start", place=problem.truck.start)], dict[int, Sortie]()
    for action, number, drone in table.events:
        flight = table.flights[number]
        if action == "launch":
            name = f"s{len(sorties) + 1}"
            sorties[number] = Sortie(id=name, base=problem.truck.id, drone=drone, steps=_steps(problem, flight))
        stop = problem.travel.places[problem.stops[flight.launch if action == "launch" else flight.landing]]
        steps.append(TruckStep(action=action, place=stop.id, sortie=sorties[number].id))
    steps.append(TruckStep(action="end", place=problem.truck.end))
    return Plan(routes=[Route(truck=problem.truck.id, steps=steps)], sorties=list(sorties.values()))


def _steps(problem: Problem, flight: Flight) -> list[SortieStep]:
    travel, steps = problem.travel, [SortieStep(action="takeoff")]
    detours = travel.detours(problem.kind)
    for origin, target in pairwise(problem.places_of(flight)):
        via = [Location.at(corner, travel.geographic) for corner in detours.via(origin, target)] if detours else []
        if target in problem.customers:
            steps.append(SortieStep(action="serve", place=travel.places[target].id, via=via))
        else:
            steps.append(SortieStep(action="land", via=via))
    return steps

"""Reads the sorties of a fleet from a solution, gives each a drone, and enters them in the timetable."""

import math
from collections import Counter
from typing import NamedTuple

from tandem.exact.builder import Duty
from tandem.exact.flights import Choice, Fleet
from tandem.exact.solution import Solution
from tandem.exact.timetable import Moment
from tandem.exact.ways import Hop, Position
from tandem.model import Location, Microhub, Sortie, SortieAction, SortieStep
from tandem.model.amounts import WEIGHT


class _Visit(NamedTuple):
    """A step of a sortie, and the hop that leads to it."""

    action: SortieAction
    position: Position
    hop: Hop


def sortie_id(solution: Solution, fleet: Fleet, duty: Duty) -> str:
    """The name of the sortie that a launch or a recovery belongs to."""
    first = duty.subject
    while not solution[fleet.calls[first].launch.done]:
        first = _taken(solution, fleet.calls[first].entries).position.place
    return solution.sortie_ids.setdefault(first, f"s{len(solution.sortie_ids) + 1}")


def read_sorties(solution: Solution, fleet: Fleet) -> list[Sortie]:
    """The fleet's sorties in the order of their launches. The steps of the trucks must have been read."""
    launches = [call.launch for call in fleet.calls.values() if solution[call.launch.done]]
    sorties: list[Sortie] = []
    free_at: dict[tuple[str, int], float] = {}
    landed: dict[tuple[str, int], Moment] = {}
    flown: Counter[tuple[str, int]] = Counter()
    for launch in sorted(launches, key=lambda duty: solution[duty.start]):
        origin, visits, recovery = _follow(solution, fleet, launch)
        base = fleet.bases[fleet.origins.index(solution.stop_of(launch)) if len(fleet.bases) > 1 else 0]
        limit = fleet.kind.max_sorties or math.inf
        drones = [(base.id, number) for number in range(base.drone_count)]
        if fleet.drones:
            drones = [(base.id, number) for number, on in enumerate(fleet.drones[recovery.subject]) if solution[on]]
        drone = min(drones, key=lambda d: flown[d] >= limit or free_at.get(d, 0) > solution[launch.start])
        alone = solution.stop_of(recovery) in fleet.depots
        free_at[drone] = math.inf if alone else solution[recovery.start] + recovery.ticks
        flown[drone] += 1
        steps = _steps(solution, fleet, origin, visits, named_landing=recovery not in solution.of_duty)
        moments = _enter(solution, fleet, steps, visits, launch, recovery)
        if isinstance(base, Microhub) and drone in landed:
            solution.timetable.after(landed[drone], moments[0])
        landed[drone] = moments[-1]
        sorties.append(Sortie(id=sortie_id(solution, fleet, launch), base=base.id, drone=drone[1], steps=steps))
    return sorties


def _taken(solution: Solution, choices: list[Choice]) -> Choice:
    return next(choice for choice in choices if solution[choice.taken])


def _follow(solution: Solution, fleet: Fleet, launch: Duty) -> tuple[Position, list[_Visit], Duty]:
    """Where a sortie begins, its steps after the takeoff, and its recovery."""
    c, visits = launch.subject, []
    way, origin, _ = _taken(solution, fleet.calls[c].outs)
    target, action = Position(c), "serve"
    while True:
        visits += [_Visit("dock", Position(dock), hop) for dock, hop in zip(way.docks, way.hops, strict=False)]
        if action == "land":
            return origin, [*visits, _Visit("land", target, way.hops[-1])], fleet.calls[c].recovery
        c = target.place
        visits.append(_Visit("serve", target, way.hops[-1]))
        way, target, _ = _taken(solution, fleet.calls[c].departures)
        action = "land" if solution[fleet.calls[c].recovery.done] else "serve"


def _steps(
    solution: Solution, fleet: Fleet, origin: Position, visits: list[_Visit], named_landing: bool
) -> list[SortieStep]:
    travel, steps = solution.formulation.builder.travel, [SortieStep(action="takeoff")]
    detours = travel.detours(fleet.kind)
    for action, position, _ in visits:
        corners = detours.via(origin.place, position.place) if detours else []
        place = travel.places[position.place].id if action != "land" or named_landing else None
        steps.append(SortieStep(action=action, place=place, via=[Location.at(c, travel.geographic) for c in corners]))
        origin = position
    return steps


def _enter(
    solution: Solution, fleet: Fleet, steps: list[SortieStep], visits: list[_Visit], launch: Duty, recovery: Duty
) -> list[Moment]:
    """The moments of a sortie. Where a truck launches or recovers, its step is the moment."""
    customers, kind = solution.formulation.builder.customers, fleet.kind
    moments = [solution.of_duty.get(launch) or _unattended(solution, launch, steps[0], kind.launch_s)]
    for step, (action, position, _) in zip(steps[1:-1], visits, strict=False):
        if action == "dock":
            moments.append(solution.moment(step, fleet.airways.docks[position.place].dock_s))
        else:
            moments.append(solution.moment(step, customers[position.place].drone_service_s))
            moments[-1].windows = customers[position.place].time_windows
    moments.append(solution.of_duty.get(recovery) or _unattended(solution, recovery, steps[-1], kind.recover_s))
    began = 0
    for number, visit in enumerate(visits, 1):
        solution.timetable.after(moments[number - 1], moments[number], visit.hop.seconds)
        if visit.action != "serve":
            _close_charge(solution, fleet, moments[began : number + 1], visits[began:number])
            began = number
        elif not kind.may_hold:
            solution.timetable.forbid_hold(moments[number - 1], moments[number], visit.hop.seconds)
    return moments


def _unattended(solution: Solution, duty: Duty, step: SortieStep, length_s: float) -> Moment:
    """A takeoff or landing without a truck. At a microhub it waits until that is replenished."""
    moment = solution.moment(step, length_s)
    for hub in solution.formulation.hubs:
        if hub.stop is solution.stop_of(duty):
            solution.timetable.after(solution.of_duty[hub.replenish], moment)
    return moment


def _close_charge(solution: Solution, fleet: Fleet, moments: list[Moment], visits: list[_Visit]) -> None:
    """Hold a charge's steps back as far as its endurance and its energy demand."""
    kind, timetable, last = fleet.kind, solution.timetable, visits[-1]
    if kind.endurance_s is not None and last.action == "land":
        timetable.within(moments[0], moments[-1], kind.endurance_s)
    elif kind.endurance_s is not None and len(visits) > 1:
        timetable.within(moments[0], moments[-2], kind.endurance_s - moments[-2].length_s - last.hop.seconds)
    if kind.battery and last.action == "land" and (watts := fleet.airways.watts("hover_w", 0.0)):
        weights = solution.formulation.builder.measures[WEIGHT].sizes
        demands = [weights[visit.position.place] for visit in visits[:-1]]
        drawn = sum(fleet.airways.joules(visit.hop, sum(demands[number:])) for number, visit in enumerate(visits))
        timetable.within(moments[-2], moments[-1], last.hop.seconds + max(kind.battery.usable_j - drawn, 0.0) / watts)

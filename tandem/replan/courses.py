"""Where each truck stands when the lock ends, and the holds that keep anything new from starting before."""

from dataclasses import dataclass

from tandem.check.records import Position
from tandem.check.replay import exceeds
from tandem.check.timing import setup_s, window_start
from tandem.model import Customer, Plan, TruckStep
from tandem.replan.draft import Draft, DraftRoute, Entry, Step
from tandem.travel import Travel


@dataclass(frozen=True)
class Course:
    """How a truck goes on from its last locked step."""

    past: int
    """How many of its steps start before the lock."""
    is_bound: bool
    """It must drive on to the next place of its route."""
    not_before_s: float
    """Before this it starts no further step, and no leg other than that one."""


def hold_to_lock(travel: Travel, draft: Draft, timed: Plan) -> tuple[dict[str, Course], list[DraftRoute]]:
    """Hold the next step of each vehicle where `timed` starts it too soon.

    Returns the trucks' courses, and the routes whose next step is locked at a time that the truck cannot make.
    """
    courses, late = {}, []
    for route, replayed in zip(draft.routes, timed.routes, strict=True):
        if route.past == len(route.entries):
            courses[route.truck] = Course(route.past, False, draft.until_s)
            continue
        entry, step = route.entries[route.past], replayed.steps[route.past]
        left_s, leg_s = _leg(travel, replayed.steps[route.past - 1], step) if route.past else (0.0, 0.0)
        course = courses[route.truck] = _course(travel, route, draft.until_s, leg_s)
        earliest_s = course.not_before_s + (0.0 if course.is_bound or left_s >= course.not_before_s else leg_s)
        if not entry.locked:
            _hold(travel, entry, step, earliest_s)
        elif exceeds(earliest_s, step.start_s):
            late.append(route)
    robots = {hub.id for hub in travel.instance.microhubs}
    for sortie, flown in zip(draft.sorties, timed.sorties, strict=True):
        if sortie.given.base in robots and not sortie.locked:
            _hold(travel, sortie.entries[0], flown.steps[0], draft.until_s)
    return courses, late


def _leg(travel: Travel, before: TruckStep, step: TruckStep) -> tuple[float, float]:
    """When the truck is free to leave one timed step, and the seconds until it can start the next."""
    assert before.end_s is not None
    assert step.arrival_s is not None
    setting_up_s = setup_s(travel, _position(travel, before), _position(travel, step))
    return before.end_s, step.arrival_s - before.end_s + setting_up_s


def _position(travel: Travel, step: TruckStep) -> Position:
    if (point := step.en_route) is None:
        return Position(travel.index[step.place or ""])
    return Position(travel.index[point.from_], travel.index[point.to], point.fraction)


def _course(travel: Travel, route: DraftRoute, until_s: float, leg_s: float) -> Course:
    if route.goal is None:
        return Course(route.past, False, until_s)
    entry = route.entries[route.past]
    planned_s = None if entry.released else entry.step.start_s
    if not route.is_diverted:
        # Times cannot tell a wait at the goal from a late departure, so the leg may have begun only just now.
        return Course(route.past, True, max(until_s, min(planned_s or until_s, until_s + leg_s)))
    # The truck is between places. It can turn back to the last, or keep to the old route and its times.
    back_s = until_s + route.driven_s
    may_turn = planned_s is None or planned_s >= back_s + leg_s
    if entry.step.action == "end":
        may_turn = may_turn or _ends_in_time(travel, route.truck, back_s + leg_s)
    return Course(route.past, not may_turn, back_s if may_turn or planned_s is None else planned_s)


def _ends_in_time(travel: Travel, name: str, end_s: float) -> bool:
    shift = next(truck.shift for truck in travel.instance.trucks if truck.id == name)
    return not (exceeds(end_s, shift.end_s if shift else None) or exceeds(end_s, travel.instance.horizon_s))


def _hold(travel: Travel, entry: Entry[Step], timed: Step, earliest_s: float) -> None:
    if timed.start_s is not None and timed.start_s >= earliest_s:
        return
    if timed.action == "serve" and isinstance(customer := travel.places[travel.index[timed.place or ""]], Customer):
        earliest_s = window_start(customer, earliest_s) or earliest_s
    entry.change(start_s=earliest_s)

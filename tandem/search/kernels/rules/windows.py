"""When things may happen: customers' windows, shifts, the stocking of microhubs, and the locked part of the day."""

import math

from ..data import END, SERVE, START, TOLERANCE, Drone, DurationSegment, Plan, Problem, Vehicle
from .durations import AT_ONCE, then, within

_PIN_TOLERANCE = 4e-7
_JUST_AFTER_S = 1e-3


def service_times(s: Problem, window: int, service_s: float) -> DurationSegment:
    """A service that starts in one of a customer's windows."""
    return DurationSegment(service_s, s.windows[window].opens_s + service_s, s.windows[window].closes_s, 0.0)


def window_at(s: Problem, c: int, arrival_s: float) -> int:
    """The first of a customer's windows that has not closed at an arrival, or else the last."""
    window = s.places[c].first_window
    last = window + s.places[c].window_count - 1
    while window < last and arrival_s > s.windows[window].closes_s + TOLERANCE:
        window += 1
    return window


def earliest_arrival(s: Problem, drone: Drone, c: int, window: int) -> float:
    """A drone that may not be held serves in the first window that it can, so it must miss the one before."""
    if drone.may_hold or window == s.places[c].first_window:
        return 0.0
    return min(s.windows[window - 1].closes_s + _JUST_AFTER_S, s.windows[window].opens_s)


def in_shift(vehicle: Vehicle, duration_s: float) -> DurationSegment:
    """The times of a route that has no window but its shift."""
    return within(then(within(AT_ONCE, vehicle.opens_s, math.inf), duration_s), 0.0, vehicle.deadline_s)


def _locked_window(s: Plan, vehicle: Vehicle, n: int, opens_s: float, closes_s: float) -> tuple[float, float]:
    """A pinned event keeps its time. No other event, and no leg to one, begins before the lock ends."""
    node = s.nodes[n]
    if node.pinned and s.pins[n] >= 0:
        if s.pins[n] < vehicle.not_before_s or node.kind == START:
            return max(opens_s, s.pins[n]), s.pins[n] + _PIN_TOLERANCE
        opens_s, closes_s = max(opens_s, s.pins[n]), s.pins[n] + _PIN_TOLERANCE
    is_on_its_way = node.kind == START or s.nodes[node.prev].glued
    return max(opens_s, vehicle.not_before_s + (0.0 if is_on_its_way else node.leg_s)), closes_s


def event_window(s: Plan, vehicle: Vehicle, n: int) -> tuple[float, float]:
    """The earliest and the latest start of an event. A lock can put the earliest after the latest."""
    node = s.nodes[n]
    opens_s, closes_s = 0.0, math.inf
    if node.kind == SERVE:
        opens_s, closes_s = s.windows[node.window].opens_s, s.windows[node.window].closes_s
    elif node.kind == START:
        opens_s = vehicle.opens_s
    elif node.kind == END:
        closes_s = vehicle.deadline_s
    if vehicle.is_robot:
        opens_s = s.hubs[s.stocks[node.place].hub].ready_s
    if s.locked and not (vehicle.is_robot and node.kind == END):
        return _locked_window(s, vehicle, n, opens_s, closes_s)
    return opens_s, closes_s

"""Driving and flying times; infinite where there is no way."""

import math

from tandem.baselines.lan.kernels.state import MANHATTAN, STRAIGHT, Solution, State, Way


def _line_s(way: Way, ax: float, ay: float, bx: float, by: float) -> float:
    east, north = bx - ax, by - ay
    if way.metric == STRAIGHT:
        return way.seconds_per_unit * math.sqrt(east * east + north * north)
    if way.metric == MANHATTAN:
        return way.seconds_per_unit * (abs(east) + abs(north))
    across, up = math.sin(east / 2), math.sin(north / 2)
    haversine = up * up + math.cos(ay) * math.cos(by) * across * across
    return way.seconds_per_unit * 2 * math.asin(math.sqrt(min(haversine, 1.0)))


def leg_s(state: State, way: Way, origin: int, target: int) -> float:
    """From one place to another."""
    if way.columns:
        return way.table[origin * way.columns + target]
    a, b = state.places[origin], state.places[target]
    return _line_s(way, a.x, a.y, b.x, b.y)


def hop_s(state: State, solution: Solution, point: int, customer: int, outward: bool) -> float:
    """A drone's leg from a point of the route to a customer, or back."""
    stop, part = point // solution.parts, point % solution.parts
    place = solution.route[stop]
    if part == 0:
        return state.climb_s + leg_s(state, state.air, place if outward else customer, customer if outward else place)
    a, b, target = state.places[place], state.places[solution.route[stop + 1]], state.places[customer]
    fraction = part / solution.parts
    x, y = a.x + fraction * (b.x - a.x), a.y + fraction * (b.y - a.y)
    return state.climb_s + _line_s(state.air, x, y, target.x, target.y)


def can_fly(state: State, origin: int, customer: int, target: int) -> bool:
    """Whether the flight between two places by way of a customer is possible, and within the endurance."""
    seconds = leg_s(state, state.air, origin, customer) + leg_s(state, state.air, customer, target)
    seconds += 2 * state.climb_s + state.places[customer].drone_service_s
    return seconds < math.inf and seconds <= state.endurance_s

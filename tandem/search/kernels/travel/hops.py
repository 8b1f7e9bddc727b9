"""A drone's hops, including those to and from en-route points, which have no row in any table."""

import math

from tandem.native import inline

from ..data import PLANE, Problem, Vehicle
from .legs import has_points, travel
from .zones import remembered_s

_MAX_PARTS = 32


def point_on_leg(s: Problem, vehicle: Vehicle, tick: int, a: int, b: int) -> tuple[float, float]:
    """The coordinates of an en-route point."""
    profile = vehicle.profile
    if profile.on_roads and has_points(s, profile, a, b):
        point = profile.road_points[profile.first_points[a * s.place_count + b] + tick - 1]
        return point.east, point.north
    share, p, q = tick / vehicle.parts, s.points[a], s.points[b]
    return p.east + share * (q.east - p.east), p.north + share * (q.north - p.north)


def _point_flight_s(s: Problem, vehicle: Vehicle, tick: int, a: int, b: int, place: int, outbound: bool) -> float:
    profile = vehicle.drone.profile
    east, north = point_on_leg(s, vehicle, tick, a, b)
    if profile.kind == PLANE:
        x, y = s.points[place].east - east, s.points[place].north - north
        return profile.pace * profile.scale * math.sqrt(x * x + y * y)
    key = ((vehicle.drone.number + vehicle.profile.memo_offset) * s.place_count + a) * s.place_count + b
    key = ((key * s.place_count + place) * _MAX_PARTS + tick) * 2 + outbound
    return remembered_s(s, key, profile, east, north, place, outbound)


@inline
def hop(s: Problem, vehicle: Vehicle, position: int, a: int, b: int, place: int, outbound: bool) -> tuple[float, float]:
    """A drone's seconds, with takeoff and landing, and metres from a position to a place, or back.

    The position is a place, or minus the number of an en-route point on the leg from `a` to `b`.
    """
    drone = vehicle.drone
    if position < 0:
        seconds = _point_flight_s(s, vehicle, -position, a, b, place, outbound)
        return seconds + drone.lift_s, seconds / drone.profile.pace
    if position == place:
        return 0.0, 0.0
    seconds, metres = travel(s, drone.profile, position if outbound else place, place if outbound else position)
    return seconds + drone.lift_s, metres

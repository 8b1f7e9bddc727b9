"""Flights to and from en-route points, which have no row in any table."""

import math

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.legs import has_points, line_metres, travel
from tandem.search.kernels.problem import NONE, PLANE, Carrier, Edge, Way, Zone
from tandem.search.kernels.state import MEMO_SIZE, Search

_MAX_PARTS = 32
_MIXER = 40_503


@inline_kernel
def _straddles(edge: Edge, east: float, north: float, x: float, y: float) -> bool:
    """Whether an edge crosses the line that runs x east and y north from a point."""
    here = x * (edge.north - north) - y * (edge.east - east)
    there = x * (edge.next_north - north) - y * (edge.next_east - east)
    if (here > 0) == (there > 0):
        return False
    along_x, along_y = edge.next_east - edge.east, edge.next_north - edge.north
    near = along_x * (north - edge.north) - along_y * (east - edge.east)
    return (near > 0) != (near + along_x * y - along_y * x > 0)


@inline_kernel
def _crossings(way: Way, zone: Zone, east: float, north: float, x: float, y: float) -> int:
    if max(east, east + x) < zone.west or min(east, east + x) > zone.east:
        return 0
    if max(north, north + y) < zone.south or min(north, north + y) > zone.north:
        return 0
    count = 0
    for i in range(zone.first_edge, zone.first_edge + zone.edge_count):
        count += _straddles(way.edges[i], east, north, x, y)
    return count


@kernel
def _is_clear(way: Way, east: float, north: float, to_east: float, to_north: float) -> bool:
    z = 0
    while z < way.zone_count and not _crossings(way, way.zones[z], east, north, to_east - east, to_north - north):
        z += 1
    return z == way.zone_count


@kernel
def _is_inside(way: Way, east: float, north: float) -> bool:
    for z in range(way.zone_count):
        zone = way.zones[z]
        if zone.west <= east <= zone.east and _crossings(way, zone, east, north, 2 * (zone.east - zone.west), 0.0) % 2:
            return True
    return False


@inline_kernel
def _line_s(s: Search, way: Way, east: float, north: float, x: float, y: float, outbound: bool) -> float:
    """Seconds from the point (east, north) to the point (x, y) if `outbound`, else the other way."""
    if outbound:
        return way.pace * line_metres(s, way, east, north, x, y)
    return way.pace * line_metres(s, way, x, y, east, north)


@kernel
def round_zones(s: Search, way: Way, east: float, north: float, place: int, outbound: bool) -> tuple[float, int]:
    """The seconds of the quickest flight between a point and a place, and the corner next to the point, if any."""
    target = s.points[place]
    if _is_inside(way, east, north) or _is_inside(way, target.east, target.north):
        return s.hole_s, NONE
    if _is_clear(way, east, north, target.east, target.north):
        return _line_s(s, way, east, north, target.east, target.north, outbound), NONE
    rest_s = way.from_corner_s if outbound else way.to_corner_s
    best_s, best = s.hole_s, NONE
    for c in range(way.corner_count):
        seconds, corner = rest_s[place * way.corner_count + c], way.corners[c]
        if seconds < best_s:
            seconds += _line_s(s, way, east, north, corner.east, corner.north, outbound)
            if seconds < best_s and _is_clear(way, east, north, corner.east, corner.north):
                best_s, best = seconds, c
    return best_s, best


@inline_kernel
def point_on_leg(s: Search, carrier: Carrier, tick: int, a: int, b: int) -> tuple[float, float]:
    """The coordinates of an en-route point."""
    way = carrier.way
    if way.on_roads and has_points(s, way, a, b):
        point = way.road_points[way.first_points[a * s.place_count + b] + tick - 1]
        return point.east, point.north
    share, p, q = tick / carrier.parts, s.points[a], s.points[b]
    return p.east + share * (q.east - p.east), p.north + share * (q.north - p.north)


@kernel
def _point_flight_s(s: Search, carrier: Carrier, tick: int, a: int, b: int, place: int, outbound: bool) -> float:
    way = carrier.drone.way
    east, north = point_on_leg(s, carrier, tick, a, b)
    if way.kind == PLANE:
        x, y = s.points[place].east - east, s.points[place].north - north
        return way.pace * way.scale * math.sqrt(x * x + y * y)
    key = ((carrier.drone.number + carrier.way.memo_offset) * s.place_count + a) * s.place_count + b
    key = ((key * s.place_count + place) * _MAX_PARTS + tick) * 2 + outbound
    memo = s.memos[(key + (key >> 16) * _MIXER) % MEMO_SIZE]
    if memo.key != key:
        memo.key, memo.seconds = key, round_zones(s, way, east, north, place, outbound)[0]
    return memo.seconds


@inline_kernel
def hop(s: Search, carrier: Carrier, position: int, a: int, b: int, place: int, outbound: bool) -> tuple[float, float]:
    """A drone's seconds, with takeoff and landing, and metres from a position to a place, or back.

    The position is a place, or minus the number of an en-route point on the leg from `a` to `b`.
    """
    drone = carrier.drone
    if position < 0:
        seconds = _point_flight_s(s, carrier, -position, a, b, place, outbound)
        return seconds + drone.lift_s, seconds / drone.way.pace
    if position == place:
        return 0.0, 0.0
    seconds, metres = travel(s, drone.way, position if outbound else place, place if outbound else position)
    return seconds + drone.lift_s, metres

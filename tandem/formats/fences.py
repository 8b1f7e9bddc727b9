"""The no-fly zones round a flight, and waypoints that keep clear of them."""

import math

import shapely

from tandem.formats.exporting import Point, ring
from tandem.model import NoFlyZone
from tandem.travel.geometry import METRES_PER_DEGREE

REACH_M = 5_000
"""Zones further than this from a flight are left out of its mission: an autopilot stores few fence corners."""
CLEARANCE_M = 5
"""A plan's path touches the corners of zones, which an autopilot would take for a breach."""


class Fences:
    """The zones of an instance."""

    def __init__(self, zones: list[NoFlyZone]) -> None:
        self._rings = [ring(zone, clockwise=True, closed=False) for zone in zones]
        self._index = shapely.STRtree([shapely.Polygon(corners) for corners in self._rings])

    def near(self, points: list[Point]) -> list[list[Point]]:
        """The clockwise corners of each zone within `REACH_M` of the box round some points."""
        west, south, east, north = shapely.MultiPoint(points).bounds
        reach = REACH_M / METRES_PER_DEGREE
        across = reach / _narrowing(max(abs(south), abs(north)))
        found = self._index.query(shapely.box(west - across, south - reach, east + across, north + reach))
        return [self._rings[number] for number in sorted(found)]

    def widened(self, leg: list[Point]) -> list[Point]:
        """The corners of a leg, each moved to the outside of its turn unless the leg would then meet a zone."""
        corners = [_outside(*leg[at : at + 3]) for at in range(len(leg) - 2)]
        path = shapely.LineString([leg[0], *corners, leg[-1]])
        return leg[1:-1] if len(self._index.query(path, "crosses")) else corners


def _outside(before: Point, corner: Point, after: Point) -> Point:
    narrowing = _narrowing(corner[1])
    away = [complex((corner[0] - lon) * narrowing, corner[1] - lat) for lon, lat in (before, after)]
    outwards = sum(side / abs(side) for side in away if side)
    if not outwards:
        return corner
    shift = outwards / abs(outwards) * CLEARANCE_M / METRES_PER_DEGREE
    return corner[0] + shift.real / narrowing, corner[1] + shift.imag


def _narrowing(latitude: float) -> float:
    """The length of a degree of longitude, in degrees of latitude."""
    return max(math.cos(math.radians(latitude)), 1e-6)

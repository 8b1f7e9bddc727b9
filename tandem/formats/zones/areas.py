"""Polygons, circles and arcs in longitude and latitude."""

import math
from itertools import pairwise
from typing import Any

import shapely
from geographiclib.geodesic import Geodesic

from tandem.formats.shapes import as_list, locations
from tandem.formats.text import refusal
from tandem.model import InvalidInput, Location
from tandem.model.parsing import parse_model
from tandem.travel.geometry import METRES_PER_DEGREE
from tandem.travel.legs import Point

CIRCLE_CORNERS = 24
MAX_RADIUS_M = 500_000
ARC_ERROR_M = 5.0
"""The corners of an arc follow it this closely."""
_HIGHEST_LATITUDE = 89.9
"""At the pole a circle would be infinitely wide in degrees."""
_SHORTEST_DEGREE_M = 110_574.0
"""A degree of latitude at the equator, on the WGS 84 ellipsoid."""
_LONGEST_ARC_STEP_DEG = 15.0
_NUMBERS = (int, float)


def points(positions: Any, path: str) -> list[Point]:
    """A list of [longitude, latitude], checked and without heights. Raises InvalidInput."""
    found = []
    for number, location in enumerate(locations(positions, path)):
        lon, lat = location["lon"], location["lat"]
        if not (type(lon) in _NUMBERS and type(lat) in _NUMBERS and abs(lon) <= 180 and abs(lat) <= 90):
            try:
                lon, lat = parse_model(Location, location).point
            except InvalidInput as error:
                field, message = error.faults[0]
                raise refusal(message, f"{path}[{number}].{field}".rstrip(".")) from None
        found.append((lon, lat))
    return found


def polygon(rings: Any) -> shapely.Polygon:
    """An outline and its holes. It is not checked for crossing itself. Raises InvalidInput."""
    outline, *holes = as_list(rings) or [[]]
    return shapely.Polygon(_ring(outline, "polygon"), [_ring(hole, f"holes[{n}]") for n, hole in enumerate(holes)])


def circle(centre: Any, radius_m: float | None) -> shapely.Polygon:
    """A polygon whose sides touch a circle from outside, on the sphere and on the ellipsoid. Raises InvalidInput."""
    radius_m = checked_radius(radius_m)
    try:
        ((lon, lat),) = points([centre], "")
    except InvalidInput:
        raise refusal("its coordinates must be [longitude, latitude], in degrees") from None
    corner_m = radius_m / math.cos(math.pi / CIRCLE_CORNERS)
    lowest_lat = max(abs(lat) - corner_m / _SHORTEST_DEGREE_M, 0)
    north = corner_m / min(METRES_PER_DEGREE, _meridian_degree_m(lowest_lat))
    east = corner_m / METRES_PER_DEGREE / math.cos(math.radians(min(abs(lat) + north, _HIGHEST_LATITUDE)))
    angles = (math.tau * corner / CIRCLE_CORNERS for corner in range(CIRCLE_CORNERS))
    return shapely.Polygon([(lon + east * math.cos(angle), lat + north * math.sin(angle)) for angle in angles])


def checked_radius(radius_m: float | None) -> float:
    """A radius that a zone can have. Raises InvalidInput."""
    if radius_m is None or not 0 < radius_m <= MAX_RADIUS_M:
        raise refusal(f"its radius must be a number in m, km, ft, mi or NM, above 0 and at most {MAX_RADIUS_M:,} m")
    return radius_m


def bearing_and_distance(centre: Point, point: Point) -> tuple[float, float]:
    """Degrees clockwise from north, and metres."""
    line = Geodesic.WGS84.Inverse(centre[1], centre[0], point[1], point[0])
    return line["azi1"], line["s12"]


def arc(centre: Point, radius_m: float, start_deg: float, end_deg: float, clockwise: bool) -> list[Point]:
    """Points on an arc between two bearings, both ends included. Equal bearings give a whole turn."""
    sense = 1 if clockwise else -1
    sweep_deg = (sense * (end_deg - start_deg)) % 360 or 360
    # Half of the error is left for the bend of a side that is straight in longitude and latitude.
    step_deg = 2 * math.degrees(math.acos(max(1 - ARC_ERROR_M / 2 / radius_m, 0)))
    steps = math.ceil(sweep_deg / min(step_deg, _LONGEST_ARC_STEP_DEG))
    bearings = (start_deg + sense * sweep_deg * step / steps for step in range(steps + 1))
    ends = (Geodesic.WGS84.Direct(centre[1], centre[0], bearing, radius_m) for bearing in bearings)
    return [(end["lon2"], end["lat2"]) for end in ends]


def _ring(positions: Any, path: str) -> list[Point]:
    corners = points(positions, path)
    if len(set(corners)) < 3:
        raise refusal("must have at least 3 different corners", path)
    if any(180 < abs(a[0] - b[0]) < 360 for a, b in pairwise([*corners, corners[0]])):
        raise refusal("crosses the date line; cut it in two there", path)
    return corners


def _meridian_degree_m(lat: float) -> float:
    eccentricity_squared = Geodesic.WGS84.f * (2 - Geodesic.WGS84.f)
    return float(_SHORTEST_DEGREE_M / (1 - eccentricity_squared * math.sin(math.radians(lat)) ** 2) ** 1.5)

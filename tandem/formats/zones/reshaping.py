"""Changes to areas in longitude and latitude, none of which opens anything that was closed."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from tandem.formats.outlines import corner_count, simplify_outwards
from tandem.travel.geometry import METRES_PER_DEGREE
from tandem.travel.legs import Flags, Floats

OVERLAP_M = 0.25
"""A drone may fly along the seam between zones that only touch, so such zones are grown by this much."""
_TOUCHING_DEG = OVERLAP_M / METRES_PER_DEGREE
_SLIP = 0.01
"""The share of an area that may lie in the loops of an outline that crosses itself."""
_MOST_OPEN_HOLES = 20


def parts(area: shapely.Geometry) -> list[shapely.Polygon]:
    """The polygons of any geometry."""
    found = shapely.get_parts(shapely.get_parts(area))
    return [part for part in found if isinstance(part, shapely.Polygon) and not part.is_empty]


def mended(area: shapely.Polygon) -> list[shapely.Polygon]:
    """The valid polygons of an area whose outline touches itself or has a small kink; none if it is worse."""
    if area.is_valid:
        return [area]
    outline = shapely.Polygon(area.exterior)
    enclosed = shapely.make_valid(outline, method="structure")
    # The outline's own area counts a loop that runs backwards as negative, and one within the rest twice.
    return parts(enclosed) if abs(outline.area - enclosed.area) <= 2 * _SLIP * enclosed.area else []


def grown(area: shapely.Polygon, metres: float) -> shapely.Polygon:
    """An area with each side moved outwards."""
    return _in_metres(area, lambda flat: shapely.buffer(flat, metres, join_style="mitre"))


def joined(cells: list[shapely.Polygon]) -> list[shapely.Polygon]:
    """The areas that the squares of a grid make together, without the corners along their sides."""
    union = shapely.union_all([grown(cell, OVERLAP_M) for cell in cells])
    return parts(shapely.simplify(union, _TOUCHING_DEG / 10))


def touching(areas: list[shapely.Polygon], others: list[shapely.Polygon]) -> Flags:
    """For each of `areas`, whether its edge meets that of another of them, or of one of `others`."""
    edges = shapely.boundary(np.array([*areas, *others], dtype=np.object_))
    first, second = shapely.STRtree(edges).query(edges, predicate="dwithin", distance=_TOUCHING_DEG)
    return np.isin(np.arange(len(areas)), first[first != second])


def without_holes(area: shapely.Polygon, places: Floats) -> tuple[list[shapely.Polygon], int]:
    """Overlapping pieces without holes, and how many holes were closed. Holes with a place in them stay open."""
    lived_in = [hole for hole in area.interiors if shapely.intersects_xy(shapely.Polygon(hole), places).any()]
    kept = lived_in[:_MOST_OPEN_HOLES]
    pieces = [shapely.Polygon(area.exterior, kept)]
    for hole in kept:
        middle = shapely.Polygon(hole).representative_point()
        pieces = [half for piece in pieces for half in _cut_through(piece, middle)]
    return [shapely.Polygon(piece.exterior) for piece in pieces], len(area.interiors) - len(kept)


def simplified(area: shapely.Polygon, max_corners: int) -> shapely.Polygon:
    """An area that covers this one, with at most that many corners."""
    if corner_count(area) <= max_corners:
        return area
    return _in_metres(area, lambda flat: simplify_outwards(flat, max_corners))


def growth_m(before: shapely.Polygon, after: shapely.Polygon) -> float:
    """About how far an outline has moved outwards, at most."""
    before, after = shapely.transform([before, after], lambda points: points * _scale(before))
    along = shapely.points(shapely.get_coordinates(shapely.segmentize(after.exterior, after.length / 200)))
    return float(shapely.distance(along, before).max())


def _cut_through(area: shapely.Polygon, point: shapely.Point) -> list[shapely.Polygon]:
    """If a point lies in a hole of an area, the parts west and east of it, which overlap."""
    if not shapely.Polygon(area.exterior).contains(point):
        return [area]
    overlap = OVERLAP_M / _scale(area)[0]
    halves = (shapely.box(-360, -90, point.x + overlap, 90), shapely.box(point.x - overlap, -90, 360, 90))
    return [part for half in halves for part in parts(area.intersection(half))]


def _scale(area: shapely.Polygon) -> Floats:
    """Metres per degree east and north, at the latitude where they are fewest."""
    highest_lat = min(max(abs(area.bounds[1]), abs(area.bounds[3])), 89.9)
    return np.array([METRES_PER_DEGREE * math.cos(math.radians(highest_lat)), METRES_PER_DEGREE])


def _in_metres(area: shapely.Polygon, change: Callable[[shapely.Polygon], Any]) -> shapely.Polygon:
    """Apply a change on a map that only shifts and stretches, so that straight sides stay straight."""
    origin, scale = np.array(area.bounds[:2]), _scale(area)
    changed: shapely.Polygon = change(shapely.transform(area, lambda points: (points - origin) * scale))
    return shapely.transform(changed, lambda points: points / scale + origin)

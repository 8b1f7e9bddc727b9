"""Outlines with fewer corners that give up no part of what they enclose."""

import heapq
import math

import shapely

FEWEST_CORNERS = 4
_CLEARANCE_M = 0.001
"""Added all round, so that rounding cannot leave a sliver of the original outside."""

_Point = tuple[float, float]


def simplify_outwards(polygon: shapely.Polygon, max_corners: int) -> shapely.Polygon:
    """A valid polygon without holes, of at most `max_corners` corners, that covers a valid `polygon`.

    Coordinates are metres on a plane. An outline that is within the limit keeps its corners.
    Raises ValueError if the limit is below `FEWEST_CORNERS` and the outline is not within it.
    """
    filled = shapely.Polygon(polygon.exterior)
    if corner_count(filled) <= max_corners:
        return filled
    if max_corners < FEWEST_CORNERS:
        raise ValueError(f"an outline cannot be simplified to fewer than {FEWEST_CORNERS} corners")
    ring = _Ring(filled)
    while ring.drop_corner():
        if len(ring) <= max_corners:
            # Where the ring has come to overlap itself, its outline may have more corners than it has.
            outline = _with_clearance(_enclosed(ring.corners()))
            if corner_count(outline) <= max_corners and outline.is_valid and outline.covers(filled):
                return outline
    return _with_clearance(shapely.oriented_envelope(filled))


def corner_count(polygon: shapely.Polygon) -> int:
    """The corners of a polygon's outline, without the repeat that closes it."""
    return len(polygon.exterior.coords) - 1


class _Ring:
    """An anticlockwise ring that loses one corner at a time, by the step that adds the least area.

    A step cuts across a corner that points inwards, or replaces an edge by the point where its neighbours meet.
    """

    def __init__(self, polygon: shapely.Polygon) -> None:
        outline = shapely.orient_polygons(shapely.remove_repeated_points(polygon)).exterior
        self._points = {corner: (x, y) for corner, (x, y, *_) in enumerate(outline.coords[:-1])}
        size = len(self._points)
        self._before = [(corner - 1) % size for corner in range(size)]
        self._after = [(corner + 1) % size for corner in range(size)]
        self._queue = sorted((self._step(corner)[0], corner) for corner in range(size))

    def __len__(self) -> int:
        return len(self._points)

    def corners(self) -> list[_Point]:
        return list(self._points.values())

    def drop_corner(self) -> bool:
        """Take the best step, and return whether there was one."""
        while self._queue and len(self) > FEWEST_CORNERS:
            queued_area, corner = heapq.heappop(self._queue)
            if corner not in self._points:
                continue
            area, moved_next = self._step(corner)
            if area != queued_area or area == math.inf:
                continue
            before, after = self._before[corner], self._after[corner]
            del self._points[corner]
            self._points[after] = moved_next
            self._after[before], self._before[after] = after, before
            for changed in (self._before[before], before, after, self._after[after]):
                heapq.heappush(self._queue, (self._step(changed)[0], changed))
            return True
        return False

    def _step(self, corner: int) -> tuple[float, _Point]:
        """The area added by dropping a corner, and where the next corner then lies."""
        following = self._after[corner]
        a, b, c, d = (self._points[each] for each in (self._before[corner], corner, following, self._after[following]))
        turn_here, turn_next, turn_in_all = _cross(a, b, b, c), _cross(b, c, c, d), _cross(a, b, c, d)
        if turn_here <= 0:
            return -turn_here / 2, c
        if turn_next <= 0 or turn_in_all <= 0:
            return math.inf, c
        onward = turn_next / turn_in_all
        return onward * turn_here / 2, (b[0] + onward * (b[0] - a[0]), b[1] + onward * (b[1] - a[1]))


def _cross(a: _Point, b: _Point, c: _Point, d: _Point) -> float:
    """Positive if the way from c to d points to the left of that from a to b."""
    return (b[0] - a[0]) * (d[1] - c[1]) - (b[1] - a[1]) * (d[0] - c[0])


def _enclosed(corners: list[_Point]) -> shapely.Geometry:
    """All that a ring encloses, even if it crosses itself."""
    return shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)


def _with_clearance(area: shapely.Geometry) -> shapely.Polygon:
    grown = shapely.buffer(area, _CLEARANCE_M, join_style="mitre", mitre_limit=1e6)
    return shapely.Polygon(
        shapely.get_exterior_ring(grown if isinstance(grown, shapely.Polygon) else grown.convex_hull)
    )

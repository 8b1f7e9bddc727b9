"""Tests of points and lines against no-fly zones. Edges and lines are straight in the instance's coordinates."""

import numpy as np
import shapely
from numpy.typing import NDArray

from tandem.model import NoFlyZone
from tandem.travel.geometry import METRES_PER_DEGREE
from tandem.travel.legs import Floats, Point

TOUCH_M = 0.02
"""Reaching no further than this into a zone counts as touching it."""


class Zones:
    """The no-fly zones of an instance. Each is tested on its own, so the seam between two that touch is open."""

    def __init__(self, zones: list[NoFlyZone], geographic: bool) -> None:
        self._ids = [zone.id for zone in zones]
        margin = TOUCH_M / METRES_PER_DEGREE if geographic else TOUCH_M
        polygons = [shapely.Polygon([corner.point for corner in zone.polygon]) for zone in zones]
        self._tree = shapely.STRtree([polygon.buffer(-margin) for polygon in polygons])

    def inside(self, points: Floats) -> NDArray[np.bool_]:
        """For each of an array of points, whether it lies inside a zone."""
        inside = np.zeros(len(points), dtype=np.bool_)
        inside[self._tree.query(np.asarray(shapely.points(points)), predicate="intersects")[0]] = True
        return inside

    def around(self, point: Point) -> str | None:
        """The id of a zone that the point lies inside."""
        return self._first_met(shapely.Point(point))

    def crossed(self, a: Point, b: Point) -> str | None:
        """The id of a zone that the line from a to b enters."""
        return self.around(a) if a == b else self._first_met(shapely.LineString([a, b]))

    def crossed_from(self, origin: Floats, targets: Floats) -> NDArray[np.bool_]:
        """For each of an array of points, whether the line to it from the origin enters a zone."""
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(origin, targets), axis=1))
        crossed = np.zeros(len(targets), dtype=np.bool_)
        crossed[self._tree.query(np.asarray(lines), predicate="intersects")[0]] = True
        return crossed

    def _first_met(self, shape: shapely.Geometry) -> str | None:
        met = self._tree.query(shape, predicate="intersects")
        return self._ids[int(met.min())] if len(met) else None

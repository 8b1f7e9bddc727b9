"""A flat map in metres around one point, for laying out places."""

import math
from dataclasses import dataclass

from tandem.model import Location
from tandem.travel.geometry import METRES_PER_DEGREE
from tandem.travel.legs import Point

_DEGREE_DIGITS, _METRE_DIGITS = 7, 2
"""Either keeps a location to about a centimetre."""


@dataclass(frozen=True)
class Frame:
    """Metres east and north of `origin`, which is (lon, lat) if `geographic` and else (x, y)."""

    origin: Point
    geographic: bool = True

    @property
    def scale(self) -> Point:
        """Metres per unit of each coordinate, at the origin."""
        if not self.geographic:
            return 1.0, 1.0
        return METRES_PER_DEGREE * math.cos(math.radians(self.origin[1])), METRES_PER_DEGREE

    def metres(self, point: Point) -> Point:
        """Where a pair of coordinates lies on the map."""
        return (point[0] - self.origin[0]) * self.scale[0], (point[1] - self.origin[1]) * self.scale[1]

    def location(self, east_m: float, north_m: float) -> Location:
        """The location of a point of the map."""
        digits = _DEGREE_DIGITS if self.geographic else _METRE_DIGITS
        east, north = self.origin[0] + east_m / self.scale[0], self.origin[1] + north_m / self.scale[1]
        return Location.at((round(float(east), digits), round(float(north), digits)), self.geographic)

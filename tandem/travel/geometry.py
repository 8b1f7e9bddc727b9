"""Distances and courses between points. Arguments are arrays of (east, north) pairs that broadcast together."""

import numpy as np

from tandem.model import Wind
from tandem.travel.legs import Floats, Point

EARTH_RADIUS_M = 6_371_010.0
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180
_MIN_GROUND_SPEED_MPS = 1e-9


def straight_m(a: Floats, b: Floats, geographic: bool) -> Floats:
    """The Euclidean or great-circle distance."""
    if not geographic:
        east, north = b[..., 0] - a[..., 0], b[..., 1] - a[..., 1]
        return np.asarray(np.sqrt(east * east + north * north))
    # From the chord between unit vectors: as exact as the haversine, with one transcendental call per pair.
    squared = sum((u - v) ** 2 for u, v in zip(unit_vector(a), unit_vector(b), strict=True))
    return np.asarray(2 * EARTH_RADIUS_M * np.arcsin(np.minimum(np.sqrt(squared) / 2, 1.0)))


def unit_vector(point: Floats) -> tuple[Floats, Floats, Floats]:
    """Where a longitude and latitude lie on the unit sphere."""
    lon, lat = np.radians(point[..., 0]), np.radians(point[..., 1])
    return np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)


def manhattan_m(a: Floats, b: Floats) -> Floats:
    """The east-west plus the north-south distance."""
    return np.asarray(np.abs(b[..., 0] - a[..., 0]) + np.abs(b[..., 1] - a[..., 1]))


def wind_factor(a: Floats, b: Floats, geographic: bool, air_speed_mps: float, wind: Wind) -> Floats:
    """Air speed over ground speed from a to b, by the wind triangle; infinite where the course cannot be held.

    With latitudes and longitudes the course is measured in the flat frame at `a`.
    """
    east, north = b[..., 0] - a[..., 0], b[..., 1] - a[..., 1]
    if geographic:
        east = (east - 360 * np.round(east / 360)) * np.cos(np.radians(a[..., 1]))
    length = np.sqrt(east * east + north * north)
    bearing = np.radians(wind.from_deg)
    with np.errstate(divide="ignore", invalid="ignore"):
        tailwind = -wind.speed_mps * (east * np.sin(bearing) + north * np.cos(bearing)) / length
        ground_speed = tailwind + np.sqrt(air_speed_mps**2 - wind.speed_mps**2 + tailwind * tailwind)
        factor = np.where(ground_speed > _MIN_GROUND_SPEED_MPS, air_speed_mps / ground_speed, np.inf)
    return np.where(length > 0, factor, 1.0)


def between(a: Point, b: Point, fraction: float) -> Point:
    """The point that far from a to b, each coordinate interpolated linearly."""
    return a[0] + fraction * (b[0] - a[0]), a[1] + fraction * (b[1] - a[1])

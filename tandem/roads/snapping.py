"""The snapping limit. An engine moves each place to its nearest road however far that is, and then plans happily."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tandem.model import Fault, InvalidInput, limits
from tandem.travel.geometry import straight_m
from tandem.travel.legs import Floats, Point, Table

_FAR_M = 30_000
"""From this far, a place is more likely mistyped than remote."""
_ONE_SPOT_M = 100
_SPHERE_ERROR = 0.01


class Stop(NamedTuple):
    """A place that an engine is asked about. One that is not `required` may be off the road, and then has no way."""

    path: str
    id: str
    point: Point
    required: bool = True


def refuse_strays(engine: str, stops: Sequence[Stop], snap_m: dict[Point, float], limit_m: float) -> None:
    """Raise InvalidInput naming each required stop that is further from a road than the limit."""
    strays = [stop for stop in stops if stop.required and snap_m[stop.point] > limit_m]
    faults = [Fault(s.path, _message(engine, s, snap_m[s.point], limit_m)) for s in strays[: limits.MAX_FAULTS]]
    if len(strays) > len(faults):
        faults.append(Fault("", f"and {len(strays) - len(faults):,} more places are off the road"))
    if faults:
        raise InvalidInput(faults)


def inferred_snap_m(points: Floats, table: Table, limit_m: float) -> Floats:
    """For an engine that does not say where it put the points: infinite for those that its table gives away, else 0.

    Such a point has no way to or from any other, or most of its legs are shorter than the straight line by more than
    snapping both ends could explain. If all legs have no length though the points are apart, all are given away.
    """
    if len(points) < 2:
        return np.zeros(len(points))
    straight = straight_m(points[:, None], points[None], True)
    ways = np.isfinite(table.metres) & ~np.eye(len(points), dtype=np.bool_)
    short = ways & (table.metres < straight * (1 - _SPHERE_ERROR) - 2 * limit_m)
    way_count, short_count = (mask.sum(axis=0) + mask.sum(axis=1) for mask in (ways, short))
    collapsed = not table.metres[ways].any() and straight[ways].max(initial=0.0) > _ONE_SPOT_M
    return np.where((way_count == 0) | (2 * short_count > way_count) | collapsed, np.inf, 0.0)


def _message(engine: str, stop: Stop, snap_m: float, limit_m: float) -> str:
    lon, lat = stop.point
    where = f"{stop.id!r} at lat {lat:.7g}, lon {lon:.7g}"
    if np.isinf(snap_m):
        found = f"{where} is near no road that the engine {engine!r} can use"
    else:
        distance = f"{snap_m:,.0f} m" if snap_m < _FAR_M else f"{snap_m / 1000:,.0f} km"
        found = f"{where} is {distance} from the nearest road of the engine {engine!r} (the limit is {limit_m:,.0f} m)"
    if lon == lat == 0:
        return f"{found}; (0, 0) is often a failed geocode"
    if snap_m >= _FAR_M:
        return f"{found}; are lat and lon swapped, or is it off the engine's map?"
    return found + ('; if only a drone can reach it, give it served_by "drone"' if "customers[" in stop.path else "")

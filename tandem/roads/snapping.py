"""Limits on snapping. Left alone, an engine moves each place to the connected roads, however far and across water."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tandem.model import Fault, InvalidInput, Notice, limits
from tandem.model.notices import first_few
from tandem.roads.settings import EngineSettings
from tandem.travel.geometry import straight_m
from tandem.travel.legs import Floats, Point, Table

WARN_FROM_M = 100
"""A place that is moved further than this to reach a road draws a warning."""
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


class Snap(NamedTuple):
    """How far a point is from the nearest road of any kind, and from the nearest that joins the main network.

    An adapter may give `connected_m` for both where that is within `max_walk_m`.
    """

    nearest_m: float
    connected_m: float

    def radius_m(self, settings: EngineSettings) -> float:
        """How far the point may be moved: from a gated yard out to the street, but not from an island to the shore."""
        return self.nearest_m + settings.max_walk_m

    def cut_off(self, settings: EngineSettings) -> bool:
        """Whether the point stays on a road that does not join the main network."""
        return self.connected_m > self.radius_m(settings)

    def moved_m(self, settings: EngineSettings) -> float:
        """How far the point is from the road that it is put on."""
        return self.nearest_m if self.cut_off(settings) else self.connected_m


def snap_warnings(
    engine: str, stops: Sequence[Stop], snaps: Mapping[Point, Snap], settings: EngineSettings
) -> list[Notice]:
    """The stops that are cut off, and those that were moved far. Stops past `max_snap_m` are on no road at all."""
    on_roads = [stop for stop in stops if snaps[stop.point].nearest_m <= settings.max_snap_m]
    return first_few(notice for stop in on_roads for notice in _warnings(engine, stop, snaps[stop.point], settings))


def _warnings(engine: str, stop: Stop, snap: Snap, settings: EngineSettings) -> Iterator[Notice]:
    if snap.cut_off(settings):
        message = (
            f"{stop.id!r} is on a road that is cut off from the main network of the engine {engine!r}, "
            f"{snap.connected_m:,.0f} m away; nothing can drive between the two"
        )
        yield Notice(code="place_cut_off", path=stop.path, message=message)
    if (moved_m := snap.moved_m(settings)) > WARN_FROM_M:
        message = (
            f"{stop.id!r} was moved {moved_m:,.0f} m to reach a road of the engine {engine!r}; "
            "the plan allows no time for that distance, which may cross water or a fence"
        )
        yield Notice(code="place_moved", path=stop.path, message=message)


def refuse_strays(engine: str, stops: Sequence[Stop], snaps: Mapping[Point, Snap], limit_m: float) -> None:
    """Raise InvalidInput naming each required stop that is further from a road than the limit."""
    snap_m = {stop.point: snaps[stop.point].nearest_m for stop in stops}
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

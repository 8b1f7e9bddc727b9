"""Measures each leg of a sortie, and holds it against the no-fly zones."""

import math
from itertools import pairwise

from tandem.check.codes import Code
from tandem.check.records import Flight, Position, Visit
from tandem.check.replay import Replay
from tandem.model import ManhattanProfile, StraightProfile
from tandem.travel import NO_WAY, Leg, Point


def measure_flight(replay: Replay, flight: Flight) -> None:
    """Give each step of a sortie the cruise that leads to it."""
    placed = [(visit, visit.position) for visit in flight.visits if visit.position is not None]
    zones = replay.travel.zones_for(flight.kind)
    grounded = set()
    for visit, position in placed if zones else ():
        if zones and (point := replay.point(position, flight.base)) and (zone := zones.around(point)):
            replay.flag(Code.NO_FLY_ZONE, visit.path, f"{replay.name(position)} is inside no-fly zone {zone!r}")
            grounded.add(position)
    for (_, origin), (visit, target) in pairwise(placed):
        corners = _corners(replay, flight, visit)
        visit.moved = origin != target
        if not (visit.moved or corners):
            continue
        leg = _cruise(replay, flight, origin, corners, target)
        if math.isinf(leg.seconds):
            message = f"the drone has no way from {replay.name(origin)} to {replay.name(target)}"
            replay.flag(Code.NO_WAY, visit.path, message)
        else:
            visit.cruise_s, visit.cruise_m = leg
        if not {origin, target} & grounded and (zone := _zone_crossed(replay, flight, origin, corners, target)):
            replay.flag(Code.NO_FLY_ZONE, visit.path, f"the way to {replay.name(target)} crosses no-fly zone {zone!r}")


def _is_straight(replay: Replay, flight: Flight) -> bool:
    return isinstance(replay.instance.profile(flight.kind.profile), StraightProfile)


def _corners(replay: Replay, flight: Flight, visit: Visit) -> list[Point]:
    if visit.step.via and not _is_straight(replay, flight):
        replay.flag(Code.MALFORMED_STEP, f"{visit.path}.via", "via needs a straight profile")
    elif any(corner.geographic != replay.travel.geographic for corner in visit.step.via):
        replay.flag(Code.MALFORMED_STEP, f"{visit.path}.via", "via must use the instance's kind of coordinates")
    else:
        return [corner.point for corner in visit.step.via]
    return []


def _lines(
    replay: Replay, flight: Flight, origin: Position, corners: list[Point], target: Position
) -> list[tuple[Point, Point]]:
    start, end = replay.point(origin, flight.base), replay.point(target, flight.base)
    return list(pairwise([start, *corners, end])) if start and end else []


def _cruise(replay: Replay, flight: Flight, origin: Position, corners: list[Point], target: Position) -> Leg:
    if not (corners or origin.en_route or target.en_route):
        return replay.travel.flight(flight.kind, origin.place, target.place)
    lines = _lines(replay, flight, origin, corners, target)
    if not lines or not isinstance(replay.instance.profile(flight.kind.profile), StraightProfile | ManhattanProfile):
        return NO_WAY
    legs = [replay.travel.flight_line(flight.kind, a, b) for a, b in lines]
    return Leg(sum(leg.seconds for leg in legs), sum(leg.metres for leg in legs))


def _zone_crossed(replay: Replay, flight: Flight, origin: Position, corners: list[Point], end: Position) -> str | None:
    zones = replay.travel.zones_for(flight.kind)
    if zones is None or not _is_straight(replay, flight):
        return None
    return next(filter(None, (zones.crossed(a, b) for a, b in _lines(replay, flight, origin, corners, end))), None)

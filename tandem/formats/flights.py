"""The flights of a plan as they are to be flown: each with its path, a height of its own, and its commands."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from tandem.formats.autopilots import AUTOPILOTS, Firmware, Release
from tandem.formats.exporting import CannotExport, point_of
from tandem.formats.fences import Fences, FlatMap
from tandem.formats.flight_paths import FlightPath, flight_path, planned_path, points_along
from tandem.formats.mission_items import Sequence, Visit
from tandem.model import DroneType, Instance, Sortie, SortieStep, StraightProfile, amounts

SEPARATION_M = 50
"""Flights that are in the air together, with paths this close, get different heights."""
HEIGHT_STEP_M = 10

_EXPORT = "a mission"
_SLOW_MPS = 5
"""Bounds the time that a detour takes, where the drone's speed is not known."""


@dataclass(frozen=True)
class Flight:
    """A sortie that is ready to be written. `visits` are its customers and docks."""

    sortie: Sortie
    kind: DroneType
    speed_mps: float | None
    altitude_m: float
    path: FlightPath
    visits: list[Visit]
    sequence: Sequence

    @property
    def landed_s(self) -> float:
        """When it is down at the latest."""
        detour_s = self.path.detour_m / (self.speed_mps or _SLOW_MPS)
        return (self.sortie.steps[-1].end_s or 0.0) + self.sequence.late_s + detour_s


class Flights:
    """Heights are given in the order of takeoff, so a flight is the same whether it is asked for alone or with all."""

    def __init__(
        self, instance: Instance, sorties: list[Sortie], altitude_m: float, firmware: Firmware, release: Release | None
    ) -> None:
        self._instance, self._altitude_m, self._firmware, self._release = instance, altitude_m, firmware, release
        self._kinds = {base.id: instance.drone_type(base.drones.type) for base in instance.bases if base.drones}
        self._with_parcel = {customer.id for customer in instance.customers if not amounts.is_nothing(customer.demand)}
        self._with_parcel |= {shipment.to for shipment in instance.shipments}
        self._fences = Fences(instance.airspace.no_fly_zones, AUTOPILOTS[firmware].fence_storage)
        self.sorties = [sortie for sortie in sorties if self._kinds[sortie.base].kind == "aerial"]
        """Those that are flown. Robots' sorties are not."""
        self._coming = self._in_order_of_takeoff()
        self._ready: dict[str, Flight | CannotExport] = {}

    def flight(self, sortie_id: str) -> Flight:
        """That of one of the `sorties`. Raises CannotExport."""
        while sortie_id not in self._ready:
            self._ready.update([next(self._coming)])
        if isinstance(found := self._ready[sortie_id], CannotExport):
            raise found
        return found

    def _in_order_of_takeoff(self) -> Iterator[tuple[str, Flight | CannotExport]]:
        # East-west lengths are taken nearest to a pole, so that no gap between two paths is overrated.
        located = [step.location.point for sortie in self.sorties for step in sortie.steps if step.location]
        flat = FlatMap(max(located, key=lambda point: abs(point[1]), default=(0.0, 0.0)))
        aloft: list[tuple[Flight, shapely.LineString]] = []
        for sortie in sorted(self.sorties, key=_takeoff_s):
            path, refusal = self._path(sortie)
            try:
                points = points_along(sortie, path)
            except CannotExport as unlocated:
                yield sortie.id, unlocated
                continue
            line = shapely.LineString(flat.metres(points))
            aloft = [(other, track) for other, track in aloft if other.landed_s > _takeoff_s(sortie)]
            close = shapely.dwithin(line, [track for _, track in aloft], SEPARATION_M)
            taken = {
                other.altitude_m for other, _ in itertools.compress(aloft, close) if _two_drones(other.sortie, sortie)
            }
            heights = (self._altitude_m + HEIGHT_STEP_M * level for level in itertools.count())
            flight = self._flight(sortie, path, next(height for height in heights if height not in taken))
            aloft.append((flight, line))
            yield sortie.id, refusal or flight

    def _path(self, sortie: Sortie) -> tuple[FlightPath, CannotExport | None]:
        """A sortie that gets no mission may be flown by hand, so the others still keep away from its planned path."""
        try:
            return flight_path(sortie, self._fences, AUTOPILOTS[self._firmware].name), None
        except CannotExport as refusal:
            return planned_path(sortie), refusal

    def _flight(self, sortie: Sortie, path: FlightPath, altitude_m: float) -> Flight:
        kind = self._kinds[sortie.base]
        profile = self._instance.profile(kind.profile)
        speed_mps = profile.speed_mps if isinstance(profile, StraightProfile) else None
        takeoff, *stops, landing = sortie.steps
        visits = [self._visit(step, kind) for step in stops]
        sequence = Sequence(self._firmware, point_of(takeoff, _EXPORT), altitude_m, speed_mps)
        for corners, visit in zip(path.corners[:-1], visits, strict=True):
            sequence.pass_through(corners)
            sequence.visit(visit)
        sequence.pass_through(path.corners[-1])
        sequence.end(point_of(landing, _EXPORT), _wait_s(landing))
        return Flight(sortie, kind, speed_mps, altitude_m, path, visits, sequence)

    def _visit(self, step: SortieStep, kind: DroneType) -> Visit:
        lands = step.action == "dock" or kind.landing_s > 0
        if step.action == "dock":
            release = Release.NONE
        elif self._release is not None:
            release = self._release
        elif step.place in self._with_parcel:
            release = Release.GRIPPER if lands else Release.WINCH
        else:
            release = Release.NONE
        if release != Release.NONE:
            lands = release == Release.GRIPPER
        return Visit(
            point_of(step, _EXPORT), lands, release, _wait_s(step), (step.end_s or 0.0) - (step.start_s or 0.0)
        )


def _takeoff_s(sortie: Sortie) -> float:
    return sortie.steps[0].start_s or 0.0


def _wait_s(step: SortieStep) -> float:
    return (step.start_s or 0.0) - (step.arrival_s or 0.0)


def _two_drones(a: Sortie, b: Sortie) -> bool:
    return (a.base, a.drone) != (b.base, b.drone)

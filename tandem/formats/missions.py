"""Sorties as QGroundControl `.plan` missions."""

import io
import json
import re
import zipfile
from collections.abc import Iterator
from enum import IntEnum
from itertools import pairwise

from tandem.formats.exporting import CannotExport, Point, point_of, require_globe
from tandem.formats.shapes import Json
from tandem.model import DroneType, Fault, Instance, InvalidInput, Plan, Sortie, SortieStep, StraightProfile

DEFAULT_ALTITUDE_M = 60.0
MIN_ALTITUDE_M, MAX_ALTITUDE_M = 1, 1_000

_EXPORT = "a mission"
_GENERIC_FIRMWARE, _MULTIROTOR = 0, 2
_FRAME_NONE, _FRAME_ABOVE_HOME = 2, 3
_ALTITUDE_ABOVE_HOME = 1
_GROUND_SPEED, _UNSET = 1, -1
_ESTIMATED_SPEED_MPS = 15
_MAX_NAME_LENGTH = 60
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # reserved whatever the extension


class _Command(IntEnum):
    """MAVLink's MAV_CMD."""

    WAYPOINT = 16
    LAND = 21
    TAKEOFF = 22
    DELAY = 93
    CHANGE_SPEED = 178


class Missions:
    """The missions of a plan, flown `altitude_m` above each takeoff point. Raises CannotExport."""

    def __init__(self, instance: Instance, plan: Plan, altitude_m: float = DEFAULT_ALTITUDE_M) -> None:
        from tandem.formats.fences import Fences

        if not MIN_ALTITUDE_M <= altitude_m <= MAX_ALTITUDE_M:
            raise InvalidInput([Fault("altitude_m", f"must be from {MIN_ALTITUDE_M} to {MAX_ALTITUDE_M:,} metres")])
        require_globe(instance, _EXPORT)
        self._instance, self._plan, self._altitude_m = instance, plan, altitude_m
        self._kinds = {base.id: instance.drone_type(base.drones.type) for base in instance.bases if base.drones}
        self._fences = Fences(instance.airspace.no_fly_zones)

    def mission(self, sortie: Sortie) -> str:
        """The `.plan` file of one sortie."""
        kind = self._kinds[sortie.base]
        if kind.kind == "ground":
            raise CannotExport.because(f"sortie {sortie.id!r} is made by a ground robot, and a mission is a flight")
        profile = self._instance.profile(kind.profile)
        speed_mps = profile.speed_mps if isinstance(profile, StraightProfile) else None
        home_lon, home_lat = point_of(sortie.steps[0], _EXPORT)
        items = [item | {"doJumpId": at} for at, item in enumerate(self._items(sortie, kind, speed_mps), 1)]
        mission = {
            "version": 2,
            "firmwareType": _GENERIC_FIRMWARE,
            "vehicleType": _MULTIROTOR,
            "cruiseSpeed": speed_mps or _ESTIMATED_SPEED_MPS,
            "hoverSpeed": speed_mps or _ESTIMATED_SPEED_MPS,
            "globalPlanAltitudeMode": _ALTITUDE_ABOVE_HOME,
            "plannedHomePosition": [home_lat, home_lon, 0],
            "items": items,
        }
        document = {
            "fileType": "Plan",
            "version": 1,
            "groundStation": "Tandem",
            "mission": mission,
            "geoFence": {"version": 2, "circles": [], "polygons": list(self._polygons(sortie))},
            "rallyPoints": {"version": 2, "points": []},
        }
        return json.dumps(document, indent=1) + "\n"

    def archive(self) -> bytes:
        """A zip file with the mission of every flight. Robots' sorties have none."""
        flights = [sortie for sortie in self._plan.sorties if self._kinds[sortie.base].kind == "aerial"]
        if not flights:
            has = "only ground robots make sorties in this plan" if self._plan.sorties else "this plan has no sortie"
            raise CannotExport.because(f"there is no mission, because {has}")
        content, taken = io.BytesIO(), set[str]()
        with zipfile.ZipFile(content, "w") as archive:
            for number, sortie in enumerate(flights, 1):
                name = file_name(sortie.id)
                if name.lower() in taken:
                    name = name.replace(".plan", f"~{number}.plan")
                taken.add(name.lower())
                archive.writestr(zipfile.ZipInfo(name), self.mission(sortie), zipfile.ZIP_DEFLATED)
        return content.getvalue()

    def _polygons(self, sortie: Sortie) -> Iterator[Json]:
        points = [point_of(step, _EXPORT) for step in sortie.steps]
        points += [corner.point for step in sortie.steps for corner in step.via]
        for corners in self._fences.near(points):
            yield {"version": 1, "inclusion": False, "polygon": [[lat, lon] for lon, lat in corners]}

    def _items(self, sortie: Sortie, kind: DroneType, speed_mps: float | None) -> Iterator[Json]:
        grounded = True
        for previous, step in pairwise(sortie.steps):
            origin, target = point_of(previous, _EXPORT), point_of(step, _EXPORT)
            if grounded:
                yield _navigate(_Command.TAKEOFF, origin, self._altitude_m)
                if speed_mps:
                    yield _item(_Command.CHANGE_SPEED, _FRAME_NONE, [_GROUND_SPEED, speed_mps, _UNSET, 0, 0, 0, 0])
            for corner in self._fences.widened([origin, *(corner.point for corner in step.via), target]):
                yield _navigate(_Command.WAYPOINT, corner, self._altitude_m)
            grounded = step.action != "serve" or kind.landing_s > 0
            yield from self._visit(step, target, grounded)

    def _visit(self, step: SortieStep, target: Point, lands: bool) -> Iterator[Json]:
        """A drone hovers until its truck is ready. At a customer or a dock it stays until the plan has it leave."""
        stay_s = ((step.start_s if step.action == "land" else step.end_s) or 0.0) - (step.arrival_s or 0.0)
        hovers = step.action == "land" or not lands
        yield _navigate(_Command.WAYPOINT, target, self._altitude_m, stay_s if hovers else 0.0)
        if lands:
            yield _navigate(_Command.LAND, target, 0)
        if not hovers and stay_s > 0:
            yield _item(_Command.DELAY, _FRAME_NONE, [round(stay_s, 1), _UNSET, _UNSET, _UNSET, 0, 0, 0])


def file_name(sortie_id: str) -> str:
    """A name for a sortie's mission that is safe in a header and in a folder."""
    stem = re.sub(r"[^A-Za-z0-9_-]", "_", sortie_id[:_MAX_NAME_LENGTH])
    return f"{stem}_.plan" if _WINDOWS_DEVICE.fullmatch(stem) else f"{stem}.plan"


def _navigate(command: _Command, point: Point, altitude_m: float, hold_s: float = 0.0) -> Json:
    any_heading = None
    parameters = [round(hold_s, 1), 0, 0, any_heading, point[1], point[0], altitude_m]
    altitude = {"AltitudeMode": _ALTITUDE_ABOVE_HOME, "Altitude": altitude_m, "AMSLAltAboveTerrain": None}
    return _item(command, _FRAME_ABOVE_HOME, parameters) | altitude


def _item(command: _Command, frame: int, parameters: list[float | None]) -> Json:
    return {"type": "SimpleItem", "command": command, "frame": frame, "autoContinue": True, "params": parameters}

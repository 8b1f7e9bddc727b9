"""The MAVLink commands of one flight, in the order that its autopilot accepts."""

from enum import IntEnum
from typing import NamedTuple

from tandem.formats.autopilots import WINCH_SPEED_MPS, Firmware, Need, Release
from tandem.formats.exporting import Point
from tandem.formats.shapes import Json

ALTITUDE_ABOVE_HOME = 1

_FRAME_NONE, _FRAME_ABOVE_HOME = 2, 3
_GROUND_SPEED, _UNSET = 1, -1
_FIRST_DEVICE = 1
_GRIPPER_OPEN, _GRIPPER_CLOSE = 0, 1
_WINCH_BY_LENGTH, _WINCH_DELIVER = 1, 4
_GRIPPER_S = 3.0
_SETTLE_S = 2.0
"""For the drone to stop before its winch starts, and for the line to stop before the next command."""


class _Command(IntEnum):
    """MAVLink's MAV_CMD."""

    WAYPOINT = 16
    LAND = 21
    TAKEOFF = 22
    DELAY = 93
    CHANGE_SPEED = 178
    GRIPPER = 211
    WINCH = 42600


class Visit(NamedTuple):
    """A customer or a dock, where the plan has the drone wait for `wait_s` and then work for `work_s`."""

    point: Point
    lands: bool
    release: Release
    wait_s: float
    work_s: float


class Sequence:
    """A mission as it is written, beginning with the takeoff."""

    def __init__(self, firmware: Firmware, home: Point, altitude_m: float, speed_mps: float | None) -> None:
        self._firmware, self._altitude_m, self._speed_mps = firmware, altitude_m, speed_mps
        self.items: list[Json] = []
        self.needs = {Need.ALWAYS}
        self.overrun_s = 0.0
        """How much longer its releases take than the plan allows for them."""
        self.late_s = 0.0
        """The part of that which later waits have not made up."""
        self._navigate(_Command.TAKEOFF, home, altitude_m)
        self._set_speed()

    def pass_through(self, corners: list[Point]) -> None:
        """Fly by some points without stopping."""
        for corner in corners:
            self._navigate(_Command.WAYPOINT, corner, self._altitude_m)

    def visit(self, visit: Visit) -> None:
        """Stay until the plan has the drone leave, and end in the air."""
        wait_s = self._shortened(visit.wait_s)
        if visit.lands:
            self._stop_over(visit, wait_s)
        elif visit.release == Release.WINCH:
            self._navigate(_Command.WAYPOINT, visit.point, self._altitude_m, wait_s + _SETTLE_S)
            self._winch(visit.work_s - _SETTLE_S)
        else:
            self._navigate(_Command.WAYPOINT, visit.point, self._altitude_m, wait_s + visit.work_s)

    def end(self, point: Point, wait_s: float) -> None:
        """Hover until the truck is ready, and land."""
        self._navigate(_Command.WAYPOINT, point, self._altitude_m, self._shortened(wait_s))
        self._navigate(_Command.LAND, point, 0)

    def _stop_over(self, visit: Visit, wait_s: float) -> None:
        self.needs.add(Need.STOPOVER)
        self._navigate(_Command.WAYPOINT, visit.point, self._altitude_m)
        self._navigate(_Command.LAND, visit.point, 0)
        if visit.release == Release.GRIPPER:
            self.needs.add(Need.GRIPPER)
            self._delay(wait_s)
            self._do(_Command.GRIPPER, _FIRST_DEVICE, _GRIPPER_OPEN)
            self._delay(self._at_least(_GRIPPER_S, visit.work_s))
        else:
            self._delay(wait_s + visit.work_s)
        # PX4 rejects a second takeoff, and climbs to a waypoint. ArduPilot leaves the ground only for a takeoff.
        climb = _Command.WAYPOINT if self._firmware == Firmware.PX4 else _Command.TAKEOFF
        self._navigate(climb, visit.point, self._altitude_m)
        if visit.release == Release.GRIPPER:
            self._do(_Command.GRIPPER, _FIRST_DEVICE, _GRIPPER_CLOSE)
        self._set_speed()

    def _winch(self, planned_s: float) -> None:
        """Neither autopilot waits for the line, so each command is followed by a delay."""
        self.needs.add(Need.WINCH)
        one_way_s = self._altitude_m / WINCH_SPEED_MPS + _SETTLE_S
        both_ways_s = self._at_least(2 * one_way_s, planned_s)
        if self._firmware == Firmware.PX4:
            self._do(_Command.WINCH, _FIRST_DEVICE, _WINCH_DELIVER)
            self._delay(both_ways_s)
        else:
            self._do(_Command.WINCH, _FIRST_DEVICE, _WINCH_BY_LENGTH, self._altitude_m, WINCH_SPEED_MPS)
            self._delay(both_ways_s - one_way_s)
            self._do(_Command.WINCH, _FIRST_DEVICE, _WINCH_BY_LENGTH, -self._altitude_m, WINCH_SPEED_MPS)
            self._delay(one_way_s)

    def _at_least(self, needed_s: float, planned_s: float) -> float:
        overrun_s = max(needed_s - planned_s, 0.0)
        self.overrun_s += overrun_s
        self.late_s += overrun_s
        return planned_s + overrun_s

    def _shortened(self, wait_s: float) -> float:
        made_up_s = min(wait_s, self.late_s)
        self.late_s -= made_up_s
        return wait_s - made_up_s

    def _set_speed(self) -> None:
        if self._speed_mps:
            self._do(_Command.CHANGE_SPEED, _GROUND_SPEED, self._speed_mps, _UNSET)

    def _delay(self, seconds: float) -> None:
        if round(seconds, 1) > 0:
            self._do(_Command.DELAY, round(seconds, 1), _UNSET, _UNSET, _UNSET)

    def _do(self, command: _Command, *parameters: float) -> None:
        self._add(command, _FRAME_NONE, [*parameters, *[0] * (7 - len(parameters))])

    def _navigate(self, command: _Command, point: Point, altitude_m: float, hold_s: float = 0.0) -> None:
        any_heading = None
        self._add(command, _FRAME_ABOVE_HOME, [round(hold_s, 1), 0, 0, any_heading, point[1], point[0], altitude_m])
        self.items[-1] |= {"AltitudeMode": ALTITUDE_ABOVE_HOME, "Altitude": altitude_m, "AMSLAltAboveTerrain": None}

    def _add(self, command: _Command, frame: int, parameters: list[float | None]) -> None:
        item = {"type": "SimpleItem", "command": command, "frame": frame, "autoContinue": True, "params": parameters}
        self.items.append(item | {"doJumpId": len(self.items) + 1})

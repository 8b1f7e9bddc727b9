"""Reads a `.plan` file with MAVSDK, and holds it to the rules by which PX4 and ArduCopter accept and fly a mission.

The rules were written from the firmwares' sources, which each function names. No firmware runs here.
"""

import json
import math
from contextlib import contextmanager
from itertools import pairwise

from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw import MissionRaw
from pymavlink.dialects.v20 import ardupilotmega as mav

WAYPOINT, LAND, TAKEOFF = mav.MAV_CMD_NAV_WAYPOINT, mav.MAV_CMD_NAV_LAND, mav.MAV_CMD_NAV_TAKEOFF
DELAY, SPEED = mav.MAV_CMD_NAV_DELAY, mav.MAV_CMD_DO_CHANGE_SPEED
GRIPPER, WINCH = mav.MAV_CMD_DO_GRIPPER, mav.MAV_CMD_DO_WINCH
CORNER, CIRCLE = mav.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_EXCLUSION, mav.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION
POSITIONED = (WAYPOINT, LAND, TAKEOFF)
AUTOPILOTS = {"px4": mav.MAV_AUTOPILOT_PX4, "ardupilot": mav.MAV_AUTOPILOT_ARDUPILOTMEGA}


@contextmanager
def mavsdk_reader(firmware):
    """MAVSDK reads a plan only on behalf of a vehicle, so it is handed one heartbeat. No socket is opened."""
    with Mavsdk(Configuration.create_with_component_type(ComponentType.GROUND_STATION)) as sdk:
        sdk.add_any_connection("raw://")
        link = mav.MAVLink(None, srcSystem=1, srcComponent=1)
        heartbeat = link.heartbeat_encode(mav.MAV_TYPE_QUADROTOR, AUTOPILOTS[firmware], 0, 0, mav.MAV_STATE_STANDBY)
        sdk.pass_received_raw_bytes(heartbeat.pack(link))
        yield MissionRaw(sdk.first_autopilot(30)).import_qgroundcontrol_mission_from_string


def faults(text, reader, firmware):
    """Why the firmware, with the parameters that the file lists, would reject the mission or fail to finish it."""
    read = reader(text)
    parameters = {each["name"]: each["value"] for each in json.loads(text)["tandem"]["parameters"]}
    rules = px4_faults if firmware == "px4" else ardupilot_faults
    return [*_common_faults(read.mission_items, read.geofence_items), *rules(read, parameters)]


def px4_faults(read, parameters):
    """FeasibilityChecker.cpp, mavlink_mission.h, and the manual's page on package delivery."""
    items = read.mission_items
    positioned = [item for item in items if item.command in POSITIONED]
    if any(item.command == TAKEOFF for item in positioned[1:]):
        yield "takeoff not first waypoint item"
    if positioned[0].z < parameters.get("NAV_ACC_RAD", 10) + 1:
        yield "takeoff altitude too low"
    for landing, following in pairwise(positioned):
        if landing.command == LAND and (following.x, following.y) != (landing.x, landing.y):
            yield "leaves the ground at a slant"
    if len(read.geofence_items) > 63:
        yield "too many fence items"
    if any(item.command == GRIPPER for item in items) and parameters.get("PD_GRIPPER_TYPE") != 0:
        yield "no gripper"


def ardupilot_faults(read, parameters):
    """AP_Mission.cpp, mode_auto.cpp, AC_PolyFence_loader.cpp and StorageManager.cpp."""
    items = read.mission_items[1:]  # item 0 is home
    moves = [item for item in items if item.command in POSITIONED]
    if moves[0].command != TAKEOFF:
        yield "missing takeoff"
    for landing, following in pairwise(moves):
        if landing.command == LAND and not (following.command == TAKEOFF and parameters.get("MIS_OPTIONS", 0) & 4):
            yield "disarms at a landing"
        if landing.command == LAND and (
            parameters.get("DISARM_DELAY", 10) or not parameters.get("AUTO_OPTIONS", 0) & 2
        ):
            yield "stays on the ground"
    for item in items:
        numbers = [item.param1, item.param2, item.param3] + [item.param4] * (item.command not in POSITIONED)
        if not all(map(math.isfinite, numbers)):
            yield "invalid parameter"
        if item.command == WINCH and (item.param2 > mav.WINCH_RATE_CONTROL or not parameters.get("WINCH_TYPE")):
            yield "the winch does nothing"
        if item.command == GRIPPER and not (parameters.get("GRIP_ENABLE") and parameters.get("GRIP_TYPE")):
            yield "no gripper"
    fence = read.geofence_items
    polygons = round(sum(1 / item.param1 for item in fence if item.command == CORNER))
    if 4 + 2 * polygons + sum(8 if item.command == CORNER else 13 for item in fence) + 1 > 560:
        yield "fences exceed storage"
    if fence and not (parameters.get("FENCE_ENABLE") and parameters.get("FENCE_TYPE", 7) & 6 == 4):
        yield "fences are off, or one circles home"


def _common_faults(items, fence):
    if {item.command for item in items} - {*POSITIONED, DELAY, SPEED, GRIPPER, WINCH}:
        yield "unsupported command"
    if {item.command for item in fence} - {CORNER, CIRCLE}:
        yield "not an exclusion fence"
    if items[-1].command != LAND:
        yield "does not end on the ground"
    grounded = True
    for item, following in pairwise(items):
        grounded = item.command == LAND if item.command in POSITIONED else grounded
        opens = item.command == GRIPPER and item.param2 == mav.GRIPPER_ACTION_RELEASE
        if opens and not grounded:
            yield "drops a parcel from the air"
        if (opens or item.command == WINCH) and following.command != DELAY:
            yield "flies on in the middle of a release"

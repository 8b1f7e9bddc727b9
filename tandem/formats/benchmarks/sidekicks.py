"""Benchmarks of trucks that carry delivery drones."""

import math
import re
from pathlib import Path

import numpy as np

from tandem.formats.benchmarks.lines import Lines, read_text
from tandem.formats.benchmarks.parts import DEPOT, Json, matrix, place, straight, truck
from tandem.formats.text import refusal
from tandem.model import Fault, InvalidInput, limits
from tandem.travel.geometry import EARTH_RADIUS_M, straight_m

MILE_M, POUND_KG = 1609.344, 0.453592

_DRONE_MODELS = {101: (31.2928, 457_503), 102: (31.2928, 904_033), 103: (15.6464, 291_094), 104: (15.6464, 562_990)}
"""Murray and Raj's aircraft: cruising speed in m/s, and battery in joules."""
_PAYLOAD_LB, _CRUISE_ALTITUDE_M, _HALF_TURN_S = 5, 50, 0.5
_THEIR_EARTH_RADIUS_M = 6_378_100
_FRAME_KG, _GRAVITY, _ATTACK_RAD = 1.5, 9.8, math.radians(10)
_K1, _K2, _C2, _C4, _C5 = 0.8554, 0.3051, 0.3177, 0.0296, 0.0279

_TRUCK_COST_PER_MILE, _DRONE_COST_SHARE = 0.127351, 0.1
_SPARE_TRUCKS, _CUSTOMERS_PER_TRUCK = 6, 25
"""Sacramento's fleet is unlimited. These give more trucks than a good plan uses."""


def agatz(path: Path) -> Json:
    """Agatz, Bouman and Schmidt 2018: one truck and one drone without limits, and the shortest makespan."""
    text = re.sub(r"/\*.*?(?:\*/|\Z)", lambda comment: "\n" * comment[0].count("\n"), read_text(path), flags=re.DOTALL)
    if restricted := re.search(r"^\s*(#MAXFLY|#NOVISIT)", text, re.MULTILINE):
        raise refusal(f"has {restricted[1]}; only the instances without restrictions are read")
    lines, profiles = Lines(text), {}
    for name, vehicle in (("road", "truck"), ("air", "drone")):
        (pace,) = lines.numbers(1, f"the {vehicle}'s time for a unit of length")
        if pace <= 0:
            raise lines.fault("must be more than 0")
        profiles[name] = straight(1 / pace)
    size = lines.count(lines.numbers(1, "the number of nodes")[0], "nodes", limits.MAX_CUSTOMERS + 1)
    depot, *customers = (place(node, *lines.numbers(2, "x and y", more=True)) for node in range(size))
    lines.end()
    fleet = {"trucks": [truck(1)], "drone_types": [{"id": "drone"}]}
    return {"depots": [depot], "customers": customers, **fleet, "profiles": profiles}


def murray_raj(path: Path, *, drone_model: int, drones: int) -> Json:
    """Murray and Raj 2020: real road times, a battery drawn by payload, and a driver who handles every launch."""
    if drone_model not in _DRONE_MODELS:
        raise refusal(f"must be one of {', '.join(map(str, _DRONE_MODELS))}", "drone_model")
    if not 0 <= drones <= limits.MAX_DRONES_PER_BASE:
        raise refusal(f"must be from 0 to {limits.MAX_DRONES_PER_BASE}", "drones")
    speed_mps, energy_j = _DRONE_MODELS[drone_model]
    places, roads = _murray_raj_tables(path.parent if path.is_file() else path)
    points = np.array([(each["location"]["lon"], each["location"]["lat"]) for each in places])
    air_m = straight_m(points[:, None], points[None, :], True) * _THEIR_EARTH_RADIUS_M / EARTH_RADIUS_M
    return {
        "depots": places[:1],
        "customers": places[1:],
        "trucks": [truck(drones)],
        "drone_types": [_multirotor(speed_mps, energy_j)],
        "profiles": {
            "road": matrix(places, **roads),
            "air": matrix(places, distance_m=air_m.tolist(), speed_mps=speed_mps),
        },
        "rules": {"recover": "later_stop", "revisits": False},
    }


def _murray_raj_tables(folder: Path) -> tuple[list[Json], Json]:
    name = "tbl_locations.csv"
    try:
        places = _locations(Lines(read_text(folder / name), ","))
        name = "tbl_truck_travel_data_PG.csv"
        return places, _roads(Lines(read_text(folder / name), ","), len(places))
    except InvalidInput as error:
        raise InvalidInput(Fault(name, str(fault)) for fault in error.faults) from None


def _locations(lines: Lines) -> list[Json]:
    places = []
    for node in range(max(lines.left, 1)):
        _, lat, lon, _, pounds = lines.numbered(node, 5, "node, type, latitude, longitude, altitude and weight")
        parcel = {"demand": pounds * POUND_KG, "service_s": 30, "drone_service_s": 60} if node else {}
        places.append({"id": str(node), "location": {"lat": lat, "lon": lon}, **parcel})
    return places


def _roads(lines: Lines, size: int) -> Json:
    legs: dict[tuple[float, float], list[float]] = {}
    for _ in range(size * size):
        origin, target, *leg = lines.numbers(4, "from, to, seconds and metres")
        if (origin, target) in legs or not all(end.is_integer() and 0 <= end < size for end in (origin, target)):
            raise lines.fault(f"must be a leg not yet given, between nodes from 0 to {size - 1}")
        legs[origin, target] = leg
    lines.end()
    grid = np.array([legs[pair] for pair in sorted(legs)]).reshape(size, size, 2)
    return {"duration_s": grid[..., 0].tolist(), "distance_m": grid[..., 1].tolist()}


def _multirotor(speed_mps: float, energy_j: float) -> Json:
    climb_mps, descent_mps = speed_mps / 2, speed_mps / 4
    motions = {"climb_w": (0, climb_mps), "cruise_w": (speed_mps, 0), "descent_w": (0, descent_mps), "hover_w": (0, 0)}
    power = [
        {"payload_kg": pounds * POUND_KG} | {name: _watts(pounds * POUND_KG, *mps) for name, mps in motions.items()}
        for pounds in range(_PAYLOAD_LB + 1)
    ]
    return {
        "id": "drone",
        "capacity": _PAYLOAD_LB * POUND_KG,
        "launch_s": 60,
        "recover_s": 30,
        "takeoff_s": _CRUISE_ALTITUDE_M / climb_mps + _HALF_TURN_S,
        "landing_s": _CRUISE_ALTITUDE_M / descent_mps,
        "battery": {"energy_j": energy_j, "power": power},
        "may_hold": False,
    }


def _watts(payload_kg: float, level_mps: float, vertical_mps: float) -> float:
    """Induced, profile and parasitic power, after Liu, Sengupta and Kurzhanskiy 2017."""
    weight_n = (_FRAME_KG + payload_kg) * _GRAVITY
    drag_n = _C4 * level_mps**2
    thrust_n = math.hypot(weight_n - _C5 * (level_mps * math.cos(_ATTACK_RAD)) ** 2, drag_n)
    inflow_mps = vertical_mps / 2 + math.hypot(vertical_mps / 2, math.sqrt(thrust_n) / _K2)
    return _K1 * thrust_n * inflow_mps + _C2 * math.pow(thrust_n, 1.5) + drag_n * level_mps


def sacramento(path: Path) -> Json:
    """Sacramento, Pisinger and Ropke 2019: trucks with one drone each, an eight-hour day, and the least cost."""
    lines = Lines(read_text(path))
    size = lines.count(lines.words("the number of customers")[-1], "customers")
    lines.words("the headings")
    customers = []
    for node in range(1, size + 1):
        x, y, demand = lines.numbers(3, "x and y in miles, and the demand")
        customers.append(place(node, x * MILE_M, y * MILE_M, demand=demand, service_s=120, drone_service_s=60))
    lines.end()
    cost_per_km = _TRUCK_COST_PER_MILE / MILE_M * 1000
    fleet = range(_SPARE_TRUCKS + size // _CUSTOMERS_PER_TRUCK)
    # The paper's 30 minutes of endurance include the launch and the recovery.
    drone = {"id": "drone", "capacity": 5, "launch_s": 60, "recover_s": 60, "endurance_s": 1680}
    return {
        "horizon_s": 8 * 3600,
        "depots": [place(DEPOT, 0, 0)],
        "customers": customers,
        "trucks": [truck(1, f"truck-{number}", capacity=1300, cost_per_km=cost_per_km) for number in fleet],
        "drone_types": [drone | {"cost_per_km": cost_per_km * _DRONE_COST_SHARE}],
        "profiles": {"road": straight(35 * MILE_M / 3600), "air": straight(50 * MILE_M / 3600)},
        "rules": {"recover": "later_stop", "revisits": False, "return_to_depot": True, "depot_round_trips": False},
        "objective": {"cost": 1},
    }

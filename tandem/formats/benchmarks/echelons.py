"""Benchmarks in which a truck supplies satellites or microhubs, and drones or robots go on from there."""

import json
import warnings
from pathlib import Path

import numpy as np

from tandem.formats.benchmarks.lines import Lines, is_number, read_text
from tandem.formats.benchmarks.parts import DEPOT, PER_METRE, Json, matrix, place, straight, truck, windows
from tandem.formats.shapes import as_list
from tandem.formats.text import refusal
from tandem.model import limits
from tandem.travel.geometry import straight_m

_SATELLITES, _FARGO_TASK_S = 4, 120
_ONLY = {"drones": "drone", "truck": "truck"}
_ROBOTS_PER_HUB = 4


def fargo(path: Path, *, scenario: str) -> Json:
    """Rahman 2017: the truck waits at satellites for its drones. The points are a depot, four satellites, customers.

    In the `scenario` `drones` or `truck`, only those serve. A number lets both, and is the truck's cost of a metre
    where a drone's is 1.
    """
    scenario = str(scenario)
    if scenario not in _ONLY and not is_number(scenario):
        raise refusal("must be drones, truck, or the truck's cost of a metre where a drone's is 1", "scenario")
    data = _fargo_file(path)
    names = [DEPOT, *(f"sat{number}" for number in range(1, _SATELLITES + 1))]
    names += [f"C{number}" for number in range(1, len(data["points"]) - _SATELLITES)]
    places = [
        {"id": name, "location": {"lat": at[0], "lon": at[1]}} for name, at in zip(names, data["points"], strict=True)
    ]
    order = {"service_s": _FARGO_TASK_S, "served_by": _ONLY.get(scenario, "any")}
    satellites = [] if scenario == "truck" else places[1 : _SATELLITES + 1]
    return {
        "depots": places[:1],
        "sites": [site | {"setup_s": _FARGO_TASK_S} for site in satellites],
        "customers": [customer | order for customer in places[_SATELLITES + 1 :]],
        "trucks": [truck(10, cost_per_km=PER_METRE * (1 if scenario in _ONLY else float(scenario)))],
        "drone_types": [{"id": "drone", "recover_s": _FARGO_TASK_S, "cost_per_km": PER_METRE}],
        "profiles": {
            "road": matrix(places, distance_m=data["road_m"], speed_mps=11),
            "air": matrix(places, distance_m=data["air_m"], speed_mps=18),
        },
        "rules": {"launch_at": ["site"], "recover": "same_stop", "revisits": False},
        "objective": {"cost": 1},
    }


def _fargo_file(path: Path) -> Json:
    text = read_text(path)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise refusal(f"is not valid JSON: {error}") from None
    if not isinstance(data, dict) or not {"points", "road_m", "air_m"} <= data.keys():
        raise refusal("must be a JSON object with points, road_m and air_m")
    points = as_list(data["points"])
    if len(points) <= _SATELLITES or any(len(as_list(point)) != 2 for point in points):
        raise refusal("must list [lat, lon] of the depot, four satellites and the customers", "points")
    return data


def tang(path: Path, *, occupied: str, empty: str = "") -> Json:
    """Tang 2024: a VRPLIB file's customers are served by robots from towable microhubs, and may change hubs.

    `occupied` lists the parkings where a microhub stands and `empty` the others, as `x:y x:y`.
    """
    hubs, free = _points(occupied, "occupied"), _points(empty, "empty")
    if not hubs:
        raise refusal("must list at least one parking", "occupied")
    points, demands, capacity = _vrplib_file(path)
    depot = place(DEPOT, *points[0])
    customers = [place(node, *points[node], demand=demands[node]) for node in range(1, len(points))]
    parkings = [place(f"P{number}", *point) for number, point in enumerate([*hubs, *free], 1)]
    stock = {"capacity": _ROBOTS_PER_HUB * capacity}
    microhubs = [_microhub(number, _ROBOTS_PER_HUB) | stock for number in range(1, len(hubs) + 1)]
    instance = _robot_delivery(depot, parkings, microhubs, customers, capacity, straight())
    return instance | {"rules": instance["rules"] | {"microhub_return": "any"}}


def _points(text: str, setting: str) -> list[list[float]]:
    pairs = [word.split(":") for word in text.replace(",", " ").split()]
    if not all(len(pair) == 2 and all(map(is_number, pair)) for pair in pairs):
        raise refusal("must list points as x:y, such as '309:445 323:429'", setting)
    return [[float(word) for word in pair] for pair in pairs]


def _vrplib_file(path: Path) -> tuple[list[list[float]], list[float], float]:
    from vrplib.parse import parse_vrplib

    text = read_text(path)
    try:
        data = parse_vrplib(text, compute_edge_weights=False)
        size, capacity = int(data["dimension"]), float(data["capacity"])
        points = np.array(data["node_coord"], dtype=float).reshape(size, 2)
        demands = np.array(data["demand"], dtype=float).reshape(size)
    except KeyError as missing:
        raise refusal(f"has no {str(missing.args[0]).upper()}, as a VRPLIB file of type CVRP does") from None
    except (ArithmeticError, IndexError, RuntimeError, TypeError, ValueError) as error:
        raise refusal(f"is not a VRPLIB file with a point and a demand for each node: {error!s:.100}") from None
    if data.get("edge_weight_type") != "EUC_2D" or np.ravel(data.get("depot", [0])).tolist() != [0]:
        raise refusal("must have EDGE_WEIGHT_TYPE EUC_2D, and node 1 as its only depot")
    return points.tolist(), demands.tolist(), capacity


def solomon(path: Path) -> Json:
    """Solomon 1987: the vehicles are the robots of a microhub at the depot. Lengths are cut to one decimal."""
    data = _solomon_file(path)
    points, spans = data["node_coord"], data["time_window"].tolist()
    orders = zip(points.tolist(), data["demand"].tolist(), data["service_time"].tolist(), spans, strict=True)
    _, *customers = (
        place(node, *point, demand=demand, service_s=service_s, time_windows=windows(*span))
        for node, (point, demand, service_s, span) in enumerate(orders)
    )
    depot, parking = (place(name, *points[0].tolist()) for name in (DEPOT, "P1"))
    lengths = np.floor(10 * straight_m(points[:, None] * 1.0, points[None, :] * 1.0, False)) / 10
    pavement = matrix([parking, *customers], distance_m=lengths.tolist(), speed_mps=1)
    microhubs = [_microhub(1, data["vehicles"])]
    return _robot_delivery(depot, [parking], microhubs, customers, data["capacity"], pavement) | {
        "horizon_s": spans[0][1]
    }


def _solomon_file(path: Path) -> Json:
    from vrplib.parse import parse_solomon

    text = read_text(path)
    lines = Lines(text)
    for _ in range(6):
        lines.words("the six lines of headings")
    # vrplib would read whatever is not a whole number as -1.
    for node in range(max(lines.count(lines.left, "nodes"), 2)):
        if not all(value.is_integer() for value in lines.numbered(node, 6, "number, x, y, demand, window and service")):
            raise lines.fault("must hold whole numbers")
    try:
        with warnings.catch_warnings(action="ignore"):
            data: Json = parse_solomon(text, compute_edge_weights=False)
    except (IndexError, RuntimeError, ValueError):
        raise refusal(
            "does not begin with Solomon's headings: a name, VEHICLE, NUMBER and CAPACITY, CUSTOMER"
        ) from None
    if data["vehicles"] > limits.MAX_DRONES_PER_BASE:
        raise refusal(f"has {data['vehicles']} vehicles, but a microhub holds at most {limits.MAX_DRONES_PER_BASE}")
    return data


def _microhub(number: int, robots: int) -> Json:
    return {"id": f"hub{number}", "site": f"P{number}", "drones": {"type": "robot", "count": robots}}


def _robot_delivery(
    depot: Json, parkings: list[Json], microhubs: list[Json], customers: list[Json], capacity: float, pavement: Json
) -> Json:
    robot = {"id": "robot", "kind": "ground", "profile": "pavement", "capacity": capacity, "max_sorties": 1}
    return {
        "depots": [depot],
        "sites": [parking | {"uses": ["parking"]} for parking in parkings],
        "customers": [customer | {"served_by": "drone"} for customer in customers],
        "trucks": [truck(cost_per_km=PER_METRE)],
        "microhubs": microhubs,
        "drone_types": [robot | {"max_customers": max(len(customers), 1), "cost_per_km": PER_METRE}],
        "profiles": {"road": straight(), "pavement": pavement},
        "rules": {"revisits": False},
        "objective": {"cost": 1},
    }

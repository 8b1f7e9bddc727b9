"""The scenarios of Lan (2020), table 6: one truck, one-parcel drones, a few time windows, points on the way."""

import math
from random import Random
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from tandem.generate.parameters import Customers, DroneCount, Seed, generator
from tandem.model import Instance, limits, parse_instance
from tandem.travel import Point
from tandem.travel.geometry import manhattan_m

SIDES_MILES = (1.5, 5.0, 8.0)
CUSTOMER_COUNTS = (60, 80, 100)

_MILE_M = 1609.344
_TRUCK_MPS, _DRONE_MPS = 12 * _MILE_M / 3600, 40 * _MILE_M / 3600
_HANDLING_S = 60.0
_FLYING_LIMIT_S = 1800.0
_EN_ROUTE_STOP_S = 0.1466 * 60
_HEAVY_SHARE, _RESTRICTED_SHARE, _WINDOW_SHARE = 0.2, 0.1, 0.04
_WINDOW_RATIOS = (0.2, 0.65)


@generator
def lan(
    *,
    customers: Customers = 60,
    side_miles: Annotated[float, Field(ge=0.1, le=100, description="The side of the square area.")] = 5.0,
    points_per_leg: Annotated[
        int, Field(ge=0, le=limits.MAX_POINTS_PER_LEG, description="En-route points on each leg of the truck.")
    ] = 3,
    drones: DroneCount = 1,
    seed: Seed = 0,
) -> Instance:
    """One truck with drones, time windows and en-route points, after Lan (2020).

    The customers depend on neither the drones nor the points per leg, so those can be compared on the same day.
    """
    rng, side_m = Random(seed), side_miles * _MILE_M
    depot = (side_m / 2, side_m / 2)
    points = [(round(rng.uniform(0, side_m), 1), round(rng.uniform(0, side_m), 1)) for _ in range(customers)]
    stops: list[dict[str, Any]] = [{"id": f"c{n}", "location": {"x": x, "y": y}} for n, (x, y) in enumerate(points, 1)]
    for share in (_HEAVY_SHARE, _RESTRICTED_SHARE):
        for stop in rng.sample(stops, round(share * customers)):
            stop["served_by"] = "truck"
    for customer, end_s in _deadlines(rng, depot, points).items():
        stops[customer]["time_windows"] = [{"start_s": 0, "end_s": end_s}]
    endurance_s = _FLYING_LIMIT_S - 2 * _HANDLING_S
    en_route = {
        "launch_at": ["depot", "customer", "en_route"],
        "en_route": {"points_per_leg": points_per_leg, "stop_s": _EN_ROUTE_STOP_S},
    }
    return parse_instance(
        {
            "name": f"Lan scenario: {customers} customers, {side_miles:g} miles, seed {seed}",
            "depots": [{"id": "depot", "location": {"x": depot[0], "y": depot[1]}}],
            "customers": stops,
            "trucks": [{"id": "truck", "start": "depot", "drones": {"type": "drone", "count": drones}}],
            "drone_types": [
                {"id": "drone", "launch_s": _HANDLING_S, "recover_s": _HANDLING_S, "endurance_s": endurance_s}
            ],
            "profiles": {
                "road": {"source": "manhattan", "speed_mps": _TRUCK_MPS},
                "air": {"source": "straight", "speed_mps": _DRONE_MPS},
            },
            "rules": en_route if points_per_leg else {"launch_at": ["depot", "customer"]},
        }
    )


def _deadlines(rng: Random, depot: Point, points: list[Point]) -> dict[int, int]:
    """When the window of each customer that has one closes: at a random share of the total delivery time.

    The paper does not say which total. Here it is that of the nearest-neighbour tour, and a deadline goes to a
    customer whom that tour reaches in time, so the truck alone can always serve everyone.
    """
    arrivals, total_s = _nearest_neighbour_tour(depot, points)
    deadlines: dict[int, int] = {}
    for _ in range(round(_WINDOW_SHARE * len(points))):
        end_s = math.ceil(rng.uniform(*_WINDOW_RATIOS) * total_s)
        if in_time := [customer for customer, at_s in arrivals.items() if at_s <= end_s and customer not in deadlines]:
            deadlines[rng.choice(in_time)] = end_s
    return deadlines


def _nearest_neighbour_tour(depot: Point, points: list[Point]) -> tuple[dict[int, float], float]:
    """The truck's arrival at each customer, and back at the depot."""
    unvisited, here, now_s = np.array(points), np.array(depot), 0.0
    arrivals = {}
    for _ in points:
        metres = manhattan_m(here, unvisited)
        nearest = int(metres.argmin())
        arrivals[nearest] = now_s = now_s + float(metres[nearest]) / _TRUCK_MPS
        here, unvisited[nearest] = np.array(points[nearest]), np.inf
    return arrivals, now_s + float(manhattan_m(here, np.array(depot))) / _TRUCK_MPS

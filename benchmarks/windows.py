"""What time windows add to the cost of an iteration, for one truck and for a fleet of vans, neither with drones."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import tandem
from benchmarks.results import Iteration
from benchmarks.scaling import iteration_s
from tandem.model import parse_instance

ITERATIONS = 150_000
_SPACING_M = 500
"""Each customer has a square of this side to itself, on average, so that legs are alike at every size."""
_SPEED_MPS, _SERVICE_S, _WINDOW_S = 8, 120, 3600
_STRIP_M = 2 * _SPACING_M
_SPARE_CAPACITY, _SPARE_VANS = 0.1, 0.25


class Setting(NamedTuple):
    title: str
    stops_per_van: int | None
    """In the plan that the windows are drawn round. None for one truck."""


SETTINGS = {"truck": Setting("One truck", None), "fleet": Setting("A fleet of vans", 50)}


def day(setting: str, customers: int, windows: bool) -> tandem.Instance:
    """Uniform customers, listed in the order of a plan that sweeps up and down the area in strips.

    Each window holds the time at which that plan arrives, so everyone can be served. Nothing else depends on `windows`.
    """
    random, side_m = np.random.default_rng(customers), _SPACING_M * math.sqrt(customers)
    points = random.uniform(-side_m / 2, side_m / 2, (customers, 2))
    strips = points[:, 0] // _STRIP_M
    points = points[np.lexsort((np.where(strips % 2, -points[:, 1], points[:, 1]), strips))]
    stops = [
        {"id": f"c{number}", "location": {"x": x, "y": y}, "demand": 1, "service_s": _SERVICE_S}
        for number, (x, y) in enumerate(points.tolist())
    ]
    per_van = SETTINGS[setting].stops_per_van
    if windows:
        opens_s = np.maximum(0, _arrivals_s(points, per_van or customers) - random.uniform(0, _WINDOW_S, customers))
        for stop, start_s in zip(stops, opens_s.tolist(), strict=True):
            stop["time_windows"] = [{"start_s": start_s, "end_s": start_s + _WINDOW_S}]
    fleet: dict[str, object] = {"trucks": [{"id": "truck", "start": "depot"}]}
    if per_van:
        van = {"start": "depot", "capacity": round((1 + _SPARE_CAPACITY) * per_van), "cost_per_km": 1}
        count = math.ceil((1 + _SPARE_VANS) * customers / per_van)
        fleet = {"trucks": [van | {"id": f"van{number}"} for number in range(count)], "objective": {"cost": 1}}
    depot, road = {"id": "depot", "location": {"x": 0, "y": 0}}, {"source": "straight", "speed_mps": _SPEED_MPS}
    return parse_instance({"depots": [depot], "customers": stops, "profiles": {"road": road}, **fleet})


def _arrivals_s(points: np.ndarray, per_route: int) -> np.ndarray:
    """When each point is reached, if they are served in order and each route sets out from the origin at second 0."""
    arrivals = []
    for first in range(0, len(points), per_route):
        legs_m = np.linalg.norm(np.diff(points[first : first + per_route], axis=0, prepend=0), axis=1)
        arrivals.append(np.cumsum(legs_m / _SPEED_MPS + _SERVICE_S) - _SERVICE_S)
    return np.concatenate(arrivals)


def measure_iterations(setting: str, sizes: Sequence[int], seed: int, effort: float) -> list[Iteration]:
    """At each size, without windows and with them. `effort` scales the iterations."""
    tandem.warm_up()
    return [
        Iteration(size, windows, iteration_s(day(setting, size, windows), seed, effort * ITERATIONS))
        for size in sizes
        for windows in (False, True)
    ]

"""Pieces of an instance that several formats share."""

from typing import Any

Json = dict[str, Any]

DEPOT = "0"
PER_METRE = 1000
"""The `cost_per_km` at which the cost is the length."""


def place(name: object, x: float, y: float, **fields: object) -> Json:
    """A place on the plane."""
    return {"id": str(name), "location": {"x": x, "y": y}, **fields}


def straight(speed_mps: float = 1) -> Json:
    """Euclidean travel; at the default speed, time equals length."""
    return {"source": "straight", "speed_mps": speed_mps}


def matrix(places: list[Json], **fields: object) -> Json:
    """Travel by given grids, whose rows are in the order of `places`."""
    return {"source": "matrix", "places": [each["id"] for each in places], **fields}


def truck(drones: int | None = None, name: str = "truck", **fields: object) -> Json:
    """A truck at the depot, with that many drones of the type `drone`."""
    carried = {} if drones is None else {"drones": {"type": "drone", "count": drones}}
    return {"id": name, "start": DEPOT, **carried, **fields}


def windows(start_s: float, end_s: float) -> list[Json]:
    """A single time window."""
    return [{"start_s": start_s, "end_s": end_s}]

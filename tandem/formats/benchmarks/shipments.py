"""Benchmarks of pickup and delivery with time windows. The fewest vans come first, and then the least length."""

from pathlib import Path

from tandem.formats.benchmarks.lines import Lines, is_number, read_text
from tandem.formats.benchmarks.parts import PER_METRE, Json, matrix, place, straight, truck, windows
from tandem.formats.text import refusal
from tandem.model import limits

_PER_VAN = 100_000
"""The fixed cost that puts the number of vans before their length."""
_NODES_PER_VAN = 4
"""Sartori and Buriol's fleets are unlimited. A van for every two shipments is far more than a good plan uses."""
_NODE = "number, two coordinates, demand, window, service time, pickup and delivery"
_REMARKS = ("NAME", "LOCATION", "COMMENT", "TYPE", "DISTRIBUTION", "DEPOT", "ROUTE-TIME", "TIME-WINDOW")
"""The last two only repeat the depot's window and the width of the others."""


def li_lim(path: Path) -> Json:
    """Li and Lim 2003, on the plane. Lengths are not rounded."""
    lines = Lines(read_text(path))
    vans, capacity, _ = lines.numbers(3, "vehicles, capacity and speed")
    count = lines.count(vans, "vehicles", limits.MAX_VEHICLES)
    nodes = [lines.numbered(node, 8, _NODE) for node in range(max(lines.left, 1))]
    places = [place(node, x, y) for node, (x, y, *_) in enumerate(nodes)]
    return _day(nodes, places, count, capacity, straight())


def sartori(path: Path) -> Json:
    """Sartori and Buriol 2020, on the roads of four cities. A minute of the file is a second of the instance."""
    lines = Lines(read_text(path), ":")
    size, capacity = _header(lines)
    nodes = [lines.numbered(node, 8, _NODE) for node in range(size)]
    if lines.words("EDGES") != ["EDGES"]:
        raise lines.fault("must be EDGES")
    grid = [lines.numbers(size, "a row of the full matrix") for _ in range(size)]
    lines.end()
    places: list[Json] = [
        {"id": str(node), "location": {"lat": lat, "lon": lon}} for node, (lat, lon, *_) in enumerate(nodes)
    ]
    vans = min(max(size // _NODES_PER_VAN, 1), limits.MAX_VEHICLES)
    return _day(nodes, places, vans, capacity, matrix(places, distance_m=grid, speed_mps=1))


def _header(lines: Lines) -> tuple[int, float]:
    """The number of nodes and the capacity."""
    size = capacity = None
    while (words := lines.words("NODES")) != ["NODES"]:
        keyword, value = words[0], " ".join(words[1:])
        if keyword == "SIZE" and size is None:
            size = lines.count(value, "nodes", limits.MAX_CUSTOMERS + 1)
        elif keyword == "CAPACITY" and capacity is None and is_number(value):
            capacity = float(value)
        elif keyword not in _REMARKS:
            raise lines.fault("must give a keyword not yet given and its value, such as 'CAPACITY: 300'")
    if size is None or capacity is None:
        raise refusal("must give SIZE and CAPACITY before NODES")
    return size, capacity


def _day(nodes: list[list[float]], places: list[Json], vans: int, capacity: float, road: Json) -> Json:
    customers = [
        located | {"time_windows": windows(opens, closes), "service_s": service}
        for located, (_, _, _, opens, closes, service, _, _) in zip(places[1:], nodes[1:], strict=True)
    ]
    van = {"capacity": capacity, "shift": windows(*nodes[0][3:5])[0], "fixed_cost": _PER_VAN, "cost_per_km": PER_METRE}
    return {
        "depots": places[:1],
        "customers": customers,
        "shipments": _shipments(nodes),
        "trucks": [truck(name=f"truck-{number + 1}") | van for number in range(vans)],
        "profiles": {"road": road},
        "objective": {"cost": 1},
    }


def _shipments(nodes: list[list[float]]) -> list[Json]:
    links = {float(node): (row[2], *row[6:]) for node, row in enumerate(nodes) if node}
    shipments = []
    for node, (amount, pickup, delivery) in links.items():
        other, expected = (delivery, (-amount, node, 0)) if delivery else (pickup, (-amount, 0, node))
        if links.get(other) != expected:
            raise refusal(f"node {node:g} must name one other node, which names it back and has the opposite demand")
        if delivery:
            shipments.append({"id": f"order-{node:g}", "from": f"{node:g}", "to": f"{other:g}", "amount": amount})
    return shipments

"""Classic routing benchmarks: two as surveys from a road, and one for a truck alone."""

from pathlib import Path

from tandem.formats.benchmarks.lines import Lines, read_text
from tandem.formats.benchmarks.parts import DEPOT, PER_METRE, Json, matrix, place, straight, truck, windows
from tandem.model import limits

_MULTI_DEPOT = 2


def cordeau(path: Path) -> Json:
    """Cordeau, Gendreau and Laporte 1997: each depot is a stop on the truck's road, and each vehicle a flight."""
    lines = Lines(read_text(path))
    problem, *counts = lines.numbers(4, "the type, vehicles, customers and depots")
    if problem != _MULTI_DEPOT:
        raise lines.fault(f"is of type {problem:g}; only type {_MULTI_DEPOT}, with several depots, is read")
    drones = lines.count(counts[0], "vehicles", limits.MAX_DRONES_PER_BASE)
    size, depots = lines.count(counts[1], "customers"), lines.count(counts[2], "depots", limits.MAX_SITES)
    vehicles = [lines.numbers(2, "a depot's route duration and capacity") for _ in range(depots)]
    if vehicles.count(vehicles[0]) < depots:
        raise lines.fault("the depots must all have the same route duration and capacity")
    waypoints = []
    for node in range(1, size + 1):
        x, y, service_s, demand = lines.numbered(node, 4, "number, x, y, service time and demand", more=True)
        waypoints.append(place(node, x, y, service_s=service_s, demand=demand))
    stops = [lines.numbered(size + 1 + depot, 2, "a depot's number, x and y", more=True) for depot in range(depots)]
    lines.end()
    duration_s, capacity = vehicles[0]
    drone = {"capacity": capacity, "cost_per_km": PER_METRE} | ({"endurance_s": duration_s} if duration_s else {})
    return _survey(stops, waypoints, drones, drone) | {"objective": {"cost": 1}}


def minmax(path: Path) -> Json:
    """He and Hao 2022: flights from one stop, the first node, of which the longest is to be short."""
    lines = Lines(read_text(path))
    heading = lines.words("the name, EUC_2D and the number of salesmen")
    if len(heading) not in (3, 4) or heading[1] != "EUC_2D":
        raise lines.fault("must give the name, EUC_2D, perhaps the number of nodes, and the number of salesmen")
    drones = lines.count(heading[-1], "salesmen", limits.MAX_DRONES_PER_BASE)
    size = lines.count(heading[2] if len(heading) == 4 else lines.left, "nodes", limits.MAX_CUSTOMERS + 1)
    stop, *points = (lines.numbered(node + 1, 2, "number, x and y") for node in range(size))
    lines.end()
    waypoints = [place(node, *point) for node, point in enumerate(points, 1)]
    return _survey([stop], waypoints, drones, {}) | {"objective": {"longest_sortie": 1}}


def _survey(stops: list[list[float]], waypoints: list[Json], drones: int, drone: Json) -> Json:
    sites = [place(f"S{number}", *stop, max_launches=drones) for number, stop in enumerate(stops, 1)]
    return {
        "depots": [place(DEPOT, *stops[0])],
        "sites": sites,
        "customers": [waypoint | {"served_by": "drone"} for waypoint in waypoints],
        "trucks": [truck(drones, corridor=[site["id"] for site in sites])],
        "drone_types": [{"id": "drone", "max_customers": max(len(waypoints), 1), **drone}],
        "profiles": {"road": straight(), "air": straight()},
        "rules": {"launch_at": ["site"], "recover": "same_stop"},
    }


def tsptw(path: Path) -> Json:
    """Dumas et al. 1995, Gendreau et al. 1998: a matrix of times, then a window for each node. Node 0 is the depot."""
    lines = Lines(read_text(path))
    size = lines.count(lines.numbers(1, "the number of nodes")[0], "nodes")
    grid = [lines.numbers(size, "a row of travel times") for _ in range(size)]
    (opens_s, horizon_s), *spans = (lines.numbers(2, "a time window") for _ in range(size))
    lines.end()
    depots = [{"id": DEPOT}]
    customers = [{"id": str(node), "time_windows": windows(*span)} for node, span in enumerate(spans, 1)]
    return {
        "horizon_s": horizon_s,
        "depots": depots,
        "customers": customers,
        "trucks": [truck(shift={"start_s": opens_s}) if opens_s else truck()],
        "profiles": {"road": matrix([*depots, *customers], duration_s=grid)},
    }

"""Benchmarks of fleets of vans, alone or beside drones that fly from the depot."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tandem.formats.benchmarks.lines import Lines, is_number, read_text
from tandem.formats.benchmarks.parts import PER_METRE, Json, matrix, place, straight, truck, windows
from tandem.formats.benchmarks.vrplib_file import VrplibFile
from tandem.formats.text import refusal
from tandem.model import limits
from tandem.travel.geometry import straight_m
from tandem.travel.legs import Floats

_SPARE_SHARE, _SPARE_VANS = 0.1, 3
"""Where a fleet is unlimited, it has this many vans more than the demand fills, which is more than a good plan uses."""
_HUNDREDTHS = 100
"""The files of mixed fleets give their costs in hundredths."""

_EVERY_DEPOT_DRONE_FILE = ("NUM DRONES", "NUM TRUCKS", "TRUCK SPEED", "DRONE SPEED", "DRONE ENDURANCE")
_FILES_BY_COST = tuple(f"{who} {what}" for who in ("TRUCK", "DRONE") for what in ("CAP", "TIME LIMIT", "UNIT COST"))


def x(path: Path) -> Json:
    """Uchoa et al. 2017: vans of one capacity, as many as are needed. Lengths are rounded to whole units."""
    return vans_of(VrplibFile(path), lambda lengths: np.floor(lengths + 0.5))


def homberger(path: Path) -> Json:
    """Gehring and Homberger 1999: time windows, by length alone. Lengths are cut to one decimal."""
    return vans_of(VrplibFile(path), cut_to_tenths)


def prizes(path: Path) -> Json:
    """PyVRP's variant of the above: any customer may be left out, at the price of its prize."""
    return vans_of(VrplibFile(path), cut_to_tenths, needs="PRIZE_SECTION")


def mixed_fleet(path: Path) -> Json:
    """Pessoa, Sadykov and Uchoa 2018: each van has its own capacity and costs. Lengths are not rounded."""
    return vans_of(VrplibFile(path), needs="CAPACITY_SECTION")


def ortec(path: Path) -> Json:
    """ORTEC's grocery days of 2022: time windows and a matrix of driving times, whose sum is to be least."""
    return vans_of(VrplibFile(path), needs="EDGE_WEIGHT_SECTION")


def cut_to_tenths(lengths: Floats) -> Floats:
    """Lengths without their second and later decimals."""
    return np.floor(10 * lengths) / 10


def vans_of(
    file: VrplibFile,
    rounding: Callable[[Floats], Floats] | None = None,
    needs: str = "NODE_COORD_SECTION",
    demands: list[float] | None = None,
) -> Json:
    """The day in a file that must have the section `needs`. `demands` stand in for a DEMAND_SECTION."""
    file.table(needs)
    size, points = file.count("DIMENSION"), file.tables.get("NODE_COORD_SECTION")
    places: list[Json] = [place(node, *points[node]) if points else {"id": str(node)} for node in range(size)]
    customers = places[1:]
    demands = demands or [demand for (demand,) in file.table("DEMAND_SECTION")]
    columns = {"demand": demands, "service_s": file.column("SERVICE_TIME", size)}
    for field, values in (columns | {"skip_penalty": file.column("PRIZE", size)}).items():
        for customer, value in zip(customers, (values or [])[1:], strict=False):
            customer[field] = value
    vans = _fleet(file, sum(demands))
    if spans := file.tables.get("TIME_WINDOW_SECTION"):
        vans = [van | {"shift": windows(*spans[0])[0]} for van in vans]
        for customer, span in zip(customers, spans[1:], strict=True):
            customer["time_windows"] = windows(*span)
    return {
        "depots": places[:1],
        "customers": customers,
        "trucks": vans,
        "profiles": {"road": _road(file, places, rounding)},
        "objective": {"cost": 1},
    }


def _fleet(file: VrplibFile, demand: float) -> list[Json]:
    size = file.counts.get("VEHICLES")
    if size is None:
        if file.numbers.get("CAPACITY", 0) <= 0:
            raise refusal("must give VEHICLES, or a CAPACITY above 0")
        loads = min(max(demand, 0) / file.numbers["CAPACITY"], limits.MAX_VEHICLES)
        size = min(math.floor((1 + _SPARE_SHARE) * loads) + _SPARE_VANS, limits.MAX_VEHICLES)
    if (capacities := file.column("CAPACITY", size)) is None:
        raise refusal("has neither CAPACITY nor CAPACITY_SECTION")
    fixed_costs = file.column("VEHICLES_FIXED_COST", size) or [0] * size
    rates = file.column("VEHICLES_UNIT_DISTANCE_COST", size) or [_HUNDREDTHS] * size
    return [
        truck(name=f"truck-{number}", capacity=capacity)
        | {"fixed_cost": fixed_cost / _HUNDREDTHS, "cost_per_km": PER_METRE * rate / _HUNDREDTHS}
        for number, (capacity, fixed_cost, rate) in enumerate(zip(capacities, fixed_costs, rates, strict=True), 1)
    ]


def _road(file: VrplibFile, places: list[Json], rounding: Callable[[Floats], Floats] | None) -> Json:
    if file.choices.get("EDGE_WEIGHT_TYPE") == "EXPLICIT" or "EDGE_WEIGHT_SECTION" in file.tables:
        return matrix(places, distance_m=file.table("EDGE_WEIGHT_SECTION"), speed_mps=1)
    points = np.array(file.table("NODE_COORD_SECTION"))
    if rounding is None:
        return straight()
    return matrix(places, distance_m=rounding(straight_m(points[:, None], points[None], False)).tolist(), speed_mps=1)


def depot_drones(path: Path) -> Json:
    """Vans on a street grid, and drones that fly round trips from the depot. Their carrier is a truck that never moves.

    A file with costs is of Nguyen et al. 2022, and its last column is the demand. One without is of Mbiadou Saleu et
    al. 2018: it is solved by makespan, and its last column marks the customers that no drone may serve.
    """
    given, (depot, *rows) = _depot_drone_file(Lines(read_text(path), ","))
    by_cost = _FILES_BY_COST[0] in given
    van: Json = {}
    carrier = truck(int(given["NUM DRONES"]), "drone-port", max_stops=0)
    drone = {"id": "drone", "endurance_s": given["DRONE ENDURANCE"]}
    if by_cost:
        van = {"capacity": given["TRUCK CAP"], "cost_per_km": PER_METRE * given["TRUCK UNIT COST"]}
        van["shift"], carrier["shift"] = ({"end_s": given[f"{who} TIME LIMIT"]} for who in ("TRUCK", "DRONE"))
        drone |= {"capacity": given["DRONE CAP"], "cost_per_km": PER_METRE * given["DRONE UNIT COST"]}
    elif any(last not in (0, 1) for *_, last in rows):
        raise refusal("has no costs, so its last column must be 1 for a customer that needs a truck, and else 0")
    customers = [
        place(node, *point) | ({"demand": last} if by_cost else {"served_by": "truck" if last else "any"})
        for node, (*point, last) in enumerate(rows, 1)
    ]
    vans = [truck(name=f"truck-{number + 1}") | van for number in range(int(given["NUM TRUCKS"]))]
    return {
        "depots": [place(0, *depot[:2])],
        "customers": customers,
        "trucks": [*vans, carrier],
        "drone_types": [drone],
        "profiles": {
            "road": {"source": "manhattan", "speed_mps": given["TRUCK SPEED"]},
            "air": straight(given["DRONE SPEED"]),
        },
        "objective": {"cost" if by_cost else "makespan": 1},
    }


def _depot_drone_file(lines: Lines) -> tuple[dict[str, float], list[list[float]]]:
    """The settings by name, and each node's x, y and last column."""
    given: dict[str, float] = {}
    most = {"NUM DRONES": limits.MAX_DRONES_PER_BASE, "NUM TRUCKS": limits.MAX_VEHICLES - 1}
    while lines.left and not lines.at_number:
        *words, value = lines.words("a setting")
        name = " ".join(words)
        if name not in (*_EVERY_DEPOT_DRONE_FILE, *_FILES_BY_COST) or name in given or not is_number(value):
            raise lines.fault("must give a setting not yet given and a number, such as 'NUM DRONES,5'")
        given[name] = lines.count(value, words[-1].lower(), most[name]) if name in most else float(value)
    needed = _EVERY_DEPOT_DRONE_FILE + (_FILES_BY_COST if given.keys() & _FILES_BY_COST else ())
    if missing := [name for name in needed if name not in given]:
        raise refusal(f"has no {', '.join(missing)}")
    nodes = range(max(lines.left, 1))
    return given, [lines.numbered(node, 3, "number, x, y and the demand or mark") for node in nodes]

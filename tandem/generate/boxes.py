"""Random customers in a box of latitudes and longitudes, with or without satellites, after Rahman (2017)."""

from random import Random
from typing import Annotated, Any

from pydantic import Field

from tandem.generate.parameters import Customers, DroneCount, Seed, Trucks, generator
from tandem.model import Fault, Instance, InvalidInput, limits, parse_instance

Json = dict[str, Any]
South = Annotated[float, Field(ge=-90, le=90, description="The latitude of the box's southern edge.")]
North = Annotated[float, Field(ge=-90, le=90, description="The latitude of its northern edge.")]
West = Annotated[float, Field(ge=-180, le=180, description="The longitude of its western edge.")]
East = Annotated[float, Field(ge=-180, le=180, description="The longitude of its eastern edge.")]

_SOUTH, _WEST, _NORTH, _EAST = 46.79, -96.87, 46.94, -96.77
"""Fargo, North Dakota."""
_TASK_S = 120
"""The thesis allows two minutes each to serve a customer, set up a satellite and pick up a drone."""
_TRUCK_COST_PER_KM, _DRONE_COST_PER_KM = 3, 1


@generator
def box(
    *,
    customers: Customers = 30,
    south: South = _SOUTH,
    west: West = _WEST,
    north: North = _NORTH,
    east: East = _EAST,
    trucks: Trucks = 1,
    drones: DroneCount = 2,
    seed: Seed = 0,
) -> Instance:
    """Customers spread evenly over a box of latitudes and longitudes, with the depot at its centre."""
    day = _day(Random(seed), (south, west, north, east), customers, trucks, drones)
    drone = {"id": "drone", "endurance_s": 1800, "launch_s": 60, "recover_s": 60}
    return parse_instance({**day, "name": f"Box: {customers} customers, seed {seed}", "drone_types": [drone]})


@generator
def satellites(
    *,
    customers: Customers = 20,
    sites: Annotated[int, Field(ge=1, le=limits.MAX_SITES, description="The satellites to choose from.")] = 6,
    drone_only: Annotated[bool, Field(description="Let no truck serve a customer.")] = False,
    south: South = _SOUTH,
    west: West = _WEST,
    north: North = _NORTH,
    east: East = _EAST,
    trucks: Trucks = 1,
    drones: DroneCount = 4,
    seed: Seed = 0,
) -> Instance:
    """Trucks that stop at satellites and wait there for their drones, at least cost, after Rahman (2017)."""
    rng, edges = Random(seed), (south, west, north, east)
    day = _day(rng, edges, customers, trucks, drones)
    for customer in day["customers"]:
        customer["served_by"] = "drone" if drone_only else "any"
    for truck in day["trucks"]:
        truck["cost_per_km"] = _TRUCK_COST_PER_KM
    return parse_instance(
        {
            **day,
            "name": f"Satellites: {customers} customers, {sites} sites, seed {seed}",
            "sites": [{**site, "setup_s": _TASK_S} for site in _scattered(rng, edges, "sat", sites)],
            "drone_types": [{"id": "drone", "recover_s": _TASK_S, "cost_per_km": _DRONE_COST_PER_KM}],
            "rules": {"launch_at": ["site"], "recover": "same_stop"},
            "objective": {"cost": 1},
        }
    )


def _day(rng: Random, edges: tuple[float, float, float, float], customers: int, trucks: int, drones: int) -> Json:
    south, west, north, east = edges
    faults = [Fault("north", f"must be greater than south, which is {south:g}")] if north <= south else []
    faults += [Fault("east", f"must be greater than west, which is {west:g}")] if east <= west else []
    if faults:
        raise InvalidInput(faults)
    centre = {"lat": round((south + north) / 2, 7), "lon": round((west + east) / 2, 7)}
    carried = {"type": "drone", "count": drones}
    return {
        "depots": [{"id": "depot", "location": centre}],
        "customers": [{**customer, "service_s": _TASK_S} for customer in _scattered(rng, edges, "c", customers)],
        "trucks": [{"id": f"truck{n + 1}", "start": "depot", "drones": carried} for n in range(trucks)],
    }


def _scattered(rng: Random, edges: tuple[float, float, float, float], prefix: str, count: int) -> list[Json]:
    south, west, north, east = edges
    points = ((round(rng.uniform(south, north), 7), round(rng.uniform(west, east), 7)) for _ in range(count))
    return [{"id": f"{prefix}{n}", "location": {"lat": lat, "lon": lon}} for n, (lat, lon) in enumerate(points, 1)]

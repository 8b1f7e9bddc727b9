"""Operations with hubs: towed microhubs with robots, and docking hubs for drones."""

import math
from random import Random
from typing import Annotated, Any

from pydantic import Field

from tandem.generate.layout import TOWN, anywhere, near, place, towards
from tandem.generate.parameters import Customers, DroneCount, Seed, SideKm, generator
from tandem.model import Instance, limits, parse_instance
from tandem.travel import Point

_HOUR_S = 3600
_NEIGHBOURHOOD_M = 450
_CUSTOMERS_PER_ROBOT = 3
_HEAVIEST_ROBOT_PARCEL = 5
_MAX_CUSTOMERS_PER_HUB = _CUSTOMERS_PER_ROBOT * limits.MAX_DRONES_PER_BASE
_ZONE_CORNERS = 7
_RISK_SHARE = 0.1


@generator
def microhubs(
    *,
    hubs: Annotated[int, Field(ge=1, le=16, description="The number of microhubs.")] = 3,
    customers_per_hub: Annotated[
        int, Field(ge=0, le=_MAX_CUSTOMERS_PER_HUB, description="Customers in each of as many neighbourhoods.")
    ] = 8,
    side_km: SideKm = 4.0,
    any_hub: Annotated[bool, Field(description="Let a robot end its tour at another microhub.")] = False,
    seed: Seed = 0,
) -> Instance:
    """A van that tows and replenishes microhubs, whose robots deliver within windows, after Tang (2024).

    Each neighbourhood has a parking site. Every other microhub starts at one, and the rest stand somewhere else.
    """
    rng, side_m = Random(seed), side_km * 1000
    centres = [anywhere(rng, side_m) for _ in range(hubs)]
    sites = [place(f"park{n}", centre, uses=["parking"]) for n, centre in enumerate(centres, 1)]
    sites += [place(f"yard{n}", anywhere(rng, side_m), uses=["parking"]) for n in range(1, hubs + 1, 2)]
    van = {"source": "straight", "speed_mps": 6, "detour_factor": 1.3}
    # Windows open once even the slowest round can be over: two legs across the town for each hub, and its stocking.
    ready_s = math.ceil(hubs * (2 * 1.3 * math.hypot(side_m, side_m) / 6 + 300) / _HOUR_S) * _HOUR_S
    homes = [near(rng, centre, _NEIGHBOURHOOD_M) for centre in centres for _ in range(customers_per_hub)]
    hub = {
        "drones": {"type": "robot", "count": max(1, math.ceil(customers_per_hub / _CUSTOMERS_PER_ROBOT))},
        "capacity": customers_per_hub * _HEAVIEST_ROBOT_PARCEL,
        "replenish_s": 300,
        "tow_cost_per_km": 1,
    }
    robot = {"id": "robot", "kind": "ground", "profile": "pavement", "capacity": 20, "max_customers": 5}
    return parse_instance(
        {
            "name": f"Microhubs: {len(homes)} customers, {hubs} hubs, seed {seed}",
            "horizon_s": ready_s + 5 * _HOUR_S,
            "depots": [place("depot", (-side_m / 2, 0))],
            "sites": sites,
            "customers": [_robot_customer(rng, f"c{n}", home, ready_s) for n, home in enumerate(homes, 1)],
            "trucks": [{"id": "van", "start": "depot", "cost_per_km": 1}],
            "microhubs": [
                {"id": f"hub{n}", "site": f"yard{n}" if n % 2 else f"park{n}", **hub} for n in range(1, hubs + 1)
            ],
            "drone_types": [{**robot, "range_m": 5000, "cost_per_km": 0.4}],
            "profiles": {"road": van, "pavement": {"source": "straight", "speed_mps": 1.6, "detour_factor": 1.3}},
            "rules": {"microhub_return": "any" if any_hub else "own"},
            "objective": {"cost": 1},
        }
    )


def _robot_customer(rng: Random, customer_id: str, home: Point, ready_s: int) -> dict[str, Any]:
    start_s = ready_s + rng.randrange(3) * _HOUR_S
    window = {"start_s": start_s, "end_s": start_s + 2 * _HOUR_S}
    demand = rng.randint(1, _HEAVIEST_ROBOT_PARCEL)
    return place(customer_id, home, demand=demand, service_s=120, served_by="drone", time_windows=[window])


@generator
def docking(
    *,
    customers: Customers = 30,
    hubs: Annotated[int, Field(ge=0, le=limits.MAX_SITES, description="The number of docking hubs.")] = 4,
    zones: Annotated[int, Field(ge=0, le=limits.MAX_ZONES, description="The number of no-fly zones.")] = 3,
    wind_mps: Annotated[float, Field(ge=0, le=100, description="The wind's speed; its direction is random.")] = 5.0,
    side_km: SideKm = 12.0,
    drones: DroneCount = 2,
    seed: Seed = 0,
) -> Instance:
    """A van between two depots, with drones that swap batteries at docking hubs, among no-fly zones and in wind."""
    rng, side_m = Random(seed), side_km * 1000
    stops = [
        place(
            f"c{n + 1}",
            anywhere(rng, side_m),
            demand=round(rng.uniform(0.2, 2.5), 1),
            service_s=90,
            drone_surcharge=2 if rng.random() < _RISK_SHARE else 0,
        )
        for n in range(customers)
    ]
    hub = {"uses": ["launch", "dock"], "dock_s": 90, "batteries": 4, "charge_m_per_s": 60}
    sites = [place(f"hub{n + 1}", anywhere(rng, 0.8 * side_m), **hub) for n in range(hubs)]
    wind = {"speed_mps": wind_mps, "from_deg": rng.randrange(360)}
    # Beardwood's estimate of a tour, doubled: the van can do the day alone, and recharging is its choice.
    range_m = round(2 * 1.3 * side_m * (1 + math.sqrt(customers)), -3)
    van = {"id": "van", "start": "west", "end": "east", "range_m": range_m, "reload_s": 300, "cost_per_km": 1}
    drone = {"id": "drone", "capacity": 4, "max_customers": 3, "range_m": 14_000, "endurance_s": 1800}
    handling = {"launch_s": 60, "recover_s": 60, "takeoff_s": 15, "landing_s": 20}
    return parse_instance(
        {
            "name": f"Docking hubs: {customers} customers, {hubs} hubs, {zones} zones, seed {seed}",
            "depots": [place("west", (-side_m / 2, 0)), place("east", (side_m / 2, 0))],
            "sites": sites,
            "customers": stops,
            "trucks": [{**van, "fixed_cost": 10, "drones": {"type": "drone", "count": drones}}],
            "drone_types": [{**drone, **handling, "fixed_cost": 2, "cost_per_km": 0.1}],
            "airspace": {
                "no_fly_zones": [_zone(rng, f"zone{n + 1}", side_m, zones) for n in range(zones)],
                "wind": wind if wind_mps else None,
            },
            "rules": {"return_to_depot": True},
            "objective": {"cost": 1},
        }
    )


def _zone(rng: Random, zone_id: str, side_m: float, zones: int) -> dict[str, Any]:
    """A ragged, often concave polygon. Together the zones cover about a twentieth of the town."""
    centre, radius_m = anywhere(rng, 0.7 * side_m), 0.2 * side_m / math.sqrt(zones)
    angles = ((n + rng.uniform(0, 0.6)) * math.tau / _ZONE_CORNERS for n in range(_ZONE_CORNERS))
    corners = (towards(centre, angle, radius_m * rng.uniform(0.4, 1)) for angle in angles)
    return {"id": zone_id, "polygon": [TOWN.location(*corner).model_dump() for corner in corners]}

"""A parcel carrier's day in a city."""

import math
from random import Random
from typing import Annotated, Any

from pydantic import Field

from tandem.generate.layout import anywhere, near, place, towards
from tandem.generate.parameters import Customers, DroneCount, Seed, SideKm, generator
from tandem.model import Instance, limits, parse_instance
from tandem.travel import Point

_HOUR_S = 3600
_CUSTOMERS_PER_VAN, _CUSTOMERS_PER_DISTRICT = 70, 150
_DISTRICT_SHARE, _HEAVY_SHARE, _WINDOW_SHARE = 0.7, 0.2, 0.1


@generator
def city(
    *,
    customers: Customers = 2000,
    depots: Annotated[int, Field(ge=1, le=limits.MAX_DEPOTS, description="Depots, on a ring round the centre.")] = 2,
    trucks: Annotated[
        int, Field(ge=0, le=limits.MAX_VEHICLES, description="The number of vans; 0 for one per 70 customers.")
    ] = 0,
    drones: DroneCount = 2,
    side_km: SideKm = 20.0,
    seed: Seed = 0,
) -> Instance:
    """A fleet of vans with drones, nine-hour shifts, clustered customers and some time windows, at least cost."""
    rng, side_m = Random(seed), side_km * 1000
    districts = [anywhere(rng, 0.8 * side_m) for _ in range(1 + customers // _CUSTOMERS_PER_DISTRICT)]

    def home() -> Point:
        in_district = rng.random() < _DISTRICT_SHARE
        return near(rng, rng.choice(districts), 0.1 * side_m) if in_district else anywhere(rng, side_m)

    van = {
        "capacity": 600,
        "shift": {"start_s": 0, "end_s": 9 * _HOUR_S},
        "drones": {"type": "drone", "count": drones},
        "fixed_cost": 60,
        "cost_per_km": 0.4,
        "cost_per_hour": 30,
    }
    vans = trucks or max(1, math.ceil(customers / _CUSTOMERS_PER_VAN))
    drone = {"id": "drone", "capacity": 2.3, "endurance_s": 1500, "launch_s": 45, "recover_s": 45}
    yards = (towards((0, 0), n * math.tau / depots, 0.3 * side_m) for n in range(depots))
    return parse_instance(
        {
            "name": f"City day: {customers} customers, {vans} vans, seed {seed}",
            "depots": [place(f"depot{n}", yard) for n, yard in enumerate(yards, 1)],
            "customers": [_customer(rng, f"c{n + 1}", home()) for n in range(customers)],
            "trucks": [{"id": f"van{n + 1}", "start": f"depot{n % depots + 1}", **van} for n in range(vans)],
            "drone_types": [{**drone, "takeoff_s": 15, "landing_s": 20, "fixed_cost": 4, "cost_per_km": 0.03}],
            "objective": {"cost": 1},
        }
    )


def _customer(rng: Random, customer_id: str, home: Point) -> dict[str, Any]:
    demand = rng.uniform(2.5, 20) if rng.random() < _HEAVY_SHARE else rng.uniform(0.1, 2.3)
    start_s = rng.randrange(6) * _HOUR_S
    windows = [{"start_s": start_s, "end_s": start_s + 3 * _HOUR_S}] if rng.random() < _WINDOW_SHARE else []
    return place(customer_id, home, demand=round(demand, 1), service_s=150, drone_service_s=60, time_windows=windows)

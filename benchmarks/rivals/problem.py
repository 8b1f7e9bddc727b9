"""An instance as plain vehicle routing in whole numbers, which is what the rivals take."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tandem.model import Customer, DroneType, Instance, Microhub, Truck, Window, amounts
from tandem.model.limits import or_infinite
from tandem.travel import Travel
from tandem.travel.legs import Floats

Whole = NDArray[np.int64]

_LEAST_SCALE = 1000
"""As in PyVRP's `exact` rounding."""
_LEAST_MEAN_LEG = 10_000
"""In whole units of time. Where times are in hours, a finer scale keeps rounding from costing a rival whole stops."""
NO_LIMIT = 10**12
_FLOAT_NOISE = 1e-6
_METRES_PER_KM, _SECONDS_PER_HOUR = 1000, 3600


class Profile(NamedTuple):
    """How some of the vehicles travel between the nodes."""

    costs: Whole
    durations: Whole
    barred: tuple[int, ...] = ()
    """The customers that they may not serve."""


class Vehicle(NamedTuple):
    """A truck, a drone or robot that makes one trip, or a shuttle. It starts and ends at its depot, which is a node.

    A shuttle is a drone that flies from a depot to one customer at a time. Its trip is its whole day: in its profile,
    the leg between two customers goes by way of the depot.
    """

    base: str
    depot: int
    profile: int
    capacity: int
    fixed_cost: int
    opens: int
    closes: int
    longest: int
    """The most that its trip may last."""
    reloads: bool = False
    """Whether it may take more parcels at its depot, in no time."""


class Trip(NamedTuple):
    """What a rival has a vehicle do."""

    vehicle: int
    customers: list[int]
    """In order. Its depot among them is a reload."""
    start: int


class Shipment(NamedTuple):
    """Goods between two customers."""

    origin: int
    target: int
    amount: int


@dataclass(frozen=True)
class Problem:
    """The nodes are the depots, then the customers. Times and loads are rounded against the solver, so that what is
    feasible here is feasible in the instance."""

    places: list[str]
    depots: int
    vehicles: list[Vehicle]
    profiles: list[Profile]
    scale: int
    """Whole units to a second or a unit of load."""
    demands: Whole
    pickups: Whole
    releases: Whole
    shipments: list[Shipment]
    services: Whole
    opens: Whole
    closes: Whole
    prizes: dict[int, int]
    """For each customer that may be left out, what that costs."""
    time_is_paid: bool
    """Whether each unit of a trip's duration costs 1, on top of its legs' `costs`."""
    starts_at_once: bool
    """Whether vehicles leave when their shift opens, so that a lone trip's duration is the makespan."""
    min_max: bool
    """Whether only the dearest trip counts."""

    @property
    def customers(self) -> range:
        return range(self.depots, len(self.places))

    @property
    def clients(self) -> list[int]:
        """The customers that are in no shipment."""
        paired = {node for shipment in self.shipments for node in shipment[:2]}
        return [node for node in self.customers if node not in paired]


class _Home(NamedTuple):
    """Where a vehicle comes from."""

    base: Truck | Microhub
    place: str
    mover: Truck | DroneType
    """What sets its travel and its limits."""

    @property
    def is_shuttle(self) -> bool:
        return is_drone_port(self.base)


def is_drone_port(base: Truck | Microhub) -> bool:
    """Whether it is a truck that stays at its depot, for drones to fly from."""
    return isinstance(base, Truck) and base.max_stops == 0 and base.drone_count > 0


def as_problem(instance: Instance) -> Problem:
    """For vans, with or without drones at a depot; a survey from a road; or the robots of a microhub at the depot.

    Whatever else the instance asks for is not carried over, and the checker then refuses the rival's plan.
    """
    homes, objective = _homes(instance), instance.objective
    first = homes[0].mover
    by_truck = isinstance(first, Truck)
    per_s = objective.makespan + objective.cost * (first.cost_per_hour if by_truck else 0) / _SECONDS_PER_HOUR

    def per_m(mover: Truck | DroneType) -> float:
        return objective.longest_sortie + objective.cost * mover.cost_per_km / _METRES_PER_KM

    depots = list(dict.fromkeys(home.place for home in homes))
    places = [*depots, *(customer.id for customer in instance.customers)]
    travel = Travel(instance)
    nodes = [travel.index[place] for place in places]

    def grids(mover: Truck | DroneType) -> list[Floats]:
        return [grid[np.ix_(nodes, nodes)] for grid in travel.table(mover.profile)]

    scale = _scale_for(grids(first)[0])
    cost_scale = scale / (per_s or max(per_m(home.mover) for home in homes))

    def up(values: ArrayLike) -> Whole:
        return np.ceil(scale * np.asarray(values) - _FLOAT_NOISE).astype(np.int64)

    def limit(value: float | None) -> int:
        return NO_LIMIT if value is None else int(scale * value + _FLOAT_NOISE)

    def profile(home: _Home) -> Profile:
        (seconds, metres), barred = grids(home.mover), ()
        if home.is_shuttle:
            depot = depots.index(home.place)
            trips = enumerate(instance.customers, len(depots))
            round_trips_s = seconds[depot] + seconds[:, depot]
            barred = tuple(node for node, each in trips if not _may_fly(home.mover, each, round_trips_s[node]))
            seconds, metres = (_by_way_of(depot, grid) for grid in (seconds, metres))
        return Profile(np.rint(cost_scale * per_m(home.mover) * metres).astype(np.int64), up(seconds), barred)

    alike = {_way_of_travel(home): home for home in homes}

    def vehicle(home: _Home) -> Vehicle:
        shift = (home.base.shift if by_truck else None) or Window()
        return Vehicle(
            base=home.base.id,
            depot=depots.index(home.place),
            profile=list(alike).index(_way_of_travel(home)),
            capacity=limit(None if home.is_shuttle else amounts.named(home.mover.capacity).get(amounts.WEIGHT)),
            fixed_cost=round(cost_scale * objective.cost * home.mover.fixed_cost),
            opens=int(up(shift.start_s)),
            closes=min(limit(shift.end_s), limit(instance.horizon_s)),
            longest=limit(None if by_truck else home.mover.endurance_s),
            reloads=isinstance(home.mover, Truck) and home.mover.reload_s == 0,
        )

    windows = [Window()] * len(depots) + [next(iter(each.time_windows), Window()) for each in instance.customers]
    services_s = [each.service_s if by_truck else each.drone_service_s for each in instance.customers]
    penalties = enumerate((each.skip_penalty for each in instance.customers), len(depots))
    return Problem(
        places=places,
        depots=len(depots),
        vehicles=[vehicle(home) for home in homes],
        profiles=[profile(home) for home in alike.values()],
        scale=scale,
        demands=up([0] * len(depots) + [amounts.part(each.demand) for each in instance.customers]),
        pickups=up([0] * len(depots) + [amounts.part(each.pickup) for each in instance.customers]),
        releases=up([0] * len(depots) + [each.release_s for each in instance.customers]),
        shipments=[
            Shipment(places.index(each.from_), places.index(each.to), int(up(amounts.part(each.amount))))
            for each in instance.shipments
        ],
        services=up([0] * len(depots) + services_s),
        opens=up([window.start_s for window in windows]),
        closes=np.array([limit(window.end_s) for window in windows]),
        prizes={node: round(cost_scale * penalty) for node, penalty in penalties if penalty is not None},
        time_is_paid=bool(per_s),
        starts_at_once=bool(objective.makespan),
        min_max=bool(objective.longest_sortie or (objective.makespan and len(homes) > 1)),
    )


def _homes(instance: Instance) -> list[_Home]:
    """One for each vehicle, the vans first."""
    kinds, ports = instance.drone_types_in_use(), [truck for truck in instance.trucks if is_drone_port(truck)]
    if ports or not kinds:
        vans = [_Home(truck, truck.start, truck) for truck in instance.trucks if not is_drone_port(truck)]
        return vans + [_Home(port, port.start, kinds[0]) for port in ports for _ in range(port.drone_count)]
    if instance.microhubs:
        return [_Home(hub, hub.site, kinds[0]) for hub in instance.microhubs for _ in range(hub.drone_count)]
    truck = instance.trucks[0]
    return [_Home(truck, site, kinds[0]) for site in truck.corridor for _ in range(truck.drone_count)]


def _way_of_travel(home: _Home) -> tuple[str, float, str | None]:
    """Vehicles that agree in this share a profile."""
    return home.mover.profile, home.mover.cost_per_km, home.place if home.is_shuttle else None


def _scale_for(seconds: Floats) -> int:
    scale = _LEAST_SCALE
    while 0 < scale * seconds.mean() < _LEAST_MEAN_LEG:
        scale *= 10
    return scale


def _may_fly(kind: DroneType, customer: Customer, round_trip_s: float) -> bool:
    fits = amounts.part(customer.demand) <= amounts.limit(kind.capacity)
    return fits and round_trip_s <= or_infinite(kind.endurance_s) and customer.served_by != "truck"


def _by_way_of(depot: int, grid: Floats) -> Floats:
    legs = grid[:, depot, None] + grid[depot]
    np.fill_diagonal(legs, 0)
    return legs

"""Why a customer is left out. A cause is given only where it is proven for every vehicle that could serve it."""

import math
from collections.abc import Callable, Iterator
from enum import StrEnum, auto
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from tandem.check.barriers import trip_round_zones
from tandem.check.bounds import Bounds, Reach
from tandem.check.replay import exceeds, figure
from tandem.check.timing import window_start
from tandem.model import Customer, DroneType, Instance, Microhub, Reason, Truck, Unassigned
from tandem.travel import Travel


class Cause(StrEnum):
    """The `code` of a reason. docs/plan.md says what each means."""

    TOO_HEAVY = auto()
    UNREACHABLE = auto()
    OUT_OF_RANGE = auto()
    WINDOW_CLOSED = auto()
    PAST_SHIFT = auto()
    PAST_HORIZON = auto()
    IN_NO_FLY_ZONE = auto()
    BEHIND_NO_FLY_ZONE = auto()
    NO_DRONE = auto()
    NO_TRUCK = auto()
    FLEET_CAPACITY = auto()
    OPTIONAL = auto()
    UNKNOWN = auto()


Proof = tuple[Cause, str]
Obstacle = Callable[[Customer, int], Proof | None]
"""For one vehicle: what keeps it from serving a customer, given with its place number."""


Causes = dict[str, dict[Cause, str] | None]
"""By customer id: the proven causes with their messages, or None if some vehicle may be able to serve it."""

_KNOWN: WeakKeyDictionary[Travel, Causes] = WeakKeyDictionary()
"""Causes depend on the instance alone, so the many plans of one search share them."""


def explain(travel: Travel, customers: list[Customer]) -> list[Unassigned]:
    """The `unassigned` entries for these customers."""
    known = _KNOWN.setdefault(travel, {})
    if new := [customer for customer in customers if customer.id not in known]:
        known.update(_prove(travel, new))
    shortfall = _fleet_shortfall(travel.instance) if customers else None
    return [Unassigned(customer=c.id, reasons=_reasons(c, known[c.id], shortfall)) for c in customers]


def _prove(travel: Travel, customers: list[Customer]) -> Causes:
    proofs: dict[str, dict[Cause, str]] = {customer.id: {} for customer in customers}
    impossible = customers
    bounds = Bounds(travel)
    for vehicle, name, obstacle in _vehicles(travel, bounds):
        for customer in impossible:
            if customer.served_by not in ("any", vehicle):
                continue
            if proof := obstacle(customer, travel.index[customer.id]):
                proofs[customer.id].setdefault(proof[0], f"{name}: {proof[1]}")
            else:
                del proofs[customer.id]
        impossible = [customer for customer in impossible if customer.id in proofs]
        if not impossible:
            break
        bounds.targets = np.array([travel.index[customer.id] for customer in impossible])
    return {customer.id: proofs.get(customer.id) for customer in customers}


def _reasons(customer: Customer, proofs: dict[Cause, str] | None, shortfall: str | None) -> list[Reason]:
    if proofs is not None:
        found = proofs or {Cause.NO_DRONE: "only a drone may serve it, and there is none"}
    elif customer.skip_penalty is not None:
        found = {Cause.OPTIONAL: f"it is optional, and the plan pays its penalty of {figure(customer.skip_penalty)}"}
    elif shortfall and customer.demand:
        found = {Cause.FLEET_CAPACITY: shortfall}
    else:
        found = {Cause.UNKNOWN: "no cause is proven; it may not fit together with the customers that are served"}
    return [Reason(code=cause.value, message=message) for cause, message in found.items()]


def _fleet_shortfall(instance: Instance) -> str | None:
    """Says so if the trucks, which then carry every parcel, cannot hold all that must and can be delivered."""
    if any("dock" in site.uses for site in instance.sites):
        return None
    if any(truck.capacity is None or truck.reload_s is not None for truck in instance.trucks):
        return None
    capacities = [truck.capacity or 0.0 for truck in instance.trucks]
    largest = max(capacities)
    demand = sum(c.demand for c in instance.customers if c.skip_penalty is None and c.demand <= largest)
    if not exceeds(demand, sum(capacities)):
        return None
    return f"the customers need {figure(demand)} in all, and the trucks hold {figure(sum(capacities))}"


def _vehicles(travel: Travel, bounds: Bounds) -> Iterator[tuple[str, str, Obstacle]]:
    """("truck" or "drone", its name, its obstacle) for each distinct vehicle, worked out only when reached."""
    instance = travel.instance
    trucks = {truck.model_dump_json(exclude={"id"}): truck for truck in reversed(instance.trucks)}
    obstacles = []
    for truck in reversed(trucks.values()):
        obstacles.append((truck, partial(_truck_obstacle, instance, truck, bounds.truck(truck))))
        yield "truck", f"truck {truck.id!r}", obstacles[-1][1]
    first = len(travel.places) - len(instance.customers)
    for truck, obstacle in obstacles:
        if truck.drones and truck.drones.count:
            servable = [
                c.served_by != "drone" and not obstacle(c, at) for at, c in enumerate(instance.customers, first)
            ]
            kind = instance.drone_type(truck.drones.type)
            reach = bounds.carried_drone(truck, kind, np.array([False] * first + servable))
            yield "drone", f"the drones of {truck.id!r}", partial(_drone_obstacle, travel, bounds, truck, kind, reach)
    for hub in instance.microhubs:
        if hub.drones and hub.drones.count:
            kind = instance.drone_type(hub.drones.type)
            reach = bounds.robot(hub, kind)
            yield "drone", f"the robots of {hub.id!r}", partial(_drone_obstacle, travel, bounds, hub, kind, reach)


def _truck_obstacle(instance: Instance, truck: Truck, reach: Reach, customer: Customer, at: int) -> Proof | None:
    if truck.corridor or truck.max_stops == 0:
        return Cause.NO_TRUCK, "it stops only on its corridor" if truck.corridor else "its max_stops is 0"
    if exceeds(customer.demand, truck.capacity):
        return _too_heavy(customer, truck.capacity)
    if math.isinf(reach.trip_s[at]):
        return Cause.UNREACHABLE, "there is no way there and back"
    if exceeds(reach.trip_m[at], truck.range_m):
        return Cause.OUT_OF_RANGE, f"the trip is at least {reach.trip_m[at]:,.0f} m, over its range_m"
    return _too_late(instance, truck, reach, customer, at, customer.service_s)


def _drone_obstacle(
    travel: Travel, bounds: Bounds, base: Truck | Microhub, kind: DroneType, reach: Reach, customer: Customer, at: int
) -> Proof | None:
    if kind.max_sorties == 0:
        return Cause.NO_DRONE, "their max_sorties is 0"
    if exceeds(customer.demand, kind.capacity):
        return _too_heavy(customer, kind.capacity)
    if exceeds(customer.demand, base.capacity) and not bounds.docks.any():
        return _too_heavy(customer, base.capacity)
    if travel.zones_for(kind) and travel.in_zone[at]:
        return Cause.IN_NO_FLY_ZONE, "it lies inside a no-fly zone"
    if math.isinf(reach.arrival_s[at] + reach.return_s[at]):
        return Cause.UNREACHABLE, "there is no way there and back from anywhere that they can start"
    if shortage := _charge_shortage(kind, customer, reach.trip_s[at], reach.trip_m[at]):
        return Cause.OUT_OF_RANGE, shortage
    if trip := trip_round_zones(travel, kind, reach, at):
        if math.isinf(trip.seconds):
            return Cause.BEHIND_NO_FLY_ZONE, "no-fly zones close every way there and back"
        if shortage := _charge_shortage(kind, customer, *trip):
            return Cause.BEHIND_NO_FLY_ZONE, f"round the no-fly zones, {shortage}"
    # A drone that may land at a depot on its own can outlast its truck's shift.
    bound_to = base if isinstance(base, Truck) and not travel.instance.rules.return_to_depot else None
    return _too_late(travel.instance, bound_to, reach, customer, at, customer.drone_service_s)


def _too_heavy(customer: Customer, capacity: float | None) -> Proof:
    return Cause.TOO_HEAVY, f"the demand of {figure(customer.demand)} is over the capacity of {figure(capacity or 0)}"


def _charge_shortage(kind: DroneType, customer: Customer, cruise_s: float, metres: float) -> str | None:
    if exceeds(metres, kind.range_m):
        return f"the trip is at least {metres:,.0f} m, over their range_m"
    seconds = cruise_s + 2 * (kind.takeoff_s + kind.landing_s) + customer.drone_service_s
    if exceeds(seconds, kind.endurance_s):
        return f"the trip takes at least {seconds:,.0f} s, over their endurance_s"
    if kind.battery:
        rows = kind.battery.power
        energy_j = cruise_s * min(row.cruise_w for row in rows)
        energy_j += 2 * kind.takeoff_s * min(row.climb_w for row in rows)
        energy_j += 2 * kind.landing_s * min(row.descent_w for row in rows)
        if exceeds(energy_j, kind.battery.usable_j):
            return f"the trip draws at least {energy_j:,.0f} J, more than their battery gives"
    return None


def _too_late(
    instance: Instance, truck: Truck | None, reach: Reach, customer: Customer, at: int, service_s: float
) -> Proof | None:
    start_s = window_start(customer, reach.arrival_s[at])
    if start_s is None:
        return Cause.WINDOW_CLOSED, f"no arrival is before {reach.arrival_s[at]:,.1f} s, when every window has closed"
    end_s = start_s + service_s + reach.return_s[at]
    if truck and truck.shift and exceeds(end_s, truck.shift.end_s):
        return Cause.PAST_SHIFT, f"serving it lasts until at least {end_s:,.1f} s, past the end of the shift"
    if exceeds(end_s, instance.horizon_s):
        return Cause.PAST_HORIZON, f"serving it lasts until at least {end_s:,.1f} s, past horizon_s"
    return None

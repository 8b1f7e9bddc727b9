"""Refitting: giving a route the truck of its family that drives it most cheaply."""

import math

from ..data import NONE, TOLERANCE, Route, Search, Vehicle
from ..edit import may_change_vehicle, swap_vehicles
from ..evaluate import route_violation, update
from ..rules import parcel_of, penalty_for, route_cost


def _price_with(s: Search, vehicle: Vehicle, route: Route, added: float) -> float:
    """The penalised cost of a route with that load added, if a vehicle of its family drove it."""
    if route.events == 0:
        return 0.0
    violation = route_violation(s, vehicle, route, route.load + added)
    return s.cost_weight * route_cost(vehicle, route) + penalty_for(violation, s.bias.penalty)


def _may_swap(s: Search, r: int, other: int) -> bool:
    if other == NONE:
        return False
    one, two = s.routes[r].vehicle, s.routes[other].vehicle
    return one.family == two.family and one.type != two.type and may_change_vehicle(s, other)


def upgrade_guess(s: Search, r: int, c: int) -> float:
    """What it costs to have an unused truck take over a route, with a customer's parcel added."""
    route, price = s.routes[r], math.inf
    if route.events == 0 or not may_change_vehicle(s, r):
        return price
    for vehicle_type in range(s.type_count):
        other = s.pools[vehicle_type].first
        if _may_swap(s, r, other):
            price = min(price, _price_with(s, s.routes[other].vehicle, route, parcel_of(s, c)))
    return max(0.0, price - _price_with(s, route.vehicle, route, 0.0))


def refit(s: Search, r: int) -> None:
    """Exchange a route's truck for an unused one, or for that of another changed route, if that pays."""
    route = s.routes[r]
    if route.events == 0 or not may_change_vehicle(s, r):
        return
    own = _price_with(s, route.vehicle, route, 0.0)
    best_gain, best = TOLERANCE * s.second_worth, NONE
    for i in range(s.type_count + s.changed_route_count):
        other = s.pools[i].first if i < s.type_count else s.changed_routes[i - s.type_count]
        if _may_swap(s, r, other):
            second = s.routes[other]
            gain = own - _price_with(s, second.vehicle, route, 0.0)
            gain += _price_with(s, second.vehicle, second, 0.0) - _price_with(s, route.vehicle, second, 0.0)
            if gain > best_gain:
                best_gain, best = gain, other
    if best != NONE:
        swap_vehicles(s, r, best)
        update(s)


def refit_changed(s: Search) -> None:
    """Refit every route that this iteration has changed."""
    for i in range(s.changed_route_count if s.has_mixed_family else 0):
        refit(s, s.changed_routes[i])

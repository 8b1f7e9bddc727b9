"""Adding a reload to a trip that is too full or too long."""

import math

from tandem.native import follow

from ..chance import uniform
from ..data import END, NONE, RELOAD, TOLERANCE, Search, Vehicle, Violation, start_of, vehicle_of
from ..edit import leg_ends, link_spare
from ..evaluate import reload_time, slack_after, trip_violation
from ..rules import add_violation, arc_violation, is_violated, load_of, may_stop, penalty_for
from ..travel import travel
from .prices import beyond, driving_price

_PRICE_NOISE = 0.3


def _reload_place(s: Search, i: int) -> int:
    """The depots, then the docks."""
    return i if i < s.depot_count else s.docks[i - s.depot_count]


def _reload_price(s: Search, vehicle: Vehicle, detour_s: float, detour_m: float) -> float:
    seconds = detour_s + vehicle.reload_s
    return driving_price(s, vehicle, detour_m, seconds) + s.makespan_weight * seconds + s.stop_weight


def reload_guess(s: Search, vehicle: Vehicle, place: int) -> float:
    """A hopeful price for one more reload on a route that passes a place."""
    price = math.inf
    for i in range(s.depot_count + s.dock_count):
        seconds, metres = travel(s, vehicle.profile, place, _reload_place(s, i))
        price = min(price, _reload_price(s, vehicle, seconds, metres))
    return price


def _price_reload(s: Search, gap: int, place: int, load: float, metres: float) -> float:
    """The price of a reload in a gap that the truck reaches with that load and length; infinite if it does no good."""
    before = s.nodes[gap]
    after, vehicle, trip = s.nodes[before.next], vehicle_of(s, before), s.trips[before.trip]
    a, b = leg_ends(before, after)
    there_s, there_m = travel(s, vehicle.profile, a, place)
    on_s, on_m = travel(s, vehicle.profile, place, b)
    first = trip_violation(s, vehicle, load, metres + there_m)
    second = trip_violation(s, vehicle, trip.load - load, trip.metres - metres - after.leg_m + on_m)
    change = add_violation(add_violation(first, second, 1), trip_violation(s, vehicle, trip.load, trip.metres), -1)
    other = change.other + arc_violation(s, there_s) + arc_violation(s, on_s)
    if change.load + other > -TOLERANCE:
        return math.inf
    detour_s = there_s + on_s - after.leg_s + s.places[place].setup_s
    delay_s = detour_s + reload_time(s, vehicle, place, metres + there_m)
    warp_s = beyond(delay_s, slack_after(s, gap).forward_s)
    penalty = penalty_for(Violation(change.load, warp_s, other + beyond(delay_s, before.hover_s)), s.penalty)
    return _reload_price(s, vehicle, detour_s, there_m + on_m - after.leg_m) * (1 + _PRICE_NOISE * uniform(s)) + penalty


def add_reload(s: Search, r: int) -> bool:
    """Add the reload that best relieves a route's trips, if any does."""
    vehicle = s.routes[r].vehicle
    best_price, best_gap, best_place = math.inf, NONE, NONE
    load = metres = 0.0
    for gap in follow(s.nodes, start_of(s, r)):
        node = s.nodes[gap]
        load = 0.0 if node.trip == gap else load + load_of(s, node)
        metres = 0.0 if node.trip == gap else metres + node.leg_m
        trip = s.trips[node.trip]
        if node.kind != END and is_violated(trip_violation(s, vehicle, trip.load, trip.metres)):
            for i in range(s.depot_count + s.dock_count):
                price = _price_reload(s, gap, _reload_place(s, i), load, metres)
                if price < best_price and may_stop(s, gap, _reload_place(s, i)):
                    best_price, best_gap, best_place = price, gap, _reload_place(s, i)
    return best_gap != NONE and link_spare(s, best_gap, RELOAD, best_place) != NONE

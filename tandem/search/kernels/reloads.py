"""Trips: the parts of a truck's route between reloads, each with its own capacity and range."""

import math

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.chance import uniform
from tandem.search.kernels.events import leg_ends, link_spare, load_of, may_stop
from tandem.search.kernels.journal import edit_node, spoil
from tandem.search.kernels.legs import hole_excess, travel
from tandem.search.kernels.numbering import start_of
from tandem.search.kernels.problem import NONE, Carrier
from tandem.search.kernels.solution import END, RELOAD
from tandem.search.kernels.state import Search
from tandem.search.kernels.windows import over

_PRICE_NOISE = 0.3


@inline_kernel
def _trip_excess(s: Search, carrier: Carrier, load: float, metres: float) -> float:
    return s.load_s * over(load - carrier.capacity) + carrier.way.pace * over(metres - carrier.range_m)


@inline_kernel
def _reload_place(s: Search, i: int) -> int:
    """The depots, then the docks."""
    return i if i < s.depot_count else s.docks[i - s.depot_count]


@inline_kernel
def _sum_trip(s: Search, n: int) -> tuple[float, float, int]:
    """The load and metres of the trip that begins after the event `n`, and the event that ends it."""
    load, metres = 0.0, 0.0
    while True:
        n = s.nodes[n].next
        node = s.nodes[n]
        load, metres = load + load_of(s, node), metres + node.leg_m
        if node.kind == RELOAD or node.kind == END:
            return load, metres, n


@kernel
def tally_trips(s: Search, r: int) -> None:
    """Work out what each trip has to spare, and how long the reload after it takes."""
    carrier, route, n = s.carriers[r], s.routes[r], start_of(s, r)
    route.trip_excess = 0.0
    while carrier.reloads and s.nodes[n].kind != END:
        load, metres, last = _sum_trip(s, n)
        route.trip_excess += _trip_excess(s, carrier, load, metres)
        while n != last:
            node = edit_node(s, n)
            node.spare_load, node.spare_m, n = carrier.capacity - load, carrier.range_m - metres, node.next
        if s.nodes[n].kind == RELOAD:
            busy_s = carrier.reload_s + metres * s.places[s.nodes[n].place].charge_pace
            if busy_s != s.nodes[n].busy_s:
                spoil(s, n).busy_s = busy_s


@inline_kernel
def _halt_price(s: Search, carrier: Carrier, seconds: float, metres: float) -> float:
    per_second = s.makespan_weight + s.busy_weight + s.cost_weight * carrier.cost_per_s
    return s.cost_weight * carrier.cost_per_m * metres + per_second * (seconds + carrier.reload_s) + s.halt_weight


@kernel
def reload_guess(s: Search, carrier: Carrier, place: int) -> float:
    """A hopeful price for one more reload on a route that passes a place."""
    price = math.inf
    for i in range(s.depot_count + s.dock_count):
        seconds, metres = travel(s, carrier.way, place, _reload_place(s, i))
        price = min(price, _halt_price(s, carrier, seconds, metres))
    return price


@kernel
def add_reload(s: Search, r: int) -> bool:
    """Add the reload that best relieves a route's overfull or overlong trips, if any does."""
    carrier, gap = s.carriers[r], start_of(s, r)
    best_price, best_gap, best_place = math.inf, NONE, NONE
    while s.nodes[gap].kind != END:
        load, metres, last = _sum_trip(s, gap)
        excess, load_before, metres_before = _trip_excess(s, carrier, load, metres), 0.0, 0.0
        while excess and gap != last:
            before = s.nodes[gap]
            after = s.nodes[before.next]
            a, b = leg_ends(before, after)
            for i in range(s.depot_count + s.dock_count):
                place = _reload_place(s, i)
                there_s, there_m = travel(s, carrier.way, a, place)
                on_s, on_m = travel(s, carrier.way, place, b)
                left = _trip_excess(s, carrier, load_before, metres_before + there_m)
                left += _trip_excess(s, carrier, load - load_before, metres - metres_before - after.leg_m + on_m)
                left += hole_excess(s, there_s) + hole_excess(s, on_s)
                detour_s = there_s + on_s - after.leg_s + s.places[place].setup_s
                delay = detour_s + carrier.reload_s + (metres_before + there_m) * s.places[place].charge_pace
                strain = max(0.0, delay - min(before.room_s, before.margin_s))
                price = _halt_price(s, carrier, detour_s, there_m + on_m - after.leg_m) * (
                    1 + _PRICE_NOISE * uniform(s)
                )
                price += s.penalty * (left + strain - excess)
                if left < excess and price < best_price and may_stop(s, gap, place):
                    best_price, best_gap, best_place = price, gap, place
            load_before, metres_before, gap = load_before + load_of(s, after), metres_before + after.leg_m, before.next
        gap = last
    return best_gap != NONE and link_spare(s, best_gap, RELOAD, best_place) != NONE

"""Inserting a customer on a trip of its own, for a parcel that is released too late for the trips there are."""

import math

from tandem.native import follow

from ..chance import below, chance
from ..data import END, NONE, RELOAD, Search, end_of, start_of
from ..edit import link_spare, unlink_spare
from ..evaluate import penalised_cost, update
from ..rules import may_stop
from ..travel import travel
from .candidates import try_gap
from .stops import truck_near

_HERE_SHARE = 0.7  # of the new trips, those that begin where the truck reloads or ends anyway


def _some_reload(s: Search, r: int, c: int) -> tuple[int, int]:
    """A gap of a route, and a place where its truck could reload there; NONE for the place if there is none."""
    vehicle, gap = s.routes[r].vehicle, s.nodes[end_of(s, r)].prev
    if not s.strict and chance(s, 0.5):
        is_here, count = chance(s, _HERE_SHARE), 0
        for n in follow(s.nodes, s.nodes[start_of(s, r)].next):
            if s.nodes[n].kind & (RELOAD | END) or not is_here:
                count += 1
                gap = s.nodes[n].prev if below(s, count) == 0 else gap
    best_s, best = math.inf, NONE
    for i in range(vehicle.halt_count):
        place = vehicle.halts[i].place
        seconds = travel(s, vehicle.profile, place, c)[0]
        if vehicle.halts[i].kind == RELOAD and seconds < best_s and may_stop(s, gap, place):
            best_s, best = seconds, place
    return gap, best


def try_new_trip(s: Search, c: int, means: int) -> None:
    """Add a reload to a truck in use, and keep it if the best insertion comes right after it."""
    r, best = truck_near(s, c), s.insertion
    gap, place = _some_reload(s, r, c)
    if s.routes[r].events == 0 or place == NONE:
        return
    cost, price = penalised_cost(s), best.price
    reload = link_spare(s, gap, RELOAD, place)
    if reload != NONE:
        update(s)
        best.price = reduced = price - (penalised_cost(s) - cost)
        try_gap(s, c, reload, means)
        if best.price == reduced:
            best.price = price
            unlink_spare(s, reload)
            update(s)

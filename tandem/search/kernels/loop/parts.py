"""Narrowing a plan to one part of it: some routes, their customers, and a share of the free records.

Each slot belongs to one part, and a part changes no other slots but those of depots, sites, pools and totals. So the
slots of several parts can be put together again, and then made whole as a single part.
"""

from tandem.native import follow

from ..data import NONE, PENDING, UNASSIGNED, UNUSED, WIDE, Search, start_of
from ..edit import edit_flight, edit_node, enlist, fill_pools, is_listed, leave_out, reset_route
from .anneal import restart


def _list_anchored(s: Search, r: int) -> None:
    """Put the events of a route that is in use on the lists of their depots and sites."""
    for n in follow(s.nodes, start_of(s, r)):
        if s.nodes[n].place < s.first_customer and is_listed(s, s.nodes[n]):
            enlist(s, n)


def _list_routes(s: Search) -> None:
    for place in range(s.first_customer):
        edit_node(s, place).next_here = NONE
    for r in range(s.route_count):
        if s.parts[s.routes_slot + WIDE * r] != s.part:
            reset_route(s, r)
            s.routes[r].barred = True
        elif s.routes[r].events:
            _list_anchored(s, r)
            s.totals.halts += s.routes[r].reloads
    fill_pools(s)


def _list_customers(s: Search) -> int:
    """The customers of other parts are pending for good. Returns how many there are of this one."""
    count = 0
    for c in range(s.first_customer, s.place_count):
        if s.parts[c] != s.part:
            edit_node(s, c).kind = PENDING
        elif s.nodes[c].kind == UNASSIGNED:
            leave_out(s, c)
        count += s.parts[c] == s.part
    return count


def _list_records(s: Search) -> int:
    """List the free flights and spare nodes. Returns how many flights the part has, free or not."""
    totals, count = s.totals, 0
    for n in range(s.first_spare_node, s.node_count):
        if s.parts[n] == s.part and s.nodes[n].kind == UNUSED:
            edit_node(s, n).next, totals.free_node = totals.free_node, n
    for f in range(s.flight_count - 1, -1, -1):
        if s.parts[s.flights_slot + WIDE * f] == s.part:
            count += 1
            if s.flights[f].route == NONE:
                edit_flight(s, f).next, totals.free_flight = totals.free_flight, f
            else:
                totals.halts += s.flights[f].head != f
    return count


def take_part(s: Search) -> None:
    """Make a sound plan of the slots of `part`. It is the best if it is feasible, and otherwise there is none yet."""
    totals = s.totals
    totals.first_unassigned = totals.free_flight = totals.free_node = NONE
    totals.halts = 0
    _list_routes(s)
    s.max_halts = _list_records(s) - _list_customers(s) - 1
    restart(s)

"""Putting one customer back, and putting the plan in order when all are back."""

from ..chance import chance
from ..data import LEAVE_OUT, NONE, PAUSE, UNASSIGNED, VISIT, Search, start_of
from ..edit import unlink_spare
from ..evaluate import is_in_use, update
from ..rules import is_violated
from .candidates import SORTIE, apply_insertion, disappoints, find_insertion, means_for, start_bidding, try_gap
from .dockings import add_docking
from .new_trips import try_new_trip
from .pairs import insert_shipment
from .refits import refit
from .reloads import add_halt
from .stops import open_near, place_hub, rebalance, unstock_hub

_MAX_REPAIRS = 6
_SITE_PATIENCE = 0.3
_NEW_TRIP_SHARE = 0.03


def _repair_trips(s: Search, r: int) -> None:
    """Add halts for as long as they relieve a route."""
    for _ in range(_MAX_REPAIRS if s.routes[r].vehicle.halt_count else 0):
        if not (is_violated(s.routes[r].trip_violation) and add_halt(s, r)):
            return
        update(s)


def repair_sortie(s: Search, f: int) -> None:
    """Add dockings for as long as they relieve a sortie."""
    repairs = 0
    while f != NONE and repairs < _MAX_REPAIRS:
        if add_docking(s, f):
            update(s)
            repairs += 1
        else:
            f = s.flights[f].next


def _wants_a_stop(s: Search, c: int, means: int) -> bool:
    """Whether only a site or microhub that is not yet open could serve a customer well."""
    if not (s.has_sites and means & SORTIE):
        return False
    return s.insertion.kind == LEAVE_OUT or (disappoints(s) and not s.places[c].by_truck and s.bias.may_repair)


def _goes_to_opened_route(s: Search, c: int) -> bool:
    """Try the route that this iteration is to open, whatever it costs, until a customer fits."""
    r = s.bias.opened_route
    if r == NONE or s.routes[r].events:
        return False
    start_bidding(s, c)
    s.insertion.price = s.miss_weight
    try_gap(s, c, start_of(s, r), means_for(s, c))
    return not disappoints(s)


def _insert_alone(s: Search, c: int, wished: int) -> None:
    """Serve a pending customer by its best insertion, among the `wished` means if they have a sound one."""
    allowed = means_for(s, c)
    means = allowed & wished or allowed
    if not _goes_to_opened_route(s, c):
        find_insertion(s, c, means, 0.0)
    if means != allowed and disappoints(s):
        means = allowed
        find_insertion(s, c, means, 0.0)
    for _ in range(2):
        if _wants_a_stop(s, c, means) and open_near(s, c, _SITE_PATIENCE):
            update(s)
            find_insertion(s, c, means, 0.0)
    if s.has_releases and s.has_reloads and (disappoints(s) or chance(s, _NEW_TRIP_SHARE)):
        try_new_trip(s, c, means)
    apply_insertion(s, c)


def insert(s: Search, c: int, wished: int) -> None:
    """Put back a pending customer, with the other end of its shipment, and repair what that overtaxes."""
    node = s.nodes[c]
    if s.has_shipments and s.goods[c].partner != NONE:
        insert_shipment(s, c)
    else:
        _insert_alone(s, c, wished)
    if node.kind == UNASSIGNED:
        return
    if s.has_mixed_family and s.bias.refits:
        refit(s, node.route)
    if s.dock_count and s.bias.may_repair and node.kind == VISIT:
        repair_sortie(s, s.flights[node.owner].head)
    if s.has_reloads and s.bias.may_repair:
        _repair_trips(s, node.route)


def _remove_unused_stops(s: Search) -> None:
    for i in range(s.pause_count):
        if s.nodes[s.pauses[i]].kind == PAUSE:
            unlink_spare(s, s.pauses[i])
    s.pause_count = 0
    for _ in range(s.route_count if s.any_hub else 0):
        if not rebalance(s):
            break
    for h in range(s.hub_count):
        if not (s.hubs[h].pinned or is_in_use(s, h)):
            unstock_hub(s, h)
            place_hub(s, h, s.microhubs[h].home)
    for i in range(s.changed_route_count if s.has_reloads else 0):
        route, start = s.routes[s.changed_routes[i]], s.nodes[start_of(s, s.changed_routes[i])]
        while 0 < route.events == route.reloads and not s.nodes[start.next].pinned:
            unlink_spare(s, start.next)


def tidy(s: Search) -> None:
    """Remove the stops that nobody took up, and add the halts still lacking."""
    if s.pause_count or s.hub_count or s.has_reloads:
        _remove_unused_stops(s)
        update(s)
    for i in range(s.changed_route_count if s.has_reloads and s.bias.may_repair else 0):
        _repair_trips(s, s.changed_routes[i])

"""Taking customers out: the nearest to a seed, or strings of them near it (Christiaens and Vanden Berghe 2020)."""

import math

from tandem.native import follow

from ..chance import below, chance
from ..data import NONE, Search, launch_of, neighbour, next_stamp, recovery_of, start_of
from ..data.plan import HALT, LAUNCH, MEETING, PENDING, RECOVER, SERVE, SERVED, UNASSIGNED, VISIT
from ..edit import drop_sortie, remove_customer, skip_dock, unlink_spare

_FALLOUT_WEIGHT = 0.3  # what a customer counts as whose sortie is dropped because another is removed
_SPLIT_SHARE = 0.2
_OVERHEAD_SHARE = 0.3
_LONGER_SPLIT = 0.7
_DROP_HALT_SHARE = 0.3


def _remove(s: Search, c: int) -> float:
    """Remove a customer, and perhaps a sortie that flies over it. Returns what that counts as."""
    before, node = s.pending_count, s.nodes[c]
    if node.kind == SERVE and node.away and chance(s, _OVERHEAD_SHARE):
        while node.kind != LAUNCH:
            node = s.nodes[node.prev]
        if s.flights[node.owner].count == 1 and not node.pinned:
            drop_sortie(s, node.owner)
    remove_customer(s, c)
    return 1 + _FALLOUT_WEIGHT * (s.pending_count - before - 1) if s.pending_count > before else 0.0


def ruin_nearest(s: Search, seed: int, count: float) -> None:
    """Remove `count` customers: the seed, if it is one, and its nearest."""
    for rank in range(-1, s.near_count):
        c = seed if rank < 0 else neighbour(s, seed, rank)
        if count <= 0:
            return
        if c >= s.first_customer and s.nodes[c].kind != PENDING:
            count -= _remove(s, c)


def _customer_of(s: Search, n: int) -> int:
    """The customer that goes when a string runs over a node: its own, or the only one of its sortie."""
    node = s.nodes[n]
    if node.kind & SERVED:
        return n
    if node.kind & MEETING and s.flights[node.owner].count == 1:
        return s.flights[node.owner].first
    return NONE


def _counts(s: Search, n: int) -> bool:
    return s.nodes[n].kind != RECOVER and _customer_of(s, n) != NONE


def _ruin_string(s: Search, n: int, length: int) -> float:
    """Remove `length` customers in a row around a node. Sometimes a segment in the middle of them is kept."""
    kept = 0
    if length > 1 and chance(s, _SPLIT_SHARE):
        kept = 1
        while chance(s, _LONGER_SPLIT):
            kept += 1
    ahead, probe = 0, n
    while s.nodes[probe].next != NONE and ahead < length + kept - 1:
        probe = s.nodes[probe].next
        ahead += _counts(s, probe)
    back = max(below(s, length + kept), length + kept - 1 - ahead)
    while back and s.nodes[n].prev != NONE:
        n = s.nodes[n].prev
        back -= _counts(s, n)
    keep_from, seen, count = 1 + below(s, length - 1) if kept else length, 0, 0
    while n != NONE and seen < length + kept:
        if _customer_of(s, n) != NONE and not keep_from <= seen < keep_from + kept:
            s.string[count] = _customer_of(s, n)
            count += 1
        seen += _counts(s, n)
        n = s.nodes[n].next
    removed = 0.0
    for i in range(count):
        removed += _remove(s, s.string[i])
    return removed


def ruin_strings(s: Search, seed: int, count: float) -> None:
    """Remove strings around the seed and its neighbours, at most one from each flight, `count` customers in all."""
    stamp = next_stamp(s)
    for rank in range(-1, s.near_count):
        if count <= 0:
            return
        n = seed if rank < 0 else neighbour(s, seed, rank)
        node, longest = s.nodes[n], min(math.ceil(count), s.settings.max_string)
        if node.kind == UNASSIGNED:
            count -= _remove(s, n)
        elif node.kind == VISIT and s.flights[node.owner].count > 1:
            if s.ruined_flights[node.owner] != stamp:
                s.ruined_flights[node.owner] = stamp
                count -= _ruin_string(s, n, 1 + below(s, min(longest, s.flights[node.owner].count)))
        elif node.kind == VISIT and s.flights[node.owner].head == node.owner and node.route < s.first_stationary:
            homing = s.flights[node.owner].homing
            end = launch_of(s, node.owner) if homing or chance(s, 0.5) else recovery_of(s, node.owner)
            count -= _ruin_string(s, end, 1 + below(s, longest))
            count -= _remove(s, n)
        elif node.kind == VISIT:
            count -= _remove(s, n)
        elif node.kind == SERVE and (s.ruined_routes[node.route] != stamp or chance(s, 1 / max(1, s.totals.trucks))):
            s.ruined_routes[node.route] = stamp
            count -= _ruin_string(s, n, 1 + below(s, longest))


def ruin_route(s: Search, r: int) -> None:
    """Remove every customer of a route."""
    count = 0
    for n in follow(s.nodes, start_of(s, r)):
        if s.nodes[n].kind == SERVE:
            s.string[count] = n
            count += 1
        for f in follow(s.flights, s.nodes[n].owner if s.nodes[n].kind == LAUNCH else NONE):
            for c in follow(s.nodes, s.flights[f].first):
                s.string[count] = c
                count += 1
    for i in range(count):
        remove_customer(s, s.string[i])


def drop_halts(s: Search, seed: int) -> int:
    """Drop some halts of the seed's route and some dockings of its sortie. Returns that sortie, if any."""
    node = s.nodes[seed]
    if not node.kind & SERVED:
        return NONE
    if s.routes[node.route].reloads and chance(s, _DROP_HALT_SHARE):
        for n in follow(s.nodes, start_of(s, node.route)):
            if s.nodes[n].kind & HALT and not s.nodes[n].pinned and chance(s, 0.5):
                unlink_spare(s, n)
    if node.kind == SERVE or s.flights[node.owner].pinned:
        return NONE
    f = head = s.flights[node.owner].head
    while s.flights[f].next != NONE:
        rest = s.flights[s.flights[f].next]
        idle = s.flights[f].count == 0 or rest.count == 0
        if chance(s, 1 - _DROP_HALT_SHARE if idle else _DROP_HALT_SHARE):
            skip_dock(s, f)
        else:
            f = s.flights[f].next
    return head


def remove_partners(s: Search) -> None:
    """Make the other end of every pending customer's shipment pending too, and so on for all who fall out with it."""
    i = 0
    while s.has_shipments and i < s.pending_count:
        if s.goods[s.pending[i]].partner != NONE:
            remove_customer(s, s.goods[s.pending[i]].partner)
        i += 1

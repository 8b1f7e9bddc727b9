"""Who has what: a shipment, like a parcel that is aboard, stays with one truck and its drones until its target."""

from tandem.native import follow

from ..data import LAUNCH, MEETING, NONE, RELOAD, SERVE, Workspace, next_stamp, start_of
from .load import is_on_sortie


def _serve(s: Workspace, c: int, head: int, stamp: int) -> int:
    """Note a service by the truck, or by the sortie `head`. Returns how many more shipments are undelivered or astray.

    `holders` marks the origin of a shipment with the stamp if the truck has it, and with minus that if a drone has.
    """
    partner = s.goods[c].partner
    if partner == NONE:
        return 0
    if s.goods[c].is_origin:
        s.holders[c] = stamp if head == NONE else -stamp
        return 1
    is_aboard = s.holders[partner] == stamp or (s.holders[partner] == -stamp and is_on_sortie(s, partner, head))
    return -1 if is_aboard else 1


def handover_violation(s: Workspace, r: int) -> float:
    """Of the shipments that a route does not deliver in order, and of parcels aboard that it would load again."""
    stamp, faults, has_reloaded = next_stamp(s), 0, False
    for n in follow(s.nodes, start_of(s, r)):
        node = s.nodes[n]
        if node.kind == RELOAD:
            has_reloaded = not (node.pinned and s.pins[n] >= 0)
        elif node.kind == SERVE:
            faults += _serve(s, n, NONE, stamp) + (s.goods[n].is_aboard and has_reloaded and not node.pinned)
        for f in follow(s.flights, node.owner if node.kind & MEETING else NONE):
            for c in follow(s.nodes, s.flights[f].first):
                if node.kind == LAUNCH:
                    is_loaded_again = (has_reloaded or f != node.owner) and not s.nodes[c].pinned
                    faults += _serve(s, c, node.owner, stamp) + (s.goods[c].is_aboard and is_loaded_again)
                elif s.holders[c] == -stamp and r < s.truck_count:
                    s.holders[c] = stamp
    return s.no_arc_s * faults

"""Customers who are not on a route: those on a flight, those left out, and those to be put back."""

from ..data import NONE, PENDING, UNASSIGNED, UNUSED, VISIT, Search
from ..rules import parcel_of
from .journal import edit_node, edit_route, mark_flight_dirty


def make_pending(s: Search, c: int) -> None:
    """List a customer that is on no route or flight, to be put back."""
    edit_node(s, c).kind = PENDING
    s.pending[s.pending_count] = c
    s.pending_count += 1


def leave_out(s: Search, c: int) -> None:
    """Put a pending customer on the list of those left out."""
    node, first = edit_node(s, c), s.totals.first_unassigned
    node.kind, node.prev, node.next = UNASSIGNED, NONE, first
    s.totals.first_unassigned = c
    if first != NONE:
        edit_node(s, first).prev = c
    count_unassigned(s, c, 1)


def recall(s: Search, c: int) -> None:
    """Take a customer off the list of those left out."""
    node = s.nodes[c]
    if node.prev == NONE:
        s.totals.first_unassigned = node.next
    else:
        edit_node(s, node.prev).next = node.next
    if node.next != NONE:
        edit_node(s, node.next).prev = node.prev
    count_unassigned(s, c, -1)


def count_unassigned(s: Search, c: int, change: int) -> None:
    """Count a customer as left out, or no longer."""
    if s.places[c].mandatory:
        s.totals.missed += change
        s.totals.absence += change * (1 + s.counts_absences * s.absences[c])
    else:
        s.totals.skipped += change
        s.totals.skip_penalties += change * s.places[c].skip_penalty


def _carry(s: Search, f: int, c: int, change: int) -> None:
    """The truck carries the parcels of a sortie's first flight."""
    flight = s.flights[f]
    flight.count += change
    load = flight.load + change * parcel_of(s, c) if flight.count else 0.0
    if flight.head == f:
        edit_route(s, flight.route).load += load - flight.load
    flight.load = load


def link_visit(s: Search, c: int, f: int, before: int) -> None:
    """Put a customer on a flight, after the visit `before` or first. Its `window` is already set."""
    mark_flight_dirty(s, f)
    flight, node = s.flights[f], edit_node(s, c)
    after = flight.first if before == NONE else s.nodes[before].next
    node.kind, node.owner, node.route = VISIT, f, flight.route
    node.prev, node.next = before, after
    node.leg_from, node.busy_s = NONE, s.places[c].drone_service_s
    if before == NONE:
        flight.first = c
    else:
        edit_node(s, before).next = c
    if after == NONE:
        flight.last = c
    else:
        edit_node(s, after).prev = c
    _carry(s, f, c, 1)


def unlink_visit(s: Search, c: int) -> None:
    """Take a customer off its flight."""
    node = edit_node(s, c)
    mark_flight_dirty(s, node.owner)
    flight = s.flights[node.owner]
    if node.prev == NONE:
        flight.first = node.next
    else:
        edit_node(s, node.prev).next = node.next
    if node.next == NONE:
        flight.last = node.prev
    else:
        edit_node(s, node.next).prev = node.prev
    node.kind = UNUSED
    _carry(s, node.owner, c, -1)

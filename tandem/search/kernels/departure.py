"""Leaving later, for a truck that is paid by the hour and would otherwise wait for a window."""

import math

from tandem.native import kernel
from tandem.search.kernels.flights import patience
from tandem.search.kernels.numbering import last_flight, start_of
from tandem.search.kernels.problem import NONE
from tandem.search.kernels.solution import LAUNCH, RECOVER, REPLENISH, SERVE
from tandem.search.kernels.state import Search
from tandem.search.kernels.windows import window_close


@kernel
def _until_close(s: Search, c: int) -> float:
    start = s.nodes[c].end_s - s.nodes[c].busy_s
    return max(0.0, window_close(s, s.places[c], start) - start)


@kernel
def _through_sortie(s: Search, f: int, absorbed: float) -> float:
    """The delay that a sortie's windows allow. Each flight's trace gets what is absorbed before it leaves."""
    allowed = math.inf
    while True:
        flight = s.flights[f]
        s.traces[f].delay_s, c = absorbed, flight.first
        while c != NONE:
            absorbed += s.nodes[c].wait_s
            allowed, c = min(allowed, absorbed + _until_close(s, c)), s.nodes[c].next
        if flight.next == NONE:
            return min(allowed, absorbed) if flight.homing else allowed
        f = flight.next
        absorbed += s.flights[f].left_s - flight.arrival_s - s.places[flight.goal].dock_s


@kernel
def latest_departure(s: Search, r: int) -> float:
    """By how much a truck's start can be put off without moving its end or breaking a limit.

    A delay shrinks by each wait that it meets: `absorbed` is the least waiting on any way to the event in hand.
    """
    n = start_of(s, r)
    if s.nodes[n].pinned:
        return 0.0
    absorbed, allowed = 0.0, math.inf
    while s.nodes[n].next != NONE:
        n = s.nodes[n].next
        node = s.nodes[n]
        absorbed += node.wait_s
        if node.pinned and s.pins[n] >= 0:
            allowed = min(allowed, absorbed)
        elif node.kind == SERVE:
            allowed = min(allowed, absorbed + _until_close(s, n))
        elif node.kind == LAUNCH:
            allowed = min(allowed, _through_sortie(s, node.owner, absorbed))
        elif node.kind == REPLENISH:
            allowed = min(allowed, absorbed)
        elif node.kind == RECOVER:
            last = last_flight(s, node.owner)
            flight, at_leaving = s.flights[last], s.traces[last].delay_s
            hovering = node.end_s - node.busy_s - flight.arrival_s
            absorbed = min(absorbed, at_leaving + flight.waited_s + hovering)
            by_endurance, by_battery = patience(s.carriers[r].drone, flight)
            if at_leaving - absorbed > by_endurance - hovering:
                allowed = min(allowed, absorbed + by_endurance - hovering)
            if at_leaving + flight.waited_s - absorbed > by_battery - hovering:
                allowed = min(allowed, absorbed + by_battery - hovering)
    return max(0.0, min(allowed, absorbed))

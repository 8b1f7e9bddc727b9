"""Cutting a run of stops out of a route, with the sorties inside it, and putting it back elsewhere."""

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.events import link, spoil_flight, stop_end, stop_start, unlink
from tandem.search.kernels.flights import link_visit, unlink_visit
from tandem.search.kernels.journal import edit_node, edit_route, next_stamp, note_seam
from tandem.search.kernels.numbering import carrier_of, launch_of, recovery_of
from tandem.search.kernels.problem import NONE
from tandem.search.kernels.solution import END, LAUNCH, RECOVER, SERVE
from tandem.search.kernels.sorties import count_launch, drop_sortie
from tandem.search.kernels.state import Search

_MAX_RUN = 400
"""Events in a run that is moved; a longer one would cost too much time."""


@inline_kernel
def gap_at(s: Search, c: int, leaving: bool) -> int:
    return stop_end(s, c) if leaving else stop_start(s, c)


@kernel
def place_beside(s: Search, c: int, leaving: bool) -> int:
    """The real place that the truck visits next after a customer, or last before it."""
    n = s.nodes[stop_end(s, c)].next if leaving else stop_start(s, c)
    while s.nodes[n].place < 0:
        n = s.nodes[n].next if leaving else s.nodes[n].prev
    return s.nodes[n].place


@kernel
def cut(s: Search, c: int, leaving: bool) -> bool:
    """Drop the sorties that are in the air, or meet the truck, on the leg after a customer or before it."""
    note_seam(s, c)
    while True:
        n = gap_at(s, c, leaving)
        after, stamp = s.nodes[n].next, next_stamp(s)
        if s.nodes[n].glued:
            return False
        if s.nodes[n].away:
            while s.nodes[n].kind != LAUNCH or s.traces[s.nodes[n].owner].stamp == stamp:
                if s.nodes[n].kind == RECOVER:
                    s.traces[s.nodes[n].owner].stamp = stamp
                n = s.nodes[n].prev
        elif s.nodes[after].place < 0:
            n = after
        elif s.nodes[n].place >= 0:
            return True
        if s.nodes[n].pinned:
            return False
        drop_sortie(s, s.nodes[n].owner)


@kernel
def comes_first(s: Search, a: int, b: int) -> int:
    """Whichever of two events on a route is the earlier, or NONE if they are far apart."""
    x, y = a, b
    for _ in range(_MAX_RUN):
        x, y = s.nodes[x].next, s.nodes[y].next
        if x == b or y == NONE:
            return a
        if y == a or x == NONE:
            return b
    return NONE


@kernel
def is_movable(s: Search, gap: int, last: int, elsewhere: bool) -> bool:
    """Whether the events after `gap` up to `last` are only services and plain sorties, that may change route."""
    for _ in range(_MAX_RUN):
        if gap == last:
            return True
        gap = s.nodes[gap].next
        node = s.nodes[gap]
        if node.pinned or node.kind == END or node.kind > RECOVER:
            return False
        if node.kind != SERVE and (s.flights[node.owner].next != NONE or s.flights[node.owner].homing):
            return False
        if elsewhere and node.place >= 0 and not _stays_whole(s, gap):
            return False
    return False


@kernel
def _stays_whole(s: Search, n: int) -> bool:
    """Whether an event is at a customer whom the truck visits only once."""
    place = s.nodes[n].place
    n = s.nodes[place].next_here
    stops = s.nodes[place].new_stop + 0
    while n != NONE:
        stops, n = stops + s.nodes[n].new_stop, s.nodes[n].next_here
    return place >= s.first_customer and stops == 1


@kernel
def lift(s: Search, gap: int, last: int, count: int) -> int:
    """Take off the events after `gap` up to `last`, and note each in `picked` with its kind. Returns the new count."""
    stop = s.nodes[last].next
    while s.nodes[gap].next != stop:
        n = s.nodes[gap].next
        s.picked[count], s.picked[count + 1], count = n, s.nodes[n].kind, count + 2
        if s.nodes[n].kind == LAUNCH:
            count_launch(s, n, -1)
            edit_route(s, s.nodes[n].route).flight_cost -= s.flights[s.nodes[n].owner].cost
        unlink(s, n)
    return count


@kernel
def _adopt(s: Search, f: int, r: int, backwards: bool) -> None:
    """Give a lifted sortie, whose launch is back on a route, to that route."""
    spoil_flight(s, f)
    flight = s.flights[f]
    flight.route = r
    edit_route(s, r).flight_cost += flight.cost
    count_launch(s, launch_of(s, f), 1)
    c = flight.first
    while c != NONE:
        after = s.nodes[c].next
        edit_node(s, c).route = r
        if backwards:
            unlink_visit(s, c)
            link_visit(s, c, f, NONE)
        c = after


@kernel
def put(s: Search, gap: int, first: int, count: int, backwards: bool) -> None:
    """Put lifted events in a gap where no drone is away. Backwards, each sortie is flown the other way."""
    carrier, away = carrier_of(s, s.nodes[gap]), 0
    for i in range(first, count, 2):
        i = first + count - 2 - i if backwards else i
        n, kind = s.picked[i], s.picked[i + 1]
        if kind == SERVE:
            link(s, n, gap, SERVE, n, s.places[n].service_s)
        else:
            f = s.nodes[n].owner
            flight = s.flights[f]
            if (kind == LAUNCH) != backwards:
                if backwards:
                    spoil_flight(s, f)
                    origin, goal = flight.goal, flight.origin
                    flight.origin = origin if origin >= 0 else -carrier.parts - origin
                    flight.goal = goal if goal >= 0 else -carrier.parts - goal
                n, away = launch_of(s, f), away + 1
                link(s, n, gap, LAUNCH, flight.origin, carrier.drone.launch_s)
                _adopt(s, f, s.nodes[gap].route, backwards)
            else:
                n, away = recovery_of(s, f), away - 1
                link(s, n, gap, RECOVER, flight.goal, carrier.drone.recover_s)
        s.nodes[n].away = s.nodes[n].awaited = away
        gap = n

"""Extracting a segment of stops from a route, with the sorties inside it, and splicing it in elsewhere."""

from tandem.native import follow

from ..data import LAUNCH, MEETING, NONE, RECOVER, RELOCATABLE, SERVE, Search
from ..data.numbering import launch_of, next_stamp, recovery_of, vehicle_of
from ..rules import may_take_over
from .customers import link_visit, unlink_visit
from .events import link, stop_end, stop_start, unlink
from .journal import edit_node, edit_route, mark_flight_dirty, note_seam
from .sorties import count_launch, drop_sortie

_MAX_SEGMENT = 400  # events in a segment that is moved; a longer one would cost too much time


def gap_at(s: Search, c: int, leaving: bool) -> int:
    """The gap in which the truck leaves a customer's stop, or comes to it."""
    return stop_end(s, c) if leaving else stop_start(s, c)


def place_beside(s: Search, c: int, leaving: bool) -> int:
    """The real place that the truck visits next after a customer, or last before it."""
    n = s.nodes[stop_end(s, c)].next if leaving else stop_start(s, c)
    while s.nodes[n].place < 0:
        n = s.nodes[n].next if leaving else s.nodes[n].prev
    return s.nodes[n].place


def cut(s: Search, c: int, leaving: bool) -> bool:
    """Drop the sorties that are in the air, or meet the truck, on the leg after a customer or before it."""
    note_seam(s, c)
    while True:
        n = gap_at(s, c, leaving)
        after, stamp = s.nodes[n].next, next_stamp(s)
        if s.nodes[n].glued:
            return False
        if s.nodes[n].away:
            while s.nodes[n].kind != LAUNCH or s.recovered[s.nodes[n].owner] == stamp:
                if s.nodes[n].kind == RECOVER:
                    s.recovered[s.nodes[n].owner] = stamp
                n = s.nodes[n].prev
        elif s.nodes[after].place < 0:
            n = after
        elif s.nodes[n].place >= 0:
            return True
        if s.nodes[n].pinned:
            return False
        drop_sortie(s, s.nodes[n].owner)


def comes_first(s: Search, a: int, b: int) -> int:
    """Whichever of two events on a route is the earlier, or NONE if they are far apart."""
    x, y = a, b
    for _ in range(_MAX_SEGMENT):
        x, y = s.nodes[x].next, s.nodes[y].next
        if x == b or y == NONE:
            return a
        if y == a or x == NONE:
            return b
    return NONE


def is_movable(s: Search, gap: int, last: int, r: int) -> bool:
    """Whether the events after `gap` up to `last` are only services and plain sorties, that may go to route `r`."""
    changes_route = r != s.nodes[gap].route
    for _ in range(_MAX_SEGMENT):
        if gap == last:
            return True
        gap = s.nodes[gap].next
        node = s.nodes[gap]
        if node.pinned or not node.kind & RELOCATABLE:
            return False
        if node.kind & MEETING and (s.flights[node.owner].next != NONE or s.flights[node.owner].homing):
            return False
        if changes_route and not (may_take_over(s, s.routes[r].vehicle, gap) and _stays_whole(s, gap)):
            return False
    return False


def _stays_whole(s: Search, n: int) -> bool:
    """Whether an event is en route, or at a customer whom the truck visits only once."""
    place = s.nodes[n].place
    if place < s.first_customer:
        return place < 0
    stops = int(s.nodes[place].new_stop)
    for n in follow(s.nodes, s.nodes[place].next_here, "next_here"):
        stops += s.nodes[n].new_stop
    return stops == 1


def extract(s: Search, gap: int, last: int, count: int) -> int:
    """Take off the events after `gap` up to `last`, and list them in `extracted`. Returns the new count."""
    stop = s.nodes[last].next
    while s.nodes[gap].next != stop:
        n = s.nodes[gap].next
        s.extracted[count], s.extracted_kinds[count] = n, s.nodes[n].kind
        count += 1
        if s.nodes[n].kind == LAUNCH:
            count_launch(s, n, -1)
            edit_route(s, s.nodes[n].route).flight_cost -= s.flights[s.nodes[n].owner].cost
        unlink(s, n)
    return count


def _adopt(s: Search, f: int, r: int, backwards: bool) -> None:
    """Give an extracted sortie, whose launch is back on a route, to that route."""
    mark_flight_dirty(s, f)
    flight = s.flights[f]
    flight.route = r
    edit_route(s, r).flight_cost += flight.cost
    count_launch(s, launch_of(s, f), 1)
    for c in follow(s.nodes, flight.first):
        edit_node(s, c).route = r
        if backwards:
            unlink_visit(s, c)
            link_visit(s, c, f, NONE)


def splice(s: Search, gap: int, first: int, count: int, backwards: bool) -> None:
    """Put extracted events in a gap where no drone is away. Backwards, each sortie is flown the other way."""
    vehicle, away = vehicle_of(s, s.nodes[gap]), 0
    for i in range(first, count):
        i = first + count - 1 - i if backwards else i
        n, kind = s.extracted[i], s.extracted_kinds[i]
        if kind == SERVE:
            link(s, n, gap, SERVE, n, s.places[n].service_s)
        else:
            f = s.nodes[n].owner
            flight = s.flights[f]
            if (kind == LAUNCH) != backwards:
                if backwards:
                    mark_flight_dirty(s, f)
                    origin, goal = flight.goal, flight.origin
                    flight.origin = origin if origin >= 0 else -vehicle.parts - origin
                    flight.goal = goal if goal >= 0 else -vehicle.parts - goal
                n = launch_of(s, f)
                away += 1
                link(s, n, gap, LAUNCH, flight.origin, vehicle.drone.launch_s)
                _adopt(s, f, s.nodes[gap].route, backwards)
            else:
                n = recovery_of(s, f)
                away -= 1
                link(s, n, gap, RECOVER, flight.goal, vehicle.drone.recover_s)
        s.nodes[n].away = s.nodes[n].awaited = away
        gap = n

"""Moving whole runs of stops, with the sorties inside them: reversal, relocation and the exchange of tails.

Each move makes two near customers consecutive. A sortie that a cut would separate from its other end is dropped.
"""

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.chance import below, chance, uniform
from tandem.search.kernels.events import link, spoil_flight, stop_end, stop_start, unlink
from tandem.search.kernels.flights import link_visit, unlink_visit
from tandem.search.kernels.journal import edit_node, edit_route, next_stamp, note_seam
from tandem.search.kernels.legs import travel
from tandem.search.kernels.numbering import carrier_of, end_of, launch_of, neighbour, recovery_of
from tandem.search.kernels.problem import NONE
from tandem.search.kernels.solution import END, LAUNCH, RECOVER, SERVE, START
from tandem.search.kernels.sorties import count_launch, drop_sortie
from tandem.search.kernels.state import Search

_MAX_RUN = 400
"""Events in a run that is moved; a longer one would cost too much time."""
_MAX_MOVED_STOPS = 12
_BRIDGE_RANKS = 10
_BRIDGE_NOISE = 0.5


@inline_kernel
def _gap_at(s: Search, c: int, leaving: bool) -> int:
    return stop_end(s, c) if leaving else stop_start(s, c)


@kernel
def _place_beside(s: Search, c: int, leaving: bool) -> int:
    """The real place that the truck visits next after a customer, or last before it."""
    n = s.nodes[stop_end(s, c)].next if leaving else stop_start(s, c)
    while s.nodes[n].place < 0:
        n = s.nodes[n].next if leaving else s.nodes[n].prev
    return s.nodes[n].place


@kernel
def _cut(s: Search, c: int, leaving: bool) -> bool:
    """Drop the sorties that are in the air, or meet the truck, on the leg after a customer or before it."""
    note_seam(s, c)
    while True:
        n = _gap_at(s, c, leaving)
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
def _comes_first(s: Search, a: int, b: int) -> int:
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
def _is_movable(s: Search, gap: int, last: int, elsewhere: bool) -> bool:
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
def _lift(s: Search, gap: int, last: int, count: int) -> int:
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
def _put(s: Search, gap: int, first: int, count: int, backwards: bool) -> None:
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


@inline_kernel
def _drive_s(s: Search, c: int, a: int, b: int) -> float:
    return travel(s, carrier_of(s, s.nodes[c]).way, a, b)[0]


@inline_kernel
def _is_promising(s: Search, added_s: float, removed_s: float) -> bool:
    return added_s - removed_s < s.tuning.reshape_slack * uniform(s) * removed_s


@kernel
def _reverse(s: Search, a: int, b: int) -> bool:
    """2-opt: reverse the run between the legs after two customers, or between the legs before them."""
    leaving = chance(s, 0.5)
    beside_a, beside_b = _place_beside(s, a, leaving), _place_beside(s, b, leaving)
    added_s = _drive_s(s, a, a, b) + _drive_s(s, a, beside_a, beside_b)
    if (
        beside_a == b
        or beside_b == a
        or not _is_promising(s, added_s, _drive_s(s, a, a, beside_a) + _drive_s(s, a, b, beside_b))
    ):
        return False
    first = _comes_first(s, a, b)
    if first == NONE or not (_cut(s, a, leaving) and _cut(s, b, leaving)):
        return False
    gap, last = _gap_at(s, first, leaving), _gap_at(s, a + b - first, leaving)
    if not _is_movable(s, gap, last, False):
        return False
    _put(s, gap, 0, _lift(s, gap, last, 0), True)
    return True


@kernel
def _relocate(s: Search, a: int, b: int) -> bool:
    """Or-opt: move a run of stops that has `a` at one end next to `b`."""
    onward, leaving, z, n = chance(s, 0.5), chance(s, 0.5), a, a
    wanted = below(s, _MAX_MOVED_STOPS)
    while wanted and s.nodes[n].kind != START and s.nodes[n].kind != END:
        n = s.nodes[n].next if onward else s.nodes[n].prev
        if n == b:
            return False
        if s.nodes[n].kind == SERVE:
            z, wanted = n, wanted - 1
    first, final = (a, z) if onward else (z, a)
    before, after, beside = _place_beside(s, first, False), _place_beside(s, final, True), _place_beside(s, b, leaving)
    added_s = _drive_s(s, a, before, after) + _drive_s(s, a, b, a) + _drive_s(s, a, z, beside)
    removed_s = _drive_s(s, a, before, first) + _drive_s(s, a, final, after) + _drive_s(s, a, b, beside)
    if beside == a or beside == z or not _is_promising(s, added_s, removed_s):
        return False
    if not (_cut(s, first, False) and _cut(s, final, True) and _cut(s, b, leaving)):
        return False
    gap, last = stop_start(s, first), stop_end(s, final)
    if not _is_movable(s, gap, last, s.nodes[a].route != s.nodes[b].route):
        return False
    count = _lift(s, gap, last, 0)
    _put(s, _gap_at(s, b, leaving), 0, count, onward != leaving)
    return True


@kernel
def _list_between(s: Search, a: int, b: int, stamp: int) -> int:
    """Stamp and list in `picked` the customers that the truck serves between two others. Returns how many."""
    count, n = 0, s.nodes[a].next
    while n != b:
        if s.nodes[n].kind == SERVE:
            s.stamps[n], s.picked[count], count = stamp, n, count + 1
        n = s.nodes[n].next
    return count


@kernel
def _best_bridge(s: Search, a: int, b: int, count: int, stamp: int) -> tuple[float, int, int, bool, bool]:
    """Where to open the ring in `picked` and join it to the rest.

    Returns the added seconds, the index after which it is opened, the customer to join it to, whether it goes after
    that customer, and whether it is then driven backwards.
    """
    best_s, best_i, best_c, best_leaving, best_backwards = s.hole_s, NONE, NONE, False, False
    for i in range(count):
        c = s.picked[i]
        for rank in range(min(_BRIDGE_RANKS, s.near_count)):
            other = neighbour(s, c, rank)
            if s.nodes[other].kind != SERVE or s.stamps[other] == stamp or s.nodes[other].route != s.nodes[a].route:
                continue
            leaving, is_last = chance(s, 0.5), chance(s, 0.5)
            if other == (a if leaving else b):
                continue
            beside, partner = _place_beside(s, other, leaving), s.picked[(i + 1 if is_last else i + count - 1) % count]
            added_s = (_drive_s(s, a, other, c) + _drive_s(s, a, partner, beside)) * (1 + _BRIDGE_NOISE * uniform(s))
            added_s -= _drive_s(s, a, c, partner) + _drive_s(s, a, other, beside)
            if added_s < best_s:
                best_s, best_i, best_c = added_s, (i if is_last else i + count - 1) % count, other
                best_leaving, best_backwards = leaving, leaving == is_last
    return best_s, best_i, best_c, best_leaving, best_backwards


@kernel
def _bridge(s: Search, a: int, b: int) -> bool:
    """A double bridge: what lies between two customers is closed into a ring, and spliced in where it fits best."""
    first = _comes_first(s, a, b)
    if first == NONE:
        return False
    a, b, stamp = first, a + b - first, next_stamp(s)
    count = _list_between(s, a, b, stamp)
    if count < 3:
        return False
    first, final = s.picked[0], s.picked[count - 1]
    removed_s = _drive_s(s, a, a, first) + _drive_s(s, a, final, b)
    added_s = _drive_s(s, a, a, b) + _drive_s(s, a, final, first)
    if not _is_promising(s, added_s, removed_s):
        return False
    more_s, i, c, leaving, backwards = _best_bridge(s, a, b, count, stamp)
    if i == NONE or not _is_promising(s, added_s + more_s, removed_s):
        return False
    middle = s.picked[i]
    if not (_cut(s, first, False) and _cut(s, final, True) and _cut(s, middle, True) and _cut(s, c, leaving)):
        return False
    gap, split, last = stop_start(s, first), stop_end(s, middle), stop_end(s, final)
    if not _is_movable(s, gap, last, False):
        return False
    lifted = _lift(s, gap, split, _lift(s, split, last, 0))
    _put(s, _gap_at(s, c, leaving), 0, lifted, backwards)
    return True


@kernel
def _last_customer(s: Search, r: int) -> int:
    n = end_of(s, r)
    while s.nodes[n].kind != SERVE:
        n = s.nodes[n].prev
    return n


@kernel
def _swap_tails(s: Search, a: int, b: int) -> bool:
    """2-opt*: `a` goes on with `b` and all after it, and the truck of `b` takes what came after `a`."""
    after, before = _place_beside(s, a, True), _place_beside(s, b, False)
    added_s = _drive_s(s, a, a, b) + _drive_s(s, a, before, after)
    if not _is_promising(s, added_s, _drive_s(s, a, a, after) + _drive_s(s, a, before, b)):
        return False
    last_a, last_b = _last_customer(s, s.nodes[a].route), _last_customer(s, s.nodes[b].route)
    if not (_cut(s, a, True) and _cut(s, b, False) and _cut(s, last_a, True) and _cut(s, last_b, True)):
        return False
    gap_a, gap_b, last_a, last_b = stop_end(s, a), stop_start(s, b), stop_end(s, last_a), stop_end(s, last_b)
    if not (_is_movable(s, gap_a, last_a, True) and _is_movable(s, gap_b, last_b, True)):
        return False
    middle = _lift(s, gap_a, last_a, 0)
    count = _lift(s, gap_b, last_b, middle)
    _put(s, gap_a, middle, count, False)
    _put(s, gap_b, 0, middle, False)
    return True


@kernel
def reshape_routes(s: Search, a: int, b: int) -> bool:
    """Try one move for two customers that trucks serve. If it fails, it may still have dropped sorties."""
    r, other = s.nodes[a].route, s.nodes[b].route
    s.mood.keep_stops = False
    if s.carriers[r].twin != s.carriers[other].twin:
        return False
    if r == other and chance(s, s.tuning.bridge_share):
        return _bridge(s, a, b)
    if chance(s, 0.5):
        return _relocate(s, a, b)
    return _reverse(s, a, b) if r == other else _swap_tails(s, a, b)

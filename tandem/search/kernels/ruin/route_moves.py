"""Large changes to routes: reversal, relocation, the double bridge, and the exchange of tails.

Each makes two near customers consecutive. A sortie that a cut would separate from its other end is dropped.
"""

from ..chance import below, chance, uniform
from ..data import END, NONE, SERVE, START, Search, end_of, neighbour, next_stamp, vehicle_of
from ..edit import comes_first, cut, extract, gap_at, is_movable, place_beside, splice, stop_end, stop_start
from ..travel import travel

_MAX_MOVED_STOPS = 12
_BRIDGE_SHARE = 0.25
_BRIDGE_RANKS = 10
_BRIDGE_NOISE = 0.5


def _drive_s(s: Search, c: int, a: int, b: int) -> float:
    return travel(s, vehicle_of(s, s.nodes[c]).profile, a, b)[0]


def _is_promising(s: Search, added_s: float, removed_s: float) -> bool:
    return added_s - removed_s < s.settings.move_slack * uniform(s) * removed_s


def _reverse(s: Search, a: int, b: int) -> bool:
    """2-opt: reverse the segment between the legs after two customers, or between the legs before them."""
    leaving = chance(s, 0.5)
    beside_a, beside_b = place_beside(s, a, leaving), place_beside(s, b, leaving)
    added_s = _drive_s(s, a, a, b) + _drive_s(s, a, beside_a, beside_b)
    removed_s = _drive_s(s, a, a, beside_a) + _drive_s(s, a, b, beside_b)
    if beside_a == b or beside_b == a or not _is_promising(s, added_s, removed_s):
        return False
    first = comes_first(s, a, b)
    if first == NONE or not (cut(s, a, leaving) and cut(s, b, leaving)):
        return False
    gap, last = gap_at(s, first, leaving), gap_at(s, a + b - first, leaving)
    if not is_movable(s, gap, last, s.nodes[a].route):
        return False
    splice(s, gap, 0, extract(s, gap, last, 0), True)
    return True


def _relocate(s: Search, a: int, b: int) -> bool:
    """Or-opt: move a segment of stops that has `a` at one end next to `b`."""
    onward, leaving, z, n = chance(s, 0.5), chance(s, 0.5), a, a
    wanted = below(s, _MAX_MOVED_STOPS)
    while wanted and s.nodes[n].kind != START and s.nodes[n].kind != END:
        n = s.nodes[n].next if onward else s.nodes[n].prev
        if n == b:
            return False
        if s.nodes[n].kind == SERVE:
            z = n
            wanted -= 1
    first, final = (a, z) if onward else (z, a)
    before, after, beside = place_beside(s, first, False), place_beside(s, final, True), place_beside(s, b, leaving)
    added_s = _drive_s(s, a, before, after) + _drive_s(s, a, b, a) + _drive_s(s, a, z, beside)
    removed_s = _drive_s(s, a, before, first) + _drive_s(s, a, final, after) + _drive_s(s, a, b, beside)
    if beside == a or beside == z or not _is_promising(s, added_s, removed_s):
        return False
    if not (cut(s, first, False) and cut(s, final, True) and cut(s, b, leaving)):
        return False
    gap, last = stop_start(s, first), stop_end(s, final)
    if not is_movable(s, gap, last, s.nodes[b].route):
        return False
    count = extract(s, gap, last, 0)
    splice(s, gap_at(s, b, leaving), 0, count, onward != leaving)
    return True


def _list_between(s: Search, a: int, b: int, stamp: int) -> int:
    """Stamp and list in `ring` the customers that the truck serves between two others. Returns how many."""
    count, n = 0, s.nodes[a].next
    while n != b:
        if s.nodes[n].kind == SERVE:
            s.in_ring[n], s.ring[count] = stamp, n
            count += 1
        n = s.nodes[n].next
    return count


def _best_bridge(s: Search, a: int, b: int, count: int, stamp: int) -> tuple[float, int, int, bool, bool]:
    """Where to open the ring in `ring` and join it to the rest.

    Returns the added seconds, the index after which it is opened, the customer to join it to, whether it goes after
    that customer, and whether it is then driven backwards.
    """
    best_s, best_i, best_c, best_leaving, best_backwards = s.no_arc_s, NONE, NONE, False, False
    for i in range(count):
        c = s.ring[i]
        for rank in range(min(_BRIDGE_RANKS, s.near_count)):
            other = neighbour(s, c, rank)
            if s.nodes[other].kind != SERVE or s.in_ring[other] == stamp or s.nodes[other].route != s.nodes[a].route:
                continue
            leaving, is_last = chance(s, 0.5), chance(s, 0.5)
            if other == (a if leaving else b):
                continue
            beside, partner = place_beside(s, other, leaving), s.ring[(i + 1 if is_last else i + count - 1) % count]
            added_s = (_drive_s(s, a, other, c) + _drive_s(s, a, partner, beside)) * (1 + _BRIDGE_NOISE * uniform(s))
            added_s -= _drive_s(s, a, c, partner) + _drive_s(s, a, other, beside)
            if added_s < best_s:
                best_s, best_i, best_c = added_s, (i if is_last else i + count - 1) % count, other
                best_leaving, best_backwards = leaving, leaving == is_last
    return best_s, best_i, best_c, best_leaving, best_backwards


def _bridge(s: Search, a: int, b: int) -> bool:
    """A double bridge: what lies between two customers is closed into a ring, and spliced in where it fits best."""
    first = comes_first(s, a, b)
    if first == NONE:
        return False
    a, b, stamp = first, a + b - first, next_stamp(s)
    count = _list_between(s, a, b, stamp)
    if count < 3:
        return False
    first, final = s.ring[0], s.ring[count - 1]
    removed_s = _drive_s(s, a, a, first) + _drive_s(s, a, final, b)
    added_s = _drive_s(s, a, a, b) + _drive_s(s, a, final, first)
    if not _is_promising(s, added_s, removed_s):
        return False
    more_s, i, c, leaving, backwards = _best_bridge(s, a, b, count, stamp)
    if i == NONE or not _is_promising(s, added_s + more_s, removed_s):
        return False
    middle = s.ring[i]
    if not (cut(s, first, False) and cut(s, final, True) and cut(s, middle, True) and cut(s, c, leaving)):
        return False
    gap, split, last = stop_start(s, first), stop_end(s, middle), stop_end(s, final)
    if not is_movable(s, gap, last, s.nodes[a].route):
        return False
    extracted = extract(s, gap, split, extract(s, split, last, 0))
    splice(s, gap_at(s, c, leaving), 0, extracted, backwards)
    return True


def _last_customer(s: Search, r: int) -> int:
    n = end_of(s, r)
    while s.nodes[n].kind != SERVE:
        n = s.nodes[n].prev
    return n


def _swap_tails(s: Search, a: int, b: int) -> bool:
    """2-opt*: `a` goes on with `b` and all after it, and the truck of `b` takes what came after `a`."""
    after, before = place_beside(s, a, True), place_beside(s, b, False)
    added_s = _drive_s(s, a, a, b) + _drive_s(s, a, before, after)
    if not _is_promising(s, added_s, _drive_s(s, a, a, after) + _drive_s(s, a, before, b)):
        return False
    last_a, last_b = _last_customer(s, s.nodes[a].route), _last_customer(s, s.nodes[b].route)
    if not (cut(s, a, True) and cut(s, b, False) and cut(s, last_a, True) and cut(s, last_b, True)):
        return False
    gap_a, gap_b, last_a, last_b = stop_end(s, a), stop_start(s, b), stop_end(s, last_a), stop_end(s, last_b)
    if not (is_movable(s, gap_a, last_a, s.nodes[b].route) and is_movable(s, gap_b, last_b, s.nodes[a].route)):
        return False
    middle = extract(s, gap_a, last_a, 0)
    count = extract(s, gap_b, last_b, middle)
    splice(s, gap_a, middle, count, False)
    splice(s, gap_b, 0, middle, False)
    return True


def move_stops(s: Search, a: int, b: int) -> bool:
    """Try one move for two customers that trucks serve. If it fails, it may still have dropped sorties."""
    r, other = s.nodes[a].route, s.nodes[b].route
    s.bias.keep_stops = False
    if r == other and chance(s, _BRIDGE_SHARE):
        return _bridge(s, a, b)
    if chance(s, 0.5):
        return _relocate(s, a, b)
    return _reverse(s, a, b) if r == other else _swap_tails(s, a, b)

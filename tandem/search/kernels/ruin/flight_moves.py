"""Moving whole segments of visits: reversal within a flight, and the exchange of parts between two."""

from ..chance import chance, uniform
from ..data import NONE, Flight, Search, recovery_of
from ..edit import drop_if_idle, link_visit, unlink_visit
from ..evaluate import hop_from, hop_to
from ..recreate.stops import land_robot


def _beside(s: Search, c: int, onward: bool) -> int:
    return s.nodes[c].next if onward else s.nodes[c].prev


def _beside_m(s: Search, flight: Flight, c: int, other: int, onward: bool) -> float:
    """The metres between a place and what comes after the visit `c`, or before it."""
    if onward:
        return hop_from(s, flight, other, s.nodes[c].next)[1]
    return hop_to(s, flight, s.nodes[c].prev, other)[1]


def _extract(s: Search, c: int, stop: int, onward: bool, count: int) -> int:
    """Take off the visits from `c` up to but without `stop`, and note them in `extracted`. Returns the new count."""
    while c != stop:
        s.extracted[count] = c
        c = _beside(s, c, onward)
        unlink_visit(s, s.extracted[count])
        count += 1
    return count


def _splice(s: Search, f: int, c: int, first: int, count: int, onward: bool) -> None:
    """Put extracted visits one by one after the visit `c`, or before it. NONE stands for the far end of the flight."""
    for i in range(first, count):
        before = c if onward else s.flights[f].last if c == NONE else s.nodes[c].prev
        c = s.extracted[i]
        link_visit(s, c, f, before)


def _reverse(s: Search, a: int, b: int, onward: bool) -> None:
    """2-opt: reverse the visits beyond `a` up to `b`, going in the direction in which `b` lies."""
    n = a
    while n != NONE and n != b:
        n = _beside(s, n, onward)
    a, b = (a, b) if n == b else (b, a)
    count = _extract(s, b, a, not onward, 0)
    _splice(s, s.nodes[a].owner, a, 0, count, onward)


def _exchange(s: Search, a: int, b: int, onward: bool, onward_b: bool) -> None:
    """2-opt*: beyond `a` now come `b` and what lies beyond it; the other flight takes what lay beyond `a`."""
    f, other, rest = s.nodes[a].owner, s.nodes[b].owner, _beside(s, b, not onward_b)
    middle = _extract(s, _beside(s, a, onward), NONE, onward, 0)
    count = _extract(s, b, NONE, onward_b, middle)
    _splice(s, f, a, middle, count, onward)
    _splice(s, other, rest, 0, middle, onward_b)
    one, two = s.flights[f], s.flights[other]
    are_robots = min(one.route, two.route) >= s.truck_count
    if s.any_hub and are_robots and onward and onward_b and chance(s, 0.5):
        first_site, second_site = s.nodes[recovery_of(s, one.head)].place, s.nodes[recovery_of(s, two.head)].place
        land_robot(s, one.route, recovery_of(s, one.head), second_site)
        land_robot(s, two.route, recovery_of(s, two.head), first_site)
    drop_if_idle(s, two.head)


def move_visits(s: Search, a: int, b: int) -> bool:
    """Try one move that makes two visits consecutive."""
    one, two = s.flights[s.nodes[a].owner], s.flights[s.nodes[b].owner]
    is_same = s.nodes[a].owner == s.nodes[b].owner
    onward = chance(s, 0.5)
    onward_b = (not onward) if is_same else onward if s.has_windows else chance(s, 0.5)
    is_alike = s.routes[one.route].vehicle.drone.number == s.routes[two.route].vehicle.drone.number
    if one.pinned or two.pinned or not is_alike or s.nodes[a].next == b or s.nodes[a].prev == b:
        return False
    removed_m = _beside_m(s, one, a, a, onward) + _beside_m(s, two, b, b, not onward_b)
    added_m = hop_to(s, one, a, b)[1]
    if _beside(s, a, onward) != NONE:
        added_m += _beside_m(s, two, b, _beside(s, a, onward), not onward_b)
    elif _beside(s, b, not onward_b) != NONE:
        added_m += _beside_m(s, one, a, _beside(s, b, not onward_b), onward)
    if added_m - removed_m >= s.settings.move_slack * uniform(s) * removed_m:
        return False
    if is_same:
        _reverse(s, a, b, onward)
    else:
        _exchange(s, a, b, onward, onward_b)
    return True

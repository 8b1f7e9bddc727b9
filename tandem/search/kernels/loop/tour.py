"""A short tour of all customers, which orders the first plan: chains of 2-opt moves (Lin and Kernighan 1973).

The tour is an array of places; `tour_rank` gives each one's index, or NONE. Legs are taken to be symmetric.
"""

from ..data import NONE, Search, neighbour
from ..travel import spacing

_CANDIDATES = 7
_BREADTH = 4
_DEPTH = 12
_GAIN = 1e-7


def _step(s: Search, place: int, onward: bool) -> int:
    i = s.tour_rank[place] + (1 if onward else -1)
    return s.tour[0 if i == s.tour_size else s.tour_size - 1 if i < 0 else i]


def _reverse(s: Search, i: int, count: int) -> None:
    size = s.tour_size
    j = (i + count - 1) % size
    for _ in range(count // 2):
        a, b = s.tour[i], s.tour[j]
        s.tour[i], s.tour[j], s.tour_rank[a], s.tour_rank[b] = b, a, j, i
        i, j = (0 if i + 1 == size else i + 1), (size - 1 if j == 0 else j - 1)


def _two_opt(s: Search, first: int, last: int, onward: bool, depth: int) -> None:
    """Reverse the path from `first` to `last`, or the rest of the tour if that is shorter, and note it in `flips`."""
    size = s.tour_size
    i, j = (s.tour_rank[first], s.tour_rank[last]) if onward else (s.tour_rank[last], s.tour_rank[first])
    count = (j - i) % size + 1
    if 2 * count > size:
        i, count = (j + 1) % size, size - count
    s.flips[2 * depth], s.flips[2 * depth + 1] = i, count
    _reverse(s, i, count)


def _wake(s: Search, place: int) -> None:
    """Queue a place for another look."""
    if not s.is_queued[place]:
        s.is_queued[place], s.queue[s.queue_count] = True, place
        s.queue_count += 1


def _is_new(s: Search, a: int, b: int, depth: int) -> bool:
    """Whether this chain has added the leg between two places."""
    for i in range(0, 2 * depth, 2):
        if min(s.added_legs[i], s.added_legs[i + 1]) == min(a, b) and s.added_legs[i] + s.added_legs[i + 1] == a + b:
            return True
    return False


def _best_link(s: Search, base: int, loose: int, gain: float, depth: int, skipped: int) -> int:
    """The best place to join the loose end to; at depth 0, the nearest possible one after `skipped` others."""
    onward, best, best_gain = _step(s, base, True) == loose, NONE, -s.no_arc_s
    for rank in range(min(_CANDIDATES, s.near_count)):
        other = neighbour(s, loose, rank)
        if s.tour_rank[other] == NONE or other == base or other == _step(s, loose, onward):
            continue
        added = spacing(s, loose, other)
        if added >= gain:
            continue
        if depth == 0 and skipped == 0:
            return other
        skipped, freed = skipped - 1, _step(s, other, not onward)
        if depth and spacing(s, other, freed) - added > best_gain and not _is_new(s, other, freed, depth):
            best, best_gain = other, spacing(s, other, freed) - added
    return best


def _chain(s: Search, base: int, loose: int, choice: int) -> bool:
    """Follow one chain of moves that starts by cutting the leg from `base` to `loose`. Returns whether it gained."""
    gain, best_gain = spacing(s, base, loose), _GAIN
    depth = best_depth = 0
    while depth < _DEPTH:
        other = _best_link(s, base, loose, gain, depth, choice)
        if other == NONE:
            break
        onward = _step(s, base, True) == loose
        freed = _step(s, other, not onward)
        _two_opt(s, loose, freed, onward, depth)
        gain += spacing(s, other, freed) - spacing(s, loose, other)
        s.added_legs[2 * depth], s.added_legs[2 * depth + 1] = loose, other
        loose = freed
        depth += 1
        if gain - spacing(s, base, loose) > best_gain:
            best_gain, best_depth = gain - spacing(s, base, loose), depth
    for i in range(depth - 1, best_depth - 1, -1):
        _reverse(s, s.flips[2 * i], s.flips[2 * i + 1])
    for i in range(2 * best_depth):
        _wake(s, s.added_legs[i])
    return best_depth > 0


def _nearest_left(s: Search, i: int) -> int:
    """The index, from `i` on, of the place nearest to the one before `i`."""
    last = s.tour[i - 1]
    for rank in range(s.near_count):
        if s.tour_rank[neighbour(s, last, rank)] >= i:
            return s.tour_rank[neighbour(s, last, rank)]
    best = i
    for j in range(i + 1, s.tour_size):
        best = j if spacing(s, last, s.tour[j]) < spacing(s, last, s.tour[best]) else best
    return best


def shorten_tour(s: Search) -> None:
    """Order the tour by nearest neighbours, and improve it."""
    for place in range(s.place_count):
        s.tour_rank[place] = NONE
    for i in range(s.tour_size):
        s.tour_rank[s.tour[i]] = i
        _wake(s, s.tour[i])
    for i in range(1, s.tour_size):
        j = _nearest_left(s, i)
        a, b = s.tour[i], s.tour[j]
        s.tour[i], s.tour[j], s.tour_rank[a], s.tour_rank[b] = b, a, j, i
    while s.queue_count and not s.halt:
        s.queue_count -= 1
        base = s.queue[s.queue_count]
        s.is_queued[base] = False
        for attempt in range(2 * _BREADTH):
            if _chain(s, base, _step(s, base, attempt % 2 == 0), attempt // 2):
                _wake(s, base)
                break

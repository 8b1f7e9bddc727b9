"""A short round trip through all customers, which orders the first plan: Lin-Kernighan chains with local kicks.

The tour is an array of places; `tour_rank` gives each one's index, or NONE. Legs are taken to be symmetric.
"""

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.chance import below
from tandem.search.kernels.neighbours import spacing
from tandem.search.kernels.numbering import neighbour
from tandem.search.kernels.problem import NONE
from tandem.search.kernels.state import MAX_FLIPS, Search

_CANDIDATES = 7
_BREADTH = 4
_DEPTH = 12
_KICK_SPAN = 30
_GAIN = 1e-7


@kernel
def _length(s: Search, a: int, b: int) -> float:
    return spacing(s, a, b)


@inline_kernel
def _step(s: Search, place: int, onward: bool) -> int:
    i = s.tour_rank[place] + (1 if onward else -1)
    return s.tour[0 if i == s.tour_size else s.tour_size - 1 if i < 0 else i]


@kernel
def _reverse(s: Search, i: int, count: int) -> None:
    size = s.tour_size
    j = (i + count - 1) % size
    for _ in range(count // 2):
        a, b = s.tour[i], s.tour[j]
        s.tour[i], s.tour[j], s.tour_rank[a], s.tour_rank[b] = b, a, j, i
        i, j = (0 if i + 1 == size else i + 1), (size - 1 if j == 0 else j - 1)


@kernel
def _flip(s: Search, i: int, count: int) -> None:
    """Reverse `count` places from index `i`, and note it for `_undo`."""
    s.flips[s.flip_count], s.flips[s.flip_count + 1] = i, count
    s.flip_count += 2
    _reverse(s, i, count)


@kernel
def _undo(s: Search, mark: int) -> None:
    while s.flip_count > mark:
        s.flip_count -= 2
        _reverse(s, s.flips[s.flip_count], s.flips[s.flip_count + 1])


@kernel
def _two_opt(s: Search, first: int, last: int, onward: bool) -> None:
    """Reverse the path from `first` to `last`, or the rest of the tour if that is shorter."""
    size = s.tour_size
    i, j = (s.tour_rank[first], s.tour_rank[last]) if onward else (s.tour_rank[last], s.tour_rank[first])
    count = (j - i) % size + 1
    if 2 * count <= size:
        _flip(s, i, count)
    else:
        _flip(s, (j + 1) % size, size - count)


@inline_kernel
def _wake(s: Search, place: int) -> None:
    """Queue a place for another look. `pending` is the queue, and `stamps` marks who is on it."""
    if s.stamps[place] != NONE:
        s.stamps[place], s.pending[s.pending_count] = NONE, place
        s.pending_count += 1


@inline_kernel
def _is_new(s: Search, a: int, b: int, depth: int) -> bool:
    """Whether this chain has added the leg between two places. `picked` lists those legs."""
    i = 0
    while i < 2 * depth and not (s.picked[i] + s.picked[i + 1] == a + b and (s.picked[i] == a or s.picked[i] == b)):
        i += 2
    return i < 2 * depth


@kernel
def _best_link(s: Search, base: int, loose: int, gain: float, depth: int, skipped: int) -> int:
    """The best place to join the loose end to; at depth 0, the nearest possible one after `skipped` others."""
    onward, best, best_gain = _step(s, base, True) == loose, NONE, -s.hole_s
    for rank in range(min(_CANDIDATES, s.near_count)):
        other = neighbour(s, loose, rank)
        if s.tour_rank[other] == NONE or other == base or other == _step(s, loose, onward):
            continue
        added = _length(s, loose, other)
        if added >= gain:
            continue
        if depth == 0 and skipped == 0:
            return other
        skipped, freed = skipped - 1, _step(s, other, not onward)
        if depth and _length(s, other, freed) - added > best_gain and not _is_new(s, other, freed, depth):
            best, best_gain = other, _length(s, other, freed) - added
    return best


@kernel
def _chain(s: Search, base: int, loose: int, choice: int) -> float:
    """Follow one chain of 2-opt moves that starts by cutting the leg from `base` to `loose`. Returns what it gained."""
    gain, best_gain, best_mark, best_depth = _length(s, base, loose), _GAIN, s.flip_count, 0
    for depth in range(_DEPTH):
        other = _best_link(s, base, loose, gain, depth, choice)
        if other == NONE:
            break
        onward = _step(s, base, True) == loose
        freed = _step(s, other, not onward)
        _two_opt(s, loose, freed, onward)
        gain += _length(s, other, freed) - _length(s, loose, other)
        s.picked[2 * depth], s.picked[2 * depth + 1], loose = loose, other, freed
        if gain - _length(s, base, loose) > best_gain:
            best_gain, best_mark, best_depth = gain - _length(s, base, loose), s.flip_count, depth + 1
    _undo(s, best_mark)
    for i in range(2 * best_depth):
        _wake(s, s.picked[i])
    return best_gain if best_depth else 0.0


@kernel
def _descend(s: Search, may_undo: bool) -> float:
    """Improve around the queued places until none is left. Returns the gain."""
    total = 0.0
    while s.pending_count:
        s.pending_count -= 1
        base = s.pending[s.pending_count]
        s.stamps[base] = 0
        s.flip_count = s.flip_count if may_undo else 0
        for attempt in range(2 * _BREADTH if s.flip_count < MAX_FLIPS - 2 * _DEPTH and not s.halt else 0):
            gain = _chain(s, base, _step(s, base, attempt % 2 == 0), attempt // 2)
            if gain:
                total += gain
                _wake(s, base)
                break
    return total


@kernel
def _kick(s: Search) -> float:
    """Swap two short runs that follow each other. Returns the gain, which is mostly negative."""
    size = s.tour_size
    span = min(_KICK_SPAN, (size - 2) // 2)
    i, one, two = below(s, size), 1 + below(s, span), 1 + below(s, span)
    gain = 0.0
    for offset in (0, one, one + two):
        a, b = s.tour[(i + offset) % size], s.tour[(i + offset + 1) % size]
        gain += _length(s, a, b)
        _wake(s, a)
        _wake(s, b)
    _flip(s, (i + 1) % size, one + two)
    _flip(s, (i + 1) % size, two)
    _flip(s, (i + 1 + two) % size, one)
    for offset in (0, two, one + two):
        gain -= _length(s, s.tour[(i + offset) % size], s.tour[(i + offset + 1) % size])
    return gain


@kernel
def _nearest_left(s: Search, i: int) -> int:
    """The index, from `i` on, of the place nearest to the one before `i`."""
    last = s.tour[i - 1]
    for rank in range(s.near_count):
        if s.tour_rank[neighbour(s, last, rank)] >= i:
            return s.tour_rank[neighbour(s, last, rank)]
    best = i
    for j in range(i + 1, s.tour_size):
        best = j if _length(s, last, s.tour[j]) < _length(s, last, s.tour[best]) else best
    return best


@kernel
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
    _descend(s, False)


@kernel
def kick_tour(s: Search) -> None:
    """Kick a shortened tour as often as the budget says, keeping each result that is no longer."""
    while s.cursor < s.budget and not s.halt:
        s.cursor += 1
        s.flip_count = 0
        if _kick(s) + _descend(s, True) < 0:
            _undo(s, 0)

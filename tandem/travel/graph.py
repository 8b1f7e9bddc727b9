"""Quickest paths through a graph profile."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from tandem.model import GraphProfile
from tandem.travel.legs import NO_WAY, STAY, Floats, Leg, Numbers, Pair
from tandem.travel.sources import Source
from tandem.travel.tables import Row

Arcs = list[list[tuple[int, float, float]]]
"""By node: the other end, the seconds and the metres of each of its arcs."""

_TIE = 1e-12
"""Two times within this share of each other are equally quick: sums of the same edges differ by rounding."""
_BUSY = 8
"""Legs to a place that more than this many lead to, such as a depot, are found in one search back from it."""


class Graph(Source):
    """Travel along the quickest path, and the shorter of two equally quick. Places keep their numbers as nodes."""

    def __init__(self, profile: GraphProfile, addresses: Sequence[str]) -> None:
        self.size = len(addresses)
        self._one_speed_mps = None if any(edge.duration_s is not None for edge in profile.edges) else profile.speed_mps
        nodes: dict[str | int, int] = {}
        best: dict[Pair, Leg] = {}
        for place, address in enumerate(addresses):
            # The first place at an address is its node, and the others hang from that by arcs of no length.
            if (first := nodes.setdefault(address, place)) != place:
                nodes[place] = place
                best[first, place] = best[place, first] = STAY
        for edge in profile.edges:
            tail, head = (nodes.setdefault(name, len(nodes)) for name in (edge.from_, edge.to))
            seconds = edge.distance_m / (profile.speed_mps or 1.0) if edge.duration_s is None else edge.duration_s
            for arc in ((tail, head),) if edge.one_way else ((tail, head), (head, tail)):
                best[arc] = min(best.get(arc, NO_WAY), Leg(seconds, edge.distance_m))
        self._arcs: Arcs = [[] for _ in nodes]
        for (tail, head), leg in best.items():
            self._arcs[tail].append((head, *leg))
        self.reached = 1 + max((node for arc in best for node in arc if node < self.size), default=0)
        """No edge touches a place with this number or a higher one."""
        self._legs: dict[Pair, Leg] = {}
        self._island: Collection[int] = ()
        """The largest set of nodes that a search has failed to leave."""

    def leg(self, a: int, b: int) -> Leg:
        return self._legs.get((a, b)) or self.legs([(a, b)])[0]

    def legs(self, pairs: Sequence[Pair]) -> list[Leg]:
        new = [pair for pair in dict.fromkeys(pairs) if pair not in self._legs]
        leaving, arriving = Counter(a for a, _ in new), Counter(b for _, b in new)
        onward: dict[int, list[int]] = defaultdict(list)
        back: dict[int, list[int]] = defaultdict(list)
        for a, b in new:
            if arriving[b] > max(leaving[a], _BUSY):
                back[b].append(a)
            else:
                onward[a].append(b)
        for a, targets in onward.items():
            hopeful = [b for b in targets if b in self._island or a not in self._island]
            labels = _search(self._arcs, a, hopeful)
            if len(labels) > len(self._island) and any(b not in labels for b in hopeful):
                self._island = labels
            self._legs |= {(a, b): Leg(*labels.get(b, NO_WAY)) for b in targets}
        for b, origins in back.items():
            labels = _search(self._reversed_arcs, b, origins)
            self._legs |= {(a, b): Leg(*labels.get(a, NO_WAY)) for a in origins}
        return [self._legs[pair] for pair in pairs]

    @cached_property
    def _reversed_arcs(self) -> Arcs:
        arcs: Arcs = [[] for _ in self._arcs]
        for tail, out in enumerate(self._arcs):
            for head, seconds, metres in out:
                arcs[head].append((tail, seconds, metres))
        return arcs

    @cached_property
    def _arc_arrays(self) -> tuple[Numbers, Numbers, Floats, Floats]:
        """The tail, head, seconds and metres of every arc."""
        arcs = np.array([(tail, *arc) for tail, out in enumerate(self._arcs) for arc in out]).reshape(-1, 4)
        return arcs[:, 0].astype(np.int64), arcs[:, 1].astype(np.int64), arcs[:, 2].copy(), arcs[:, 3].copy()

    def least(self, unit: str, offsets: Floats, targets: Numbers, reverse: bool) -> Floats:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        tails, heads, arc_s, arc_m = self._arc_arrays
        if reverse:
            tails, heads = heads, tails
        # One extra node, with an arc of the offset's length to each place, stands for all the origins.
        root, origins = len(self._arcs), np.flatnonzero(np.isfinite(offsets))
        weights = np.concatenate([arc_s if unit == "seconds" else arc_m, offsets[origins]])
        ends = (np.concatenate([tails, np.full(len(origins), root)]), np.concatenate([heads, origins]))
        least: Floats = dijkstra(csr_array((weights, ends), shape=(root + 1, root + 1)), indices=root)[targets]
        return least

    def rows(self) -> Iterator[Row]:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        shape = len(self._arcs), len(self._arcs)
        tails, heads, arc_s, arc_m = self._arc_arrays
        ends = tails.astype(np.int32), heads.astype(np.int32)  # or SciPy converts them in every call
        by_time, by_length = csr_array((arc_s, ends), shape=shape), csr_array((arc_m, ends), shape=shape)
        order = csr_array((np.arange(len(tails)), ends), shape=shape).data
        for origin in range(self.size):
            seconds = dijkstra(by_time, indices=origin)
            if self._one_speed_mps:
                yield seconds[: self.size], seconds[: self.size] * self._one_speed_mps
                continue
            # The shortest way that uses only arcs lying on some quickest path.
            quickest = seconds[tails] + arc_s <= seconds[heads] * (1 + _TIE)
            by_length.data = np.where(quickest, arc_m, np.inf)[order]
            yield seconds[: self.size], dijkstra(by_length, indices=origin)[: self.size]


def _search(arcs: Arcs, origin: int, targets: list[int]) -> dict[int, tuple[float, float]]:
    """Dijkstra's algorithm, stopped at the last target, so that a short leg costs little in a large graph.

    Gives the seconds and metres to each node that it met, which are final for the targets.
    """
    labels = {origin: (0.0, 0.0)}
    queue = [(0.0, 0.0, origin)]
    pending = list(targets)
    while queue:
        seconds, metres, node = heappop(queue)
        while pending and seconds > labels.get(pending[-1], NO_WAY)[0] * (1 + _TIE):
            pending.pop()
        if not pending:
            break
        if labels[node] != (seconds, metres):
            continue
        for head, arc_s, arc_m in arcs[node]:
            new_s, new_m = seconds + arc_s, metres + arc_m
            old_s, old_m = labels.get(head, NO_WAY)
            if new_m < old_m if math.isclose(new_s, old_s, rel_tol=_TIE) else new_s < old_s:
                labels[head] = (new_s, new_m)
                heappush(queue, (new_s, new_m, head))
    return labels

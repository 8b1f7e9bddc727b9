"""Quickest paths through a graph profile."""

import math
from heapq import heappop, heappush

import numpy as np

from tandem.model import GraphProfile
from tandem.travel.legs import NO_WAY, Floats, Leg, Numbers, Table

_TIE = 1e-12
"""Two times within this share of each other are equally quick: sums of the same edges differ by rounding."""


class Graph:
    """Travel along the quickest path, and the shorter of two equally quick. Places keep their numbers as nodes."""

    def __init__(self, profile: GraphProfile, index: dict[str, int]) -> None:
        self._places = len(index)
        self._one_speed_mps = None if any(edge.duration_s is not None for edge in profile.edges) else profile.speed_mps
        nodes = dict(index)
        best: dict[tuple[int, int], Leg] = {}
        for edge in profile.edges:
            tail, head = (nodes.setdefault(name, len(nodes)) for name in (edge.from_, edge.to))
            seconds = edge.distance_m / (profile.speed_mps or 1.0) if edge.duration_s is None else edge.duration_s
            for arc in ((tail, head),) if edge.one_way else ((tail, head), (head, tail)):
                best[arc] = min(best.get(arc, NO_WAY), Leg(seconds, edge.distance_m))
        self._arcs: list[list[tuple[int, float, float]]] = [[] for _ in nodes]
        for (tail, head), leg in best.items():
            self._arcs[tail].append((head, *leg))
        self.reached = 1 + max((node for arc in best for node in arc if node < self._places), default=0)
        """No edge touches a place with this number or a higher one."""
        self._legs: dict[tuple[int, int], Leg] = {}

    def leg(self, a: int, b: int) -> Leg:
        if (a, b) not in self._legs:
            self._legs[a, b] = self._search(a, b)
        return self._legs[a, b]

    def _search(self, origin: int, target: int) -> Leg:
        """Dijkstra's algorithm, stopped at the target, so that a short leg costs little in a large graph."""
        labels = {origin: (0.0, 0.0)}
        queue = [(0.0, 0.0, origin)]
        while queue:
            seconds, metres, node = heappop(queue)
            if seconds > labels.get(target, NO_WAY)[0] * (1 + _TIE):
                break
            if labels[node] != (seconds, metres):
                continue
            for head, arc_s, arc_m in self._arcs[node]:
                new_s, new_m = seconds + arc_s, metres + arc_m
                old_s, old_m = labels.get(head, NO_WAY)
                if new_m < old_m if math.isclose(new_s, old_s, rel_tol=_TIE) else new_s < old_s:
                    labels[head] = (new_s, new_m)
                    heappush(queue, (new_s, new_m, head))
        return Leg(*labels.get(target, NO_WAY))

    def _arc_arrays(self) -> tuple[Numbers, Numbers, Floats, Floats]:
        """The tail, head, seconds and metres of every arc."""
        arcs = np.array([(tail, *arc) for tail, out in enumerate(self._arcs) for arc in out]).reshape(-1, 4)
        return arcs[:, 0].astype(np.int64), arcs[:, 1].astype(np.int64), arcs[:, 2].copy(), arcs[:, 3].copy()

    def least(self, unit: str, offsets: Floats, targets: Numbers, reverse: bool) -> Floats:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        tails, heads, arc_s, arc_m = self._arc_arrays()
        if reverse:
            tails, heads = heads, tails
        # One extra node, with an arc of the offset's length to each place, stands for all the origins.
        root, origins = len(self._arcs), np.flatnonzero(np.isfinite(offsets))
        weights = np.concatenate([arc_s if unit == "seconds" else arc_m, offsets[origins]])
        ends = (np.concatenate([tails, np.full(len(origins), root)]), np.concatenate([heads, origins]))
        least: Floats = dijkstra(csr_array((weights, ends), shape=(root + 1, root + 1)), indices=root)[targets]
        return least

    def table(self, places: int | None = None) -> Table:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        size, places = len(self._arcs), places or self._places
        tails, heads, arc_s, arc_m = self._arc_arrays()
        by_time = csr_array((arc_s, (tails, heads)), shape=(size, size))
        by_length = csr_array((arc_m, (tails, heads)), shape=(size, size))
        order = csr_array((np.arange(len(tails)), (tails, heads)), shape=(size, size)).data
        table = Table(np.empty((places, places)), np.empty((places, places)))
        for origin in range(places):
            seconds = dijkstra(by_time, indices=origin)
            table.seconds[origin] = seconds[:places]
            if self._one_speed_mps:
                table.metres[origin] = seconds[:places] * self._one_speed_mps
                continue
            # The shortest way that uses only arcs lying on some quickest path.
            quickest = seconds[tails] + arc_s <= seconds[heads] * (1 + _TIE)
            by_length.data = np.where(quickest, arc_m, np.inf)[order]
            table.metres[origin] = dijkstra(by_length, indices=origin)[:places]
        return table

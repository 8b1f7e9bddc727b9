"""The quickest ways round no-fly zones.

A steady wind leaves the straight line the quickest between two points, so a quickest way is a taut string that
turns only at convex corners of zones. Ways between corners are found once; every other way joins and leaves them.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tandem.model import Fault, InvalidInput, NoFlyZone
from tandem.travel.legs import Floats, Point, Table
from tandem.travel.outlines import Flags, Outlines
from tandem.travel.sources import Lines
from tandem.travel.zones import Zones

MAX_CORNERS = 6_000
"""Memory and time grow with the square of the corners that lie among the places."""


class Detours:
    """Flights on one straight profile. Places and corners are given by number, coordinates as (east, north).

    Inside, the places and then the corners are the *nodes*, and lengths are air speed times time.
    """

    def __init__(self, no_fly_zones: list[NoFlyZone], zones: Zones, lines: Lines, places: Floats, geographic: bool):
        self._zones, self._lines = zones, lines
        self._outlines = Outlines(no_fly_zones, places, geographic)
        self.corners: Floats = self._outlines.corners.points
        """Where a way may turn, m by 2. Zones that lie clear of the area of the places have none."""
        self.rings: list[Floats] = self._outlines.rings
        """Open, anticlockwise outlines just inside the zones, without holes; those of different zones may overlap.
        A line is allowed if it starts outside all rings and crosses no edge of one."""
        if len(self.corners) > MAX_CORNERS:
            message = f"{len(self.corners):,} corners lie among the places, and flights can be routed round at most "
            raise InvalidInput([Fault("airspace.no_fly_zones", f"{message}{MAX_CORNERS:,}; simplify the polygons")])
        self._nodes = np.concatenate([places, self.corners])
        self._places, self._corner_nodes = range(len(places)), range(len(places), len(self._nodes))

    @cached_property
    def table(self) -> Table:
        """Cruise between all places by the quickest allowed way; infinite where there is none."""
        metres = self._metres(self._places, self._places)
        np.fill_diagonal(metres, 0.0)
        return Table(metres / self._lines.speed_mps, metres)

    @cached_property
    def from_corner_s(self) -> Floats:
        """The quickest cruise, indexed [corner, place]."""
        return self._metres(self._corner_nodes, self._places) / self._lines.speed_mps

    @cached_property
    def to_corner_s(self) -> Floats:
        """The quickest cruise, indexed [place, corner]."""
        return self._metres(self._places, self._corner_nodes) / self._lines.speed_mps

    def via(self, a: int, b: int) -> list[Point]:
        """The corners flown from place a to place b; none if the way is direct, or if there is no way."""
        if a == b or self._clear[a, b]:
            return []
        firsts, lasts = self._turns[a], self._turns[b]
        between, previous = self._between_corners
        totals = self._joining[a][:, None] + (between[np.ix_(firsts, lasts)] + self._leaving[b])
        if not np.isfinite(totals).any():
            return []
        row, column = divmod(int(totals.argmin()), len(lasts))
        chain = [lasts[column]]
        while chain[-1] != firsts[row]:
            chain.append(previous[firsts[row], chain[-1]])
        ends = self._point(a), self._point(b)
        return [point for corner in reversed(chain) if (point := self._point(self._corner_nodes[corner])) not in ends]

    def onward(self, corner: int, place: int) -> list[Point]:
        """The corners flown from a corner to a place, that corner first."""
        node = self._corner_nodes[corner]
        return [self._point(node), *self.via(node, place)]

    def toward(self, place: int, corner: int) -> list[Point]:
        """The corners flown from a place to a corner, that corner last."""
        node = self._corner_nodes[corner]
        return [*self.via(place, node), self._point(node)]

    def _point(self, node: int) -> Point:
        return self._nodes.item(node, 0), self._nodes.item(node, 1)

    @cached_property
    def _clear(self) -> Flags:
        """For each pair of nodes, whether the line between them is allowed."""
        nodes = self._nodes
        clear = np.zeros((len(nodes), len(nodes)), dtype=np.bool_)
        covered = self._outlines.covered(nodes)
        free = np.flatnonzero(~covered)
        points = nodes[free]
        for rank, node in enumerate(free):
            clear[node, free[rank:]] = self._outlines.in_sight(points[rank], points[rank:])
        # A place on the very edge of a zone can be inside its ring, so the checker's own test decides.
        for node in np.flatnonzero(covered & ~self._zones.inside(nodes)):
            clear[node] = ~self._zones.crossed_from(nodes[node], nodes)
        return clear | clear.T

    @cached_property
    def _turns(self) -> list[NDArray[np.intp]]:
        """For each node, the corners at which a way from it can first turn, or a way to it last."""
        seen = self._clear[:, self._corner_nodes.start :]
        return [np.flatnonzero(row & self._outlines.tangent(node)) for row, node in zip(seen, self._nodes, strict=True)]

    @cached_property
    def _joining(self) -> list[Floats]:
        """For each node, the length of the line to each of its turns."""
        return self._by_turn(self._lines.metres)

    @cached_property
    def _leaving(self) -> list[Floats]:
        """For each node, the length of the line from each of its turns."""
        return self._by_turn(lambda node, corner: self._lines.metres(corner, node))

    def _by_turn(self, metres: Callable[[Floats, Floats], Floats]) -> list[Floats]:
        counts = [len(turns) for turns in self._turns]
        lengths = metres(np.repeat(self._nodes, counts, axis=0), self.corners[np.concatenate(self._turns)])
        return np.split(lengths, np.cumsum(counts)[:-1])

    @cached_property
    def _between_corners(self) -> tuple[Floats, NDArray[np.int32]]:
        """The length of the taut way between each two corners, and the last corner before its end."""
        size = len(self.corners)
        grazes = np.zeros((size, size), dtype=np.bool_)
        for corner, node in enumerate(self._corner_nodes):
            grazes[corner, self._turns[node]] = True
        tails, heads = np.nonzero(grazes & grazes.T)
        metres = self._lines.metres(self.corners[tails], self.corners[heads])
        flown = np.isfinite(metres) & (metres > 0)
        graph = csr_array((metres[flown], (tails[flown], heads[flown])), shape=(size, size))
        between, previous = dijkstra(graph, return_predecessors=True)
        return between, previous

    def _metres(self, origins: range, targets: range) -> Floats:
        """The length of the quickest way between two runs of nodes."""
        onward = self._on_to_places if targets is self._places else self._from_turns(targets)
        ends, clear = self._nodes[targets.start : targets.stop], self._clear[:, targets.start : targets.stop]
        metres = np.empty((len(origins), len(targets)))
        for row, node in zip(metres, origins, strict=True):
            ways = onward[self._turns[node]]
            ways += self._joining[node][:, None]
            ways.min(axis=0, initial=np.inf, out=row)
            direct = np.flatnonzero(clear[node])
            row[direct] = self._lines.metres(self._nodes[node], ends.take(direct, axis=0))
        return metres

    @cached_property
    def _on_to_places(self) -> Floats:
        return self._from_turns(self._places)

    def _from_turns(self, targets: range) -> Floats:
        """The length of the way on to each target after turning at each corner, indexed [corner, target]."""
        arriving = np.ascontiguousarray(self._between_corners[0].T)
        metres = np.empty((len(targets), len(self.corners)))
        for row, node in zip(metres, targets, strict=True):
            (arriving[self._turns[node]] + self._leaving[node][:, None]).min(axis=0, initial=np.inf, out=row)
        return np.ascontiguousarray(metres.T)

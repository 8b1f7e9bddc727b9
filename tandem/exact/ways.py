"""The ways that a drone can take between two positions: direct, or by a chain of docks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from tandem.exact import facts
from tandem.exact.units import over
from tandem.model import DroneType, Site
from tandem.travel import NO_WAY, Leg, Point, Travel


class Position(NamedTuple):
    """A place, or the point `fraction` of the way from it to the place `to`."""

    place: int
    to: int | None = None
    fraction: float = 0.0


class Hop(NamedTuple):
    """One leg of a drone. `seconds` includes climb and descent."""

    seconds: float
    metres: float
    cruise_s: float
    moved: bool


@dataclass(frozen=True)
class Way:
    """From one position to another with no customer in between. It has one more hop than docks."""

    docks: tuple[int, ...]
    hops: tuple[Hop, ...]
    seconds: float
    """With the time of the dockings."""
    metres: float


class Airways:
    """The ways of one drone type. En-route points lie on the legs of the profile `road`."""

    def __init__(self, travel: Travel, kind: DroneType, road: str | None = None) -> None:
        self._road = road
        self._travel, self.kind, self._table = travel, kind, travel.flight_table(kind)
        sites = {dock: travel.places[dock] for dock in facts.sites_for(travel.instance, "dock")}
        self.docks = {dock: site for dock, site in sites.items() if isinstance(site, Site) and site.batteries != 0}
        self._hops: dict[tuple[Position, Position], Hop] = {}
        # A drone may wait at a dock for free, so passing the same one twice on one way gains nothing.
        self._chains = [
            chain
            for length in range(len(self.docks) + 1)
            for chain in permutations(self.docks, length)
            if all(self._links(a, b) for a, b in pairwise(chain))
        ]

    def ways(self, origin: Position, target: Position) -> Iterator[Way]:
        """Every way on which no single hop is too much for a charge."""
        for chain in self._chains:
            hops = tuple(self.hop(a, b) for a, b in pairwise([origin, *map(Position, chain), target]))
            if self._fits(hops[0]) and self._fits(hops[-1]):
                seconds = sum(hop.seconds for hop in hops) + sum(self.docks[dock].dock_s for dock in chain)
                yield Way(chain, hops, seconds, sum(hop.metres for hop in hops))

    def hop(self, origin: Position, target: Position) -> Hop:
        """The direct leg, round any no-fly zones."""
        if origin == target:
            return Hop(0.0, 0.0, 0.0, False)
        if (origin, target) not in self._hops:
            cruise_s, metres = self._cruise(origin, target)
            seconds = self.kind.takeoff_s + cruise_s + self.kind.landing_s
            self._hops[origin, target] = Hop(seconds, metres, cruise_s, True)
        return self._hops[origin, target]

    def watts(self, phase: str, payload: float) -> float:
        """The power of one column of the battery's table."""
        assert self.kind.battery
        rows = self.kind.battery.power
        return float(np.interp(payload, [row.payload_kg for row in rows], [getattr(row, phase) for row in rows]))

    def joules(self, hop: Hop, payload: float) -> float:
        """What a hop draws."""
        if self.kind.battery is None or not hop.moved:
            return 0.0
        phases = {"climb_w": self.kind.takeoff_s, "cruise_w": hop.cruise_s, "descent_w": self.kind.landing_s}
        return sum(seconds * self.watts(phase, payload) for phase, seconds in phases.items())

    def has_energy_for(self, hop: Hop) -> bool:
        """Whether a full battery lasts for a hop without a payload."""
        return self.kind.battery is None or not over(self.joules(hop, 0.0), self.kind.battery.usable_j)

    def _links(self, dock: int, other: int) -> bool:
        hop = self.hop(Position(dock), Position(other))
        return self._fits(hop) and self.has_energy_for(hop)

    def _fits(self, hop: Hop) -> bool:
        return not (over(hop.seconds, self.kind.endurance_s) or over(hop.metres, self.kind.range_m))

    def _cruise(self, origin: Position, target: Position) -> Leg:
        if origin.to is None and target.to is None:
            cell = origin.place, target.place
            return Leg(self._table.seconds.item(cell), self._table.metres.item(cell))
        a, b = self._point(origin), self._point(target)
        return self._travel.flight_line(self.kind, a, b) if a and b else NO_WAY

    def _point(self, position: Position) -> Point | None:
        if position.to is None:
            return self._travel.point(position.place)
        return self._travel.en_route_point(position.place, position.to, position.fraction, self._road)

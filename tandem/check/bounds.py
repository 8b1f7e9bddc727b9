"""Lower bounds on what it takes each vehicle to serve a customer, whatever the rest of the plan.

They hold without the triangle inequality: a bound is over every chain of legs, not the direct one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tandem.model import DroneType, Microhub, Site, Truck
from tandem.travel import Travel
from tandem.travel.geometry import straight_m
from tandem.travel.legs import Floats, Numbers
from tandem.travel.sources import Lines

Mask = NDArray[np.bool_]

_EN_ROUTE_SLACK = 0.99
"""An en-route point lies on a line in latitude and longitude, which is slightly off the great circle."""


@dataclass(frozen=True)
class Reach:
    """Bounds for one vehicle, by place number; infinite where there is no way."""

    arrival_s: Floats
    """The earliest that it can be there."""
    return_s: Floats
    """The least time from there to the end of its route or sortie."""
    trip_s: Floats
    trip_m: Floats
    """The least travel of a trip or charge that goes there."""
    starts: Mask | None = None
    ends: Mask | None = None
    """For a drone whose charges begin and end only at places: which ones."""


class Bounds:
    """The bounds of an instance's vehicles. Those of drones are only worked out for the places in `targets`."""

    def __init__(self, travel: Travel) -> None:
        self._travel, self._instance = travel, travel.instance
        self._all = np.arange(len(travel.places))
        self.targets: Numbers = self._all
        """May be narrowed at any time, but never widened."""
        self._known: dict[tuple[object, ...], Floats] = {}
        self.depots = self._all < len(self._instance.depots)
        self.docks = self._sites("dock")

    def truck(self, truck: Truck) -> Reach:
        """For a truck driving there itself."""
        start, end = (self._all == self._travel.index[depot] for depot in (truck.start, truck.end))
        reloads = (self.depots | self.docks) & (truck.reload_s is not None)
        out_s, back_s = self._least(truck.profile, "seconds", start), self._least(truck.profile, "seconds", end, True)
        trip_m = np.zeros(len(self._all))
        if truck.range_m is not None:
            trip_m += self._least(truck.profile, "metres", start | reloads)
            trip_m += self._least(truck.profile, "metres", end | reloads, True)
        return Reach(_shift_start_s(truck) + out_s, back_s, out_s + back_s, trip_m)

    def carried_drone(self, truck: Truck, kind: DroneType, servable: Mask) -> Reach:
        """For a truck's drone. `servable` marks the customers that the truck itself may be able to serve."""
        rules, driving = self._instance.rules, self.truck(truck)
        if "en_route" in rules.launch_at and rules.en_route.points_per_leg and not truck.corridor:
            return self._from_anywhere(truck, kind)
        anchors = (self.depots & ("depot" in rules.launch_at)) | (servable & ("customer" in rules.launch_at))
        anchors |= self._sites("launch") & ("site" in rules.launch_at)
        if truck.corridor:
            anchors &= self._places([truck.start, truck.end, *truck.corridor])
        anchors &= np.isfinite(driving.trip_s)
        start = self._all == self._travel.index[truck.start]
        ready_s = np.where(anchors, self._least(truck.profile, "seconds", start), np.inf)
        return self._flying(kind, ready_s, _shift_start_s(truck) + kind.launch_s)

    def robot(self, hub: Microhub, kind: DroneType) -> Reach:
        """For a microhub's robot, wherever the microhub may be towed."""
        hubs = self._instance.microhubs if self._instance.rules.microhub_return == "any" else [hub]
        anchors = self._sites("parking") | self._places([other.site for other in hubs])
        stocked_s = np.min([self.truck(truck).arrival_s for truck in self._instance.trucks], axis=0)
        return self._flying(kind, np.where(anchors, stocked_s, np.inf), hub.replenish_s)

    def _flying(self, kind: DroneType, ready_s: Floats, delay_s: float) -> Reach:
        """For a drone that can leave each place `delay_s` after `ready_s`, and land wherever it can leave."""
        starts = np.isfinite(ready_s)
        ends = starts | (self.depots & self._instance.rules.return_to_depot)
        climb_s = kind.takeoff_s + kind.landing_s
        trip_s, trip_m = (
            self._least(kind, unit, starts | self.docks) + self._least(kind, unit, ends | self.docks, True)
            for unit in ("seconds", "metres")
        )
        arrival_s = self._least(kind, "seconds", ready_s) + delay_s + climb_s
        return_s = self._least(kind, "seconds", ends, True) + climb_s
        return Reach(arrival_s, return_s, trip_s, trip_m, starts | self.docks, ends | self.docks)

    def _from_anywhere(self, truck: Truck, kind: DroneType) -> Reach:
        """With en-route points, only the top speed of truck and drone bounds anything."""
        travel, zeros = self._travel, np.zeros(len(self._all))
        sources = (travel.source(truck.profile), travel.flight_source(kind))
        speeds = [source.top_speed_mps for source in sources if isinstance(source, Lines)]
        if len(speeds) < len(sources):
            return Reach(zeros, zeros, zeros, zeros)
        metres = straight_m(travel.points[travel.index[truck.start]], travel.points, travel.geographic)
        return Reach(_shift_start_s(truck) + _EN_ROUTE_SLACK * metres / max(speeds), zeros, zeros, zeros)

    def _least(self, who: str | DroneType, unit: str, origins: Mask | Floats, reverse: bool = False) -> Floats:
        """For a truck's profile or a drone type: the least `unit` from (or back to) marked places, or given figures."""
        offsets = np.where(origins, 0.0, np.inf) if origins.dtype == np.bool_ else origins.astype(np.float64)
        key = (who if isinstance(who, str) else (who.id,), unit, reverse, offsets.tobytes())
        if key not in self._known:
            source = self._travel.source(who) if isinstance(who, str) else self._travel.flight_source(who)
            targets = self._all if isinstance(who, str) else self.targets
            self._known[key] = np.zeros(len(self._all))
            self._known[key][targets] = source.least(unit, offsets, targets, reverse)
        return self._known[key]

    def _sites(self, use: str) -> Mask:
        return np.array([isinstance(place, Site) and use in place.uses for place in self._travel.places])

    def _places(self, ids: list[str]) -> Mask:
        return np.isin(self._all, [self._travel.index[name] for name in ids])


def _shift_start_s(truck: Truck) -> float:
    return truck.shift.start_s if truck.shift else 0.0

"""Profiles as the kernels' `Profile` records. Travel that follows from coordinates can do without a table."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tandem.model import DroneType, ManhattanProfile, StraightProfile
from tandem.native import Block, Memory, address_of
from tandem.search.encode.airspace import zone_fields
from tandem.search.kernels import data
from tandem.travel import Table, Traffic, Travel
from tandem.travel.addresses import SharedAddresses
from tandem.travel.detours import Detours
from tandem.travel.geometry import manhattan_m, straight_m

_MAX_FLIGHT_TABLE = 1_500
_FEW_CORNERS = 400
"""With more places than the first, flights in a wind or round so few corners are worked out when needed."""
_MAX_SPHERE_TABLE = 400
"""With up to so many places, reading a distance on the Earth is quicker than working it out."""
_MAX_HEADWIND_FACTOR = 20
_SAMPLE_ROWS = 200


class _Flier(NamedTuple):
    kind: DroneType
    passing: bool


@dataclass
class _Draft:
    block: Block
    longest_s: float
    typical_s: float  # the time across the area of the places
    cells: Block | None = field(default=None)


class Profiles:
    """The profiles of one instance. Tables are fit for kernels only after `fill_missing_arcs`.

    Once `should_stop`, a table ends at the places that it has rows for, and there is no arc to the others.
    """

    def __init__(self, travel: Travel, memory: Memory, should_stop: Callable[[], bool]) -> None:
        self._travel, self._memory, self._should_stop = travel, memory, should_stop
        self.cut_short: dict[str, int] = {}  # by profile: how many places an unfinished table has
        self._drafts: dict[tuple[str, Hashable], _Draft] = {}

    def road(self, profile: str) -> Block:
        """A truck's profile."""
        block = self._profile(profile, None)
        if (traffic := self._travel.traffic(profile)) and not block["period_count"][0]:
            self._add_periods(self._drafts[profile, None], traffic)
        return block

    def air(self, drone_type: DroneType, passing: bool) -> Block:
        """A drone's profile: through the zones that are closed only at times, or round them."""
        travel, name = self._travel, drone_type.profile
        is_plain = travel.flight_source(drone_type) is travel.source(name) and not travel.zones_for(drone_type, passing)
        return self._profile(name, None if is_plain else _Flier(drone_type, passing))

    @property
    def longest_s(self) -> float:
        """No real leg takes longer."""
        return max((draft.longest_s for draft in self._drafts.values()), default=0.0)

    def across_s(self, profile: Block) -> float:
        """About how long it takes to cross the area of the places."""
        return next(draft.typical_s for draft in self._drafts.values() if draft.block is profile)

    def fill_missing_arcs(self, no_arc_s: float) -> bool:
        """Give each missing arc that time. Returns whether there may be any."""
        found = False
        for draft in self._drafts.values():
            found |= draft.block["kind"][0] == data.GENERAL or draft.block["zone_count"][0] > 0
            found |= draft.block["on_roads"][0]
            found |= draft.cells is not None and draft.block["table_size"][0] < len(self._travel.places)
            if draft.cells is not None and (missing := np.isinf(draft.cells["seconds"])).any():
                draft.cells["seconds"][missing] = no_arc_s
                draft.cells["metres"][missing] = no_arc_s / draft.block["pace"][0]
                found = True
        return bool(found)

    def _profile(self, name: str, flier: _Flier | None) -> Block:
        key = name, self._travel.airspace_key(*flier) if flier else None
        if key not in self._drafts:
            profile = self._travel.instance.profile(name)
            if isinstance(profile, StraightProfile | ManhattanProfile):
                self._drafts[key] = self._from_lines(name, profile, flier)
            else:
                self._drafts[key] = self._from_table(name, flier, self._road_fields(name))
        return self._drafts[key].block

    def _add_periods(self, draft: _Draft, traffic: Traffic) -> None:
        starts_s, slowest_s = traffic.starts_s, draft.longest_s / min(traffic.factors)
        periods = self._memory.block(
            data.Period, len(starts_s), from_s=starts_s, until_s=[*starts_s[1:], math.inf], speed=traffic.factors
        )
        for period, source in zip(periods, traffic.sources, strict=True):
            if source is not None and draft.cells is not None:
                size = len(draft.cells)
                speeds = self._memory.block(np.float64, size * size)
                speeds[:] = 1.0
                for row, usual_s, (seconds, _) in zip(
                    speeds.reshape(size, size), draft.cells["seconds"], source.rows(), strict=False
                ):
                    np.divide(usual_s, seconds[:size], out=row, where=np.isfinite(usual_s) & (usual_s > 0))
                    slowest_s = max(slowest_s, _longest_s(seconds))
                period["has_grid"], period["speeds"] = True, address_of(speeds)
        draft.block["periods"], draft.block["period_count"] = address_of(periods), len(periods)
        draft.longest_s = max(draft.longest_s, slowest_s)

    def _from_lines(
        self, profile_name: str, profile: StraightProfile | ManhattanProfile, flier: _Flier | None
    ) -> _Draft:
        travel, manhattan = self._travel, isinstance(profile, ManhattanProfile)
        fields: dict[str, Any] = {"scale": profile.detour_factor, "pace": 1 / profile.speed_mps, "manhattan": manhattan}
        wind_share = 0.0
        if flier and (wind := travel.wind_for(flier.kind)):
            wind_share, bearing = wind.speed_mps / profile.speed_mps, math.radians(wind.from_deg)
            fields |= {"wind_east": -wind_share * math.sin(bearing), "wind_north": -wind_share * math.cos(bearing)}
        detours = travel.detours(*flier) if flier else None
        corners = len(detours.corners) if detours else 0
        has_table = flier is not None and (len(travel.places) <= _MAX_FLIGHT_TABLE or corners > _FEW_CORNERS)
        has_table |= isinstance(travel.source(profile_name), SharedAddresses)
        has_table |= travel.geographic and len(travel.places) <= _MAX_SPHERE_TABLE
        has_curfews = any(zone.is_timed for zone in travel.instance.airspace.no_fly_zones)
        if detours and (not has_table or has_curfews or "en_route" in travel.instance.rules.launch_at):
            fields |= self._zone_fields(profile_name, detours)
        if has_table:
            return self._from_table(profile_name, flier, fields)
        points = travel.points[np.isfinite(travel.points[:, 0])]
        metres = manhattan_m(points[0], points) if manhattan else straight_m(points[0], points, travel.geographic)
        reach_s = float(metres.max()) * profile.detour_factor / profile.speed_mps
        headwind_factor = 1 / max(1 - wind_share, 1 / _MAX_HEADWIND_FACTOR)
        longest_s = 2 * reach_s * headwind_factor
        kind = data.BLOCKS if manhattan else data.SPHERE if travel.geographic else data.PLANE
        if flier:
            kind = data.DETOURS if "zones" in fields else data.GENERAL
        if detours and "corners" in fields:
            longest_s += _longest_s(detours.from_corner_s) + _longest_s(detours.to_corner_s)
        fields |= {"kind": kind, "table_size": len(travel.places), "memo_offset": len(self._drafts)}
        block = self._memory.block(data.Profile, 1, **fields)
        return _Draft(block, longest_s, reach_s)

    def _cells(self, name: str, flier: _Flier | None) -> Block:
        """A square of legs, which the travel writes in place: a second copy would be 400 MB at 5,000 places."""
        travel, size = self._travel, self._travel.reached(name)
        cells = self._memory.block(data.Leg, size * size)
        grid = cells.reshape(size, size)
        table = Table(grid["seconds"], grid["metres"])
        stop = self._should_stop
        rows = travel.fill_flights(table, flier.kind, stop, flier.passing) if flier else travel.fill(table, name, stop)
        if rows < size:
            self.cut_short[name] = rows
            for row in range(rows):
                cells[row * rows : (row + 1) * rows] = grid[row, :rows]
        return cells[: rows * rows].reshape(rows, rows)

    def _from_table(self, name: str, flier: _Flier | None, fields: dict[str, Any]) -> _Draft:
        cells = self._cells(name, flier)
        table = Table(cells["seconds"], cells["metres"])
        fields = {"pace": _mean_pace(table)} | fields
        block = self._memory.block(
            data.Profile, 1, kind=data.TABLE, table=address_of(cells), table_size=len(table.seconds), **fields
        )
        sample = _sample(table.seconds)
        sample = sample[np.isfinite(sample) & (sample > 0)]
        return _Draft(block, _longest_s(table.seconds), 2 * float(np.median(sample)) if sample.size else 0.0, cells)

    def _road_fields(self, name: str) -> dict[str, Any]:
        """Where the en-route points of an engine profile lie."""
        instance, size = self._travel.instance, len(self._travel.places)
        legs = self._travel.road_points(name) if "en_route" in instance.rules.launch_at else None
        if legs is None:
            return {}
        first_points = np.full((size, size), data.NONE, dtype=np.int32)
        for rank, leg in enumerate(legs):
            first_points[leg] = rank * instance.rules.en_route.points_per_leg
        east, north = np.concatenate([np.empty((0, 2)), *legs.values()]).T
        return {
            "on_roads": True,
            "first_points": self._memory.numbers(first_points, np.int32),
            "road_points": self._memory.rows(data.Point, len(east), east=east, north=north),
            "memo_offset": (1 + len(self._drafts)) * (1 + len(instance.drone_types)),
        }

    def _zone_fields(self, profile_name: str, detours: Detours) -> dict[str, Any]:
        """What the kernels need to fly round the zones themselves."""
        memory = self._memory
        if not detours.rings:
            return {}
        zones = memory.records(data.Zone, [zone_fields(memory, ring) for ring in detours.rings])
        fields = {"zone_count": len(zones), "zones": address_of(zones)}
        if not detours.prepare(self._should_stop, corner_tables=True):
            self.cut_short[profile_name] = 0
            return fields
        corners = detours.corners
        return fields | {
            "corner_count": len(corners),
            "corners": memory.rows(data.Point, len(corners), east=corners[:, 0], north=corners[:, 1]),
            "from_corner_s": memory.numbers(detours.from_corner_s.T, np.float64),
            "to_corner_s": memory.numbers(detours.to_corner_s, np.float64),
        }


def _longest_s(seconds: Block) -> float:
    return float(seconds.max(where=np.isfinite(seconds), initial=0.0))


def _sample(grid: Block) -> Block:
    return grid[:: 1 + len(grid) // _SAMPLE_ROWS].ravel()


def _mean_pace(table: Table) -> float:
    seconds, metres = _sample(table.seconds), _sample(table.metres)
    known = np.isfinite(seconds)
    total_s, total_m = seconds[known].sum(), metres[known].sum()
    return float(total_s / total_m) if total_s and total_m else 1.0

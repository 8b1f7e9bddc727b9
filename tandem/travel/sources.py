"""One class for each source of travel. All answer for one leg, or for every pair of places."""

from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np

from tandem.model import ManhattanProfile, MatrixProfile, StraightProfile, Wind
from tandem.travel.geometry import manhattan_m, straight_m, wind_factor
from tandem.travel.legs import NO_WAY, Floats, Leg, Numbers, Point, Table

_CELLS_PER_BLOCK = 50_000
"""Tables are filled in blocks of about this size, so that intermediate arrays stay in the cache."""


class Source(Protocol):
    """Travel between places, which are given by number."""

    def leg(self, a: int, b: int) -> Leg:
        """From one place to a different one."""

    def table(self) -> Table:
        """Between all places."""

    def least(self, unit: str, offsets: Floats, targets: Numbers, reverse: bool) -> Floats:
        """A lower bound for each target on `offsets[p]` plus the "seconds" or "metres" of any chain of legs from a
        place p to the target; with `reverse`, from the target to p."""


class Lines:
    """Travel worked out from coordinates, in still air or in a wind."""

    def __init__(
        self, profile: StraightProfile | ManhattanProfile, points: Floats, geographic: bool, wind: Wind | None = None
    ) -> None:
        self._profile, self._points, self._geographic, self._wind = profile, points, geographic, wind
        self.speed_mps = profile.speed_mps
        self.top_speed_mps = (profile.speed_mps + (wind.speed_mps if wind else 0.0)) / profile.detour_factor
        """No straight-line distance is covered faster than this."""

    def metres(self, a: Floats, b: Floats) -> Floats:
        """The lengths between arrays of points that broadcast together; in a wind, air speed times time."""
        manhattan = isinstance(self._profile, ManhattanProfile)
        metres = (manhattan_m(a, b) if manhattan else straight_m(a, b, self._geographic)) * self._profile.detour_factor
        if self._wind is None:
            return metres
        factor = wind_factor(a, b, self._geographic, self.speed_mps, self._wind)
        return metres * np.where(metres > 0, factor, 1.0)

    def line(self, a: Point | Floats, b: Point | Floats) -> Leg:
        """From one point to another."""
        metres = float(self.metres(np.asarray(a), np.asarray(b)))
        return Leg(metres / self.speed_mps, metres)

    def leg(self, a: int, b: int) -> Leg:
        return self.line(self._points[a], self._points[b])

    def table(self) -> Table:
        size = len(self._points)
        metres = np.empty((size, size))
        rows = max(1, _CELLS_PER_BLOCK // size)
        for first in range(0, size, rows):
            metres[first : first + rows] = self.metres(self._points[first : first + rows, None], self._points[None])
        return Table(metres / self.speed_mps, metres)

    def least(self, unit: str, offsets: Floats, targets: Numbers, reverse: bool) -> Floats:
        # The direct line is the best chain, in a steady wind too.
        origins, least = np.flatnonzero(np.isfinite(offsets)), np.full(len(targets), np.inf)
        rows, far = max(1, _CELLS_PER_BLOCK // len(targets)), self._points[None, targets]
        for first in range(0, len(origins), rows):
            block = origins[first : first + rows]
            near = self._points[block, None]
            metres = self.metres(far, near) if reverse else self.metres(near, far)
            legs = metres / self.speed_mps if unit == "seconds" else metres
            least = np.minimum(least, (offsets[block, None] + legs).min(axis=0))
        return least


class Tabulated(ABC):
    """A source that keeps its table."""

    @abstractmethod
    def table(self) -> Table:
        """Between all places."""

    def least(self, unit: str, offsets: Floats, targets: Numbers, reverse: bool) -> Floats:
        grid: Floats = getattr(self.table(), unit)
        least, settled = offsets.copy(), np.zeros(len(grid), dtype=np.bool_)
        for _ in range(len(grid)):
            unsettled = np.where(settled, np.inf, least)
            place = int(unsettled.argmin())
            if np.isinf(unsettled[place]):
                break
            settled[place] = True
            np.minimum(least, least[place] + (grid[:, place] if reverse else grid[place]), out=least)
        return least[targets]


class Matrix(Tabulated):
    """Travel read from given grids. A cell that is null in either grid is no way."""

    def __init__(self, profile: MatrixProfile, index: dict[str, int]) -> None:
        self._profile, self._size = profile, len(index)
        self._row = {index[place]: row for row, place in enumerate(profile.places) if place in index}
        self._table: Table | None = None

    def leg(self, a: int, b: int) -> Leg:
        if a not in self._row or b not in self._row:
            return NO_WAY
        profile, row, column = self._profile, self._row[a], self._row[b]
        seconds = (profile.duration_s or profile.distance_m)[row][column]
        metres = (profile.distance_m or profile.duration_s)[row][column]
        if seconds is None or metres is None:
            return NO_WAY
        return Leg(
            seconds if profile.duration_s else metres / profile.speed_mps,
            metres if profile.distance_m else seconds * profile.speed_mps,
        )

    def table(self) -> Table:
        self._table = self._table or self._new_table()
        return self._table

    def _new_table(self) -> Table:
        profile = self._profile
        seconds, metres = (np.array(grid, dtype=np.float64) for grid in (profile.duration_s, profile.distance_m))
        if not profile.duration_s:
            seconds = metres / profile.speed_mps
        if not profile.distance_m:
            metres = seconds * profile.speed_mps
        holes = np.isnan(seconds) | np.isnan(metres)
        return Table(self._by_place(seconds, holes), self._by_place(metres, holes))

    def _by_place(self, grid: Floats, holes: np.ndarray) -> Floats:
        places, rows = (np.array(list(numbers), dtype=np.int64) for numbers in (self._row, self._row.values()))
        table = np.full((self._size, self._size), np.inf)
        table[np.ix_(places, places)] = np.where(holes, np.inf, grid)[np.ix_(rows, rows)]
        np.fill_diagonal(table, 0.0)
        return table

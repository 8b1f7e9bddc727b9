"""An engine's table between any number of points, fetched tile by tile."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from tandem.roads.engines import Adapter, Unanswerable, Waypoint
from tandem.roads.snapping import Snap
from tandem.roads.waiting import Waiter
from tandem.travel.legs import Numbers, Point, Table


@dataclass(frozen=True)
class Survey:
    """What an engine says of some distinct points. One too far from a road has no way."""

    snaps: dict[Point, Snap]
    """By point, in the order of the table's rows."""
    table: Table

    def between(self, points: Sequence[Point]) -> Table:
        """The table of these points, which may repeat."""
        row = {point: index for index, point in enumerate(self.snaps)}
        cells = np.ix_(*[np.array([row[point] for point in points], dtype=np.int64)] * 2)
        return Table(self.table.seconds[cells], self.table.metres[cells])

    def pack(self) -> bytes:
        """As bytes for a cache."""
        packed = io.BytesIO()
        np.savez(packed, list(self.snaps), list(self.snaps.values()), *self.table)
        return packed.getvalue()

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        """The reverse of `pack`."""
        points, snaps, seconds, metres = np.load(io.BytesIO(packed)).values()
        by_point = {tuple(point): Snap(*snap) for point, snap in zip(points.tolist(), snaps.tolist(), strict=True)}
        return cls(by_point, Table(seconds, metres))


def fetch_snaps(engine: Adapter, waiter: Waiter, points: Sequence[Point]) -> dict[Point, Snap]:
    """How far each point is from the roads, in the order of the points."""
    snaps: dict[Point, Snap] = {}

    def fill(batch: Numbers) -> None:
        asked = [points[index] for index in batch]
        snaps.update(zip(asked, engine.snaps(asked), strict=True))

    waiter.run(fill, _batches(np.arange(len(points)), engine.settings.tile), engine.settings.connections)
    return {point: snaps[point] for point in points}


def fetch_table(engine: Adapter, waiter: Waiter, points: Sequence[Waypoint], usable: Numbers) -> Table:
    """The legs between the usable points. The others have no way."""
    table = Table(*(np.full((len(points), len(points)), np.inf) for _ in Table._fields))

    def fill(tile: tuple[Numbers, Numbers]) -> None:
        rows, columns = tile
        try:
            found = engine.tile([points[row] for row in rows], [points[column] for column in columns])
        except Unanswerable:
            for half in _halves(rows, columns):
                fill(half)
        else:
            for grid, cells in zip(table, found, strict=True):
                grid[np.ix_(rows, columns)] = cells

    batches = _batches(usable, engine.settings.tile_side) if len(usable) > 1 else []
    waiter.run(fill, list(product(batches, batches)), engine.settings.connections)
    for grid in table:
        np.fill_diagonal(grid, 0.0)
    return table


def _batches(numbers: Numbers, size: int) -> list[Numbers]:
    """As few as will do, of about equal length."""
    return np.array_split(numbers, -(-len(numbers) // size)) if len(numbers) else []


def _halves(rows: Numbers, columns: Numbers) -> list[tuple[Numbers, Numbers]]:
    if len(rows) > len(columns):
        return [(half, columns) for half in np.array_split(rows, 2)]
    return [(rows, half) for half in np.array_split(columns, 2)] if len(columns) > 1 else []

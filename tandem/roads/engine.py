"""One road engine, with all that it has been asked in the current piece of work."""

import hashlib
import json
from collections.abc import Iterable, Sequence

import numpy as np

from tandem.roads.engines import Adapter, connect
from tandem.roads.settings import EngineSettings
from tandem.roads.snapping import Stop, inferred_snap_m, refuse_strays
from tandem.roads.store import Store
from tandem.roads.tables import Survey, fetch_snaps, fetch_table
from tandem.roads.waiting import Waiter
from tandem.travel.legs import Point, Table
from tandem.travel.network import Road

_CACHE_FORMAT = 1


class Engine:
    """Asks for nothing twice. It is also the `Atlas` of the networks that are made from it."""

    def __init__(self, name: str, settings: EngineSettings, waiter: Waiter, store: Store | None) -> None:
        self.name, self.settings, self._waiter = name, settings, waiter
        self._cache = store if settings.cache_s else None
        self._surveys: list[Survey] = []
        self._roads: dict[tuple[Point, Point], Road | None] = {}

    def table(self, stops: Sequence[Stop]) -> Table:
        """The legs between the stops. Raises InvalidInput naming those that are too far from a road."""
        points = _distinct(stops)
        survey = next((known for known in self._surveys if known.snap_m.keys() >= set(points)), None)
        if survey is None:
            self._surveys.append(survey := self._cached(points) or self._measured(stops, points))
        refuse_strays(self.name, stops, survey.snap_m, self.settings.max_snap_m)
        return survey.between([stop.point for stop in stops])

    def locate(self, stops: Sequence[Stop]) -> None:
        """Raise as `table` would for stops too far from a road, where that can be learnt without a table."""
        with connect(self.name, self.settings) as adapter:
            self._snapped(adapter, stops, _distinct(stops))

    def fetch(self, legs: Iterable[tuple[Point, Point]], grace_s: float = 0.0) -> None:
        """One request for each new leg: through a via point, a leg may take another road than its cell."""
        if not (new := [leg for leg in dict.fromkeys(legs) if leg not in self._roads]):
            return
        with connect(self.name, self.settings) as adapter:

            def keep(leg: tuple[Point, Point]) -> None:
                corners = adapter.road(*leg)
                self._roads[leg] = None if corners is None else Road(corners)

            self._waiter.run(keep, new, self.settings.connections, grace_s)

    def known(self, a: Point, b: Point) -> Road | None:
        """The road of a leg that has been fetched, if there is one."""
        return self._roads.get((a, b))

    def _measured(self, stops: Sequence[Stop], points: list[Point]) -> Survey:
        limit_m = self.settings.max_snap_m
        with connect(self.name, self.settings) as adapter:
            snap_m = self._snapped(adapter, stops, points)
            table = fetch_table(adapter, self._waiter, points, np.flatnonzero(np.array([*snap_m.values()]) <= limit_m))
        if not self.settings.draws:
            inferred = inferred_snap_m(np.array(points), table, limit_m)
            snap_m, strays = dict(zip(points, inferred.tolist(), strict=True)), inferred > limit_m
            for grid in table:
                grid[strays, :] = grid[:, strays] = np.inf
                np.fill_diagonal(grid, 0.0)
        survey = Survey(snap_m, table)
        if self._cache:
            self._cache.keep(self._key(points), survey.pack(), self.settings.cache_s)
        return survey

    def _snapped(self, adapter: Adapter, stops: Sequence[Stop], points: list[Point]) -> dict[Point, float]:
        found = fetch_snaps(adapter, self._waiter, points) if self.settings.draws else np.zeros(len(points))
        snap_m = dict(zip(points, found.tolist(), strict=True))
        refuse_strays(self.name, stops, snap_m, self.settings.max_snap_m)
        return snap_m

    def _cached(self, points: list[Point]) -> Survey | None:
        packed = self._cache.cached(self._key(points)) if self._cache else None
        return Survey.unpack(packed) if packed else None

    def _key(self, points: list[Point]) -> str:
        asked = self.settings.model_dump(include={"kind", "url", "mode", "max_snap_m", "cache_s"})
        return hashlib.sha256(json.dumps([_CACHE_FORMAT, asked, points]).encode()).hexdigest()


def _distinct(stops: Sequence[Stop]) -> list[Point]:
    """Sorted, so that neither the requests nor the cache depend on the order of the places."""
    return sorted({stop.point for stop in stops})

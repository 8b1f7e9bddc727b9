"""OSRM's table, nearest and route services."""

from collections.abc import Sequence
from typing import Any

from tandem.roads.engines.adapter import Adapter, Unanswerable, Waypoint, corners_of, table_of
from tandem.roads.engines.line import Refusal
from tandem.roads.snapping import Snap
from tandem.travel.legs import Floats, Point, Table

_MAX_ADDRESS_LENGTH = 22_000
"""Past about 25 kB, OSRM drops the connection."""


class Osrm(Adapter):
    """`table` and `route` pass over a road that is cut off, if they find a connected one; `nearest` does not."""

    def tile(self, origins: Sequence[Waypoint], targets: Sequence[Waypoint]) -> Table:
        shape, waypoints = (len(origins), len(targets)), [*origins, *targets]

        def read(_: int, reply: Any) -> Table:
            if reply["code"] == "NoTable" or (reply["code"] == "TooBig" and shape != (1, 1)):
                raise Unanswerable
            return table_of(_accepted(reply)["durations"], reply["distances"], shape)

        path = self._bounded_path("table", waypoints) + _table_query(*shape)
        if len(path) > _MAX_ADDRESS_LENGTH:
            raise Unanswerable
        return self.line.ask(path, read, cells=shape[0] * shape[1])

    def snaps(self, points: Sequence[Point]) -> list[Snap]:
        """Asks without `radiuses`, which would name only the first stray place."""

        def read(_: int, reply: Any) -> list[float]:
            return [_distance_m(end) for _, end in zip(points, _accepted(reply)["destinations"], strict=True)]

        connected_m = self.line.ask(self._path("table", [points[0], *points]) + _table_query(1, len(points)), read)
        return [
            Snap(self._nearest_m(point) if metres > self.settings.max_walk_m else metres, metres)
            for point, metres in zip(points, connected_m, strict=True)
        ]

    def road(self, origin: Waypoint, target: Waypoint) -> Floats | None:
        def read(_: int, reply: Any) -> Floats | None:
            if reply["code"] == "NoRoute":
                return None
            return corners_of(_accepted(reply)["routes"][0]["geometry"]["coordinates"])

        return self.line.ask(f"{self._bounded_path('route', [origin, target])}&overview=full&geometries=geojson", read)

    def _nearest_m(self, point: Point) -> float:
        path = self._path("nearest", [point])
        return self.line.ask(path, lambda _, reply: _distance_m(_accepted(reply)["waypoints"][0]))

    def _bounded_path(self, service: str, waypoints: Sequence[Waypoint]) -> str:
        radii = ";".join(str(waypoint.radius_m) for waypoint in waypoints)
        return f"{self._path(service, [waypoint.point for waypoint in waypoints])}&radiuses={radii}"

    def _path(self, service: str, points: Sequence[Point]) -> str:
        coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)  # OSRM rejects 1e-05
        return f"/{service}/v1/{self.settings.mode}/{coordinates}?generate_hints=false"


def _table_query(origins: int, targets: int) -> str:
    numbers = list(map(str, range(origins + targets)))
    rows, columns = ";".join(numbers[:origins]), ";".join(numbers[origins:])
    return f"&annotations=duration,distance&sources={rows}&destinations={columns}"


def _distance_m(waypoint: Any) -> float:
    metres = float(waypoint["distance"])
    if not 0 <= metres < float("inf"):
        raise ValueError("a distance to the road is negative or no number")
    return metres


def _accepted(reply: Any) -> Any:
    if reply["code"] != "Ok":
        raise Refusal(f"{reply['code']}: {reply.get('message', '')}")
    return reply

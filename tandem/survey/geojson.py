"""A survey's area and road, read from GeoJSON."""

from collections.abc import Iterator
from typing import Any

from tandem.model import Fault, InvalidInput

_PARTS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_TYPES = ("Feature", *_PARTS, "Polygon", "MultiPolygon", "LineString", "MultiLineString", "Point", "MultiPoint")


def survey_shapes(document: Any) -> dict[str, Any]:
    """`area`, `holes` and `road`, from a collection with one Polygon and one LineString. Points are passed over."""
    shapes = list(_shapes(document))
    polygons, lines = ([part for kind, part in shapes if kind == wanted] for wanted in ("Polygon", "LineString"))
    faults = [
        Fault("features", f"must hold exactly one {kind}, the {role}, and holds {len(found)}")
        for kind, role, found in (("Polygon", "area", polygons), ("LineString", "road", lines))
        if len(found) != 1
    ]
    if faults:
        raise InvalidInput(faults)
    area, *holes = [_locations(ring, "area") for ring in _list(polygons[0])] or [[]]
    return {"area": area, "holes": holes, "road": _locations(lines[0], "road")}


def _shapes(node: Any) -> Iterator[tuple[str, Any]]:
    """(type, coordinates) of each single shape."""
    if not isinstance(node, dict):
        return
    if (kind := node.get("type")) not in _TYPES:
        raise InvalidInput([Fault("type", f"must be one of {', '.join(_TYPES)}, not {kind!r:.40}")])
    if kind == "Feature":
        yield from _shapes(node.get("geometry"))
    elif kind in _PARTS:
        for part in _list(node.get(_PARTS[kind])):
            yield from _shapes(part)
    elif kind.startswith("Multi"):
        yield from ((kind.removeprefix("Multi"), part) for part in _list(node.get("coordinates")))
    else:
        yield kind, node.get("coordinates")


def _locations(positions: Any, name: str) -> list[dict[str, Any]]:
    for number, position in enumerate(_list(positions)):
        if len(_list(position)) < 2:
            raise InvalidInput([Fault(f"{name}[{number}]", "must be [longitude, latitude]")])
    return [{"lon": position[0], "lat": position[1]} for position in _list(positions)]


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []

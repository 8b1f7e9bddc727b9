"""The shapes in a GeoJSON document, however they are wrapped."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from tandem.formats.text import refusal

Json = dict[str, Any]
NO_SHAPE = "Nothing"
"""The kind that stands for a missing or empty geometry."""

_PARTS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_TYPES = ("Feature", *_PARTS, "Polygon", "MultiPolygon", "LineString", "MultiLineString", "Point", "MultiPoint")
_ED318_MEMBERS = ("extent", "layer")
_DEGREES = ("CRS84", "4326", "4979", "4258", "4269", "4283", "7844")
"""The systems of longitude and latitude that agree with WGS 84 to a metre or two."""


class Shape(NamedTuple):
    """A Polygon, LineString or Point, with the path and the properties of the feature that holds it."""

    kind: str
    coordinates: Any
    path: str
    properties: Json


def shapes(document: Any, keep_empty: bool = False) -> list[Shape]:
    """Every single shape, in order. Raises InvalidInput.

    A feature's `id` counts as a property, and so do the `extent` and `layer` that ED-318 adds to a geometry.
    """
    if not isinstance(document, dict):
        raise refusal("must be a GeoJSON object")
    return [shape for shape in _walk(document, "", {}) if keep_empty or shape.kind != NO_SHAPE]


def locations(positions: Any, path: str) -> list[Json]:
    """The positions of a line or ring as locations, without their heights."""
    for number, position in enumerate(as_list(positions)):
        if len(as_list(position)) < 2:
            raise refusal("must be [longitude, latitude]", f"{path}[{number}]")
    return [{"lon": position[0], "lat": position[1]} for position in as_list(positions)]


def as_list(value: Any) -> list[Any]:
    """A JSON list, or an empty one in place of anything else."""
    return value if isinstance(value, list) else []


def _walk(node: Any, path: str, properties: Json) -> Iterator[Shape]:
    if node is None:
        yield Shape(NO_SHAPE, [], path, properties)
        return
    if not isinstance(node, dict):
        raise refusal("must be a GeoJSON object", path)
    below = f"{path}." if path else ""
    if (kind := node.get("type")) not in _TYPES:
        raise refusal(f"must be one of {', '.join(_TYPES)}, not {kind!r:.40}", f"{below}type")
    if node.get("crs") and not any(code in str(node["crs"]).upper() for code in _DEGREES):
        raise refusal("is not longitude and latitude; export the file in WGS 84 (EPSG:4326)", f"{below}crs")
    if kind == "Feature":
        given = node["properties"] if isinstance(node.get("properties"), dict) else {}
        yield from _walk(node.get("geometry"), path, {"id": node.get("id")} | given)
        return
    member = _PARTS.get(kind, "coordinates")
    if not isinstance(parts := node.get(member), list):
        raise refusal("must be a list", below + member)
    properties = properties | {name: node[name] for name in _ED318_MEMBERS if node.get(name)}
    if not parts and kind.startswith(("Multi", "Geometry")):
        yield Shape(NO_SHAPE, [], path, properties)
    elif kind in _PARTS:
        for number, part in enumerate(parts):
            yield from _walk(part, f"{below}{member}[{number}]", properties)
    elif kind.startswith("Multi"):
        yield from (Shape(kind.removeprefix("Multi"), part, path, properties) for part in parts)
    else:
        yield Shape(kind, parts, path, properties)

"""Zones from GeoJSON, which ED-318 and the FAA's facility maps extend."""

from typing import Any

from tandem.formats.shapes import NO_SHAPE, Json, as_list, shapes
from tandem.formats.text import refusal
from tandem.formats.zones import areas
from tandem.formats.zones.periods import read_moment
from tandem.formats.zones.properties import Feature
from tandem.formats.zones.records import ZoneFile


def read_geojson(document: Any) -> ZoneFile:
    """A zone for each polygon, and for each point with a radius. Raises InvalidInput."""
    file = ZoneFile()
    if isinstance(document, dict):
        _require_whole_geojson(document)
        file.valid_until = read_moment(_member(document, "metadata").get("validTo"), "metadata.validTo", latest=True)
    for shape in shapes(document, keep_empty=True):
        with file.reading(shape.path):
            if shape.kind == NO_SHAPE:
                raise refusal("has no geometry, so the extent of its zone is not known")
            feature = Feature(file, shape.path, shape.properties)
            if shape.kind == "Polygon":
                feature.add_area(areas.polygon(shape.coordinates))
            elif shape.kind == "Point":
                feature.add_point(shape.coordinates)
            else:
                feature.add_line(shape.coordinates)
    return file


def _require_whole_geojson(document: Json) -> None:
    """Refuse two answers of ArcGIS servers, which the FAA publishes through."""
    if "type" not in document and any(_member(each, "attributes") for each in as_list(document.get("features"))):
        raise refusal("is ArcGIS's own JSON; download the layer as GeoJSON or KML")
    if any(owner.get("exceededTransferLimit") for owner in (document, _member(document, "properties"))):
        message = "says that the server left out some zones; download the whole layer, or a smaller area"
        raise refusal(message, "exceededTransferLimit")


def _member(owner: Any, name: str) -> Json:
    found = owner.get(name) if isinstance(owner, dict) else None
    return found if isinstance(found, dict) else {}

"""Zones from EUROCAE ED-269, which is JSON but not GeoJSON: each zone has a list of volumes."""

from typing import Any

from tandem.formats.shapes import Json, as_list
from tandem.formats.text import refusal
from tandem.formats.zones import areas
from tandem.formats.zones.measures import length_m, metres_per
from tandem.formats.zones.properties import Feature
from tandem.formats.zones.records import ZoneFile

_LISTS = ("UASZoneList", "features")


def is_ed269(document: Any) -> bool:
    """Whether decoded JSON holds zones with volumes."""
    if isinstance(document, dict) and document.get("UASZoneList") == []:
        return True
    return any(isinstance(volume, dict) and "horizontalProjection" in volume for volume in _all_volumes(document))


def read_ed269(document: Any) -> ZoneFile:
    """A zone for each volume. Positions are [longitude, latitude]."""
    file = ZoneFile()
    for path, zone in _zones(document):
        if not (volumes := _volumes(zone)):
            with file.reading(path):
                raise refusal("must list the zone's volumes", "geometry")
        for number, volume in enumerate(volumes):
            with file.reading(where := f"{path}.geometry[{number}]".removeprefix(".")):
                _add_volume(file, where, zone, volume)
    return file


def _zones(document: Any) -> list[tuple[str, Any]]:
    if isinstance(document, dict) and (keys := [key for key in _LISTS if isinstance(document.get(key), list)]):
        return [(f"{key}[{number}]", zone) for key in keys for number, zone in enumerate(document[key])]
    return [(f"[{number}]", zone) for number, zone in enumerate(as_list(document))] or [("", document)]


def _volumes(zone: Any) -> list[Any]:
    volumes = zone.get("geometry") if isinstance(zone, dict) else None
    return [volumes] if isinstance(volumes, dict) else as_list(volumes)


def _all_volumes(document: Any) -> list[Any]:
    return [volume for _, zone in _zones(document) for volume in _volumes(zone)]


def _add_volume(file: ZoneFile, path: str, zone: Json, volume: Any) -> None:
    projection = volume.get("horizontalProjection") if isinstance(volume, dict) else None
    if not isinstance(projection, dict) or projection.get("type") not in ("Polygon", "Circle"):
        raise refusal("must be an object whose type is Polygon or Circle", "horizontalProjection")
    feature = Feature(file, path, zone | volume)
    if projection["type"] == "Polygon":
        feature.add_area(areas.polygon(projection.get("coordinates")))
        return
    unit = volume.get("uomDimensions") or "M"
    if (scale := metres_per(unit)) is None:
        raise refusal(f"must be M or FT, not {unit!r:.40}", "uomDimensions")
    # Readers of ED-269 disagree on whether the unit of the heights is also that of the radius.
    radius_m = length_m(projection.get("radius"), unit if scale > 1 else "m")
    assumption = "has heights in feet, but its radius was read as metres, which closes more" if scale < 1 else ""
    feature.add_area(areas.circle(projection.get("center"), radius_m), assumption)

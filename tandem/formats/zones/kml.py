"""Zones from KML, and from the KML files in a KMZ archive."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from tandem.formats.shapes import Json
from tandem.formats.text import decode_any, refusal
from tandem.formats.zones import areas
from tandem.formats.zones.measures import GROUND, Floor
from tandem.formats.zones.periods import read_moment, read_period
from tandem.formats.zones.properties import Feature
from tandem.formats.zones.records import ZoneFile
from tandem.model import InvalidInput

MAX_UNPACKED_BYTES = 256 * 2**20
_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_LOWER_LIMIT = re.compile(r"lower limit:([^<\n]*)", re.IGNORECASE)
"""As NATS writes it in a description."""
_UNREADABLE_SHAPES = ("Model", "Track", "MultiTrack")

_Ring = list[list[float]]


def read_kmz(data: bytes) -> ZoneFile:
    """The zones of every KML file in an archive. Raises InvalidInput."""
    file, parts = ZoneFile(), _unpacked(data)
    for name, content in parts.items():
        with file.reading(name):
            _add_document(file, _parsed(file, content), f"{name}: " if len(parts) > 1 else "", parts)
    return _not_empty(file)


def read_kml(data: bytes) -> ZoneFile:
    """A zone for each polygon, and for each point with a radius in its data. Raises InvalidInput."""
    file = ZoneFile()
    _add_document(file, _parsed(file, data), "", ())
    return _not_empty(file)


def _not_empty(file: ZoneFile) -> ZoneFile:
    if not (file.zones or file.markers or file.faults):
        raise refusal("holds no placemark")
    return file


def _unpacked(data: bytes) -> dict[str, bytes]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        parts = [part for part in archive.infolist() if not part.filename.startswith("__MACOSX/")]
        if any(part.filename.lower().endswith(".shp") for part in parts):
            raise refusal("is a shapefile; download or export the zones as GeoJSON or KML")
        if any(part.filename.lower().endswith((".kmz", "json")) for part in parts):
            raise refusal("is a zip file of other files; unpack it, and give the file of zones")
        parts = [part for part in parts if part.filename.lower().endswith(".kml")]
        if not parts or len({part.filename for part in parts}) < len(parts):
            raise refusal("is a zip file, but no KMZ: it must hold KML files, each with a name of its own")
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise refusal(f"unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MiB")
        return {part.filename: archive.open(part).read(part.file_size + 1) for part in parts}
    except InvalidInput:
        raise
    except Exception:  # zipfile lets through whatever its decompressors raise
        raise refusal("is a KMZ or zip file that is damaged, or has a password") from None


def _parsed(file: ZoneFile, data: bytes) -> Element:
    """The root of a document, with the namespaces taken off all tags."""
    declared = _DECLARED_ENCODING.match(data)
    encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    text, notices = decode_any(data, "KML", encoding)
    file.notices += notices
    try:
        root: Element = ElementTree.fromstring(text.lstrip())
    except ParseError as error:
        raise refusal(f"is not valid XML: {error}") from None
    except DefusedXmlException:
        raise refusal("defines XML entities, which KML has no use for") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise refusal(f"is XML that begins with <{root.tag:.40}>, not KML; export the zones as KML or GeoJSON")
    return root


def _add_document(file: ZoneFile, root: Element, prefix: str, packed: Collection[str]) -> None:
    for path, link in _numbered(root, "NetworkLink", prefix):
        with file.reading(path):
            if (target := link.findtext(".//href", "").strip().removeprefix("./")) not in packed:
                raise refusal(f"links to {target!r:.200}, which is not fetched; download that file and import it")
    for path, _ in _numbered(root, "GroundOverlay", prefix):
        with file.reading(path):
            raise refusal("is a picture, and zones that it shows cannot be read; draw them as polygons, or remove it")
    for path, placemark in _numbered(root, "Placemark", prefix):
        with file.reading(path):
            _add_placemark(file, path, placemark)
    if end := read_moment(root.findtext("Document/TimeSpan/end"), "Document.TimeSpan", latest=True):
        file.valid_until = min(end, file.valid_until or end)


def _numbered(root: Element, tag: str, prefix: str) -> Iterator[tuple[str, Element]]:
    for number, element in enumerate(root.iter(tag)):
        name = " ".join(element.findtext("name", "").split())
        yield f"{prefix}{tag}[{number}]" + (f" ({name:.60})" if name else ""), element


def _add_placemark(file: ZoneFile, path: str, placemark: Element) -> None:
    if unreadable := next((each.tag for each in placemark.iter() if each.tag in _UNREADABLE_SHAPES), None):
        raise refusal(f"holds a {unreadable}, which cannot be read as a zone; draw a polygon")
    polygons = [_rings(polygon) for polygon in placemark.iter("Polygon")]
    polygons += [[_positions(ring)] for ring in placemark.findall("LinearRing")]
    polygons += [[_positions(ring)] for ring in placemark.findall(".//MultiGeometry/LinearRing")]
    pins = [position for point in placemark.iter("Point") for position in _positions(point)]
    lines = [_positions(line) for line in placemark.iter("LineString")]
    if not (polygons or pins or lines):
        raise refusal("has no geometry, so the extent of its zone is not known")
    feature = Feature(file, path, _properties(placemark))
    _add_times(feature, placemark)
    _add_polygons(feature, polygons)
    for position in pins:
        feature.add_point(position, is_label=bool(polygons))
    for line in lines:
        feature.add_line(line)


def _add_polygons(feature: Feature, polygons: list[list[_Ring]]) -> None:
    """A solid is drawn as a top, a bottom and upright walls. Seen from above it is one polygon."""
    flat = [tuple(tuple((lon, lat) for lon, lat, *_ in ring) for ring in rings) for rings in polygons]
    faces = {frozenset(map(frozenset, rings)): rings for rings in flat if len(set(rings[0])) > 2}
    corners = {corner for rings in faces.values() for ring in rings for corner in ring}
    walls = [rings for rings in flat if len(set(rings[0])) <= 2]
    if any(not corners.issuperset(rings[0]) for rings in walls):
        raise refusal("has a polygon that encloses no area, and is not the wall of one that does")
    lowest_m = min(position[2] if position[2:] else 0 for rings in polygons for position in rings[0]) if walls else 0
    if lowest_m > 0 and feature.terms.floor == GROUND:
        # Publishers draw heights above sea level, and flight levels, as if they were above the ground.
        feature.terms = feature.terms._replace(floor=Floor(None, f"{lowest_m:g} m, as drawn"))
    for rings in faces.values():
        feature.add_area(areas.polygon([[list(corner) for corner in ring] for ring in rings]))


def _add_times(feature: Feature, placemark: Element) -> None:
    """A span that ends as it begins is the date of issue, and not a time of validity."""
    begin, end = (placemark.findtext(f"TimeSpan/{tag}", "").strip() for tag in ("begin", "end"))
    if begin != end:
        feature.terms = feature.terms._replace(periods=(read_period(begin, end, path="TimeSpan"),))


def _properties(placemark: Element) -> Json:
    found: dict[Any, Any] = {"id": placemark.get("id")}
    if lower_limit := _LOWER_LIMIT.search(placemark.findtext("description", "")):
        found["floor"] = lower_limit[1]
    found |= {data.get("name"): data.findtext("value", "").strip() for data in placemark.iter("Data")}
    found |= {data.get("name"): (data.text or "").strip() for data in placemark.iter("SimpleData")}
    return found | {"name": placemark.findtext("name", "").strip() or found.get("name")}


def _rings(polygon: Element) -> list[_Ring]:
    outlines = polygon.findall("outerBoundaryIs/LinearRing")
    if len(outlines) != 1:
        raise refusal("must have one outerBoundaryIs, with one LinearRing", "Polygon")
    return [_positions(ring) for ring in (*outlines, *polygon.findall("innerBoundaryIs/LinearRing"))]


def _positions(shape: Element) -> _Ring:
    text = ",".join(part.strip() for part in shape.findtext("coordinates", "").split(","))
    positions = []
    for written in text.split() or [""]:
        try:
            position = [float(number) for number in written.split(",")]
        except ValueError:
            position = []
        if len(position) not in (2, 3):
            raise refusal(
                f"must be longitude,latitude or longitude,latitude,height, not {written!r:.40}", "coordinates"
            )
        positions.append(position)
    return positions

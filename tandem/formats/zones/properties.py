"""What the properties of a feature say about its zone. GeoJSON, ED-269 and KML share this reading of them."""

import re
from typing import Any

import shapely

from tandem.formats.shapes import Json, as_list
from tandem.formats.text import refusal
from tandem.formats.zones import areas
from tandem.formats.zones.measures import GROUND, Floor, length_m, metres_per, plain, read_floor
from tandem.formats.zones.periods import read_applicability
from tandem.formats.zones.records import NEEDS_AUTHORISATION, Marker, PublishedZone, Terms, ZoneFile

_NAMES = ("name", "id", "identifier", "title")
_RESTRICTIONS = ("PROHIBITED", "REQ_AUTHORISATION", "REQ_AUTHORIZATION", "CONDITIONAL", "USPACE", "NO_RESTRICTION")
_APPLICABILITY = ("limitedApplicability", "applicability")
_UNIT_FIELD = re.compile("unit|uom")
_FACILITY_MAP_FIELDS = ("apt1faaid", "apt1icao", "apt1name", "apt1laanc", "mapeff")
_FLOOR_FIELDS = (
    ("lowerlimit", "uomdimensions", "lowerverticalreference"),  # ED-269
    ("lowerval", "loweruom", "lowercode"),  # the FAA's airspace
    ("floor", "floorunit", "floorreference"),
)


class Feature:
    """The properties of one feature, through which its shapes are added to a file's zones."""

    def __init__(self, file: ZoneFile, path: str, properties: Json) -> None:
        self._file, self._path = file, path
        self._fields = {plain(name): value for name, value in properties.items() if value not in (None, "")}
        self._is_cell = "ceiling" in self._fields and any(name in self._fields for name in _FACILITY_MAP_FIELDS)
        self.name, self.terms = self._cell() if self._is_cell else (self._name(), self._terms())

    def add_area(self, area: shapely.Polygon, assumption: str = "") -> None:
        zone = PublishedZone(self.name, self._path, area, self.terms, self._is_cell, assumption=assumption)
        self._file.zones.append(zone)

    def add_point(self, position: Any, is_label: bool = False) -> None:
        """A circle if the feature has a radius. A point that is known to label the feature's area is passed over."""
        if radii := self._radii():
            self.add_area(areas.circle(position, max(map(areas.checked_radius, radii))))
        elif not is_label:
            self._add_marker(shapely.Point(areas.points([position], "coordinates")[0]))

    def add_line(self, positions: Any) -> None:
        corners = areas.points(positions, "coordinates")
        if len(corners) < 2:
            raise refusal("must have at least 2 positions", "coordinates")
        self._add_marker(shapely.LineString(corners))

    def _add_marker(self, shape: shapely.Point | shapely.LineString) -> None:
        self._file.markers.append(Marker(shape, self._path, self.terms != Terms() or bool(self._radii())))

    def _first(self, names: tuple[str, ...]) -> Any:
        return next((self._fields[name] for name in names if name in self._fields), None)

    def _name(self) -> str:
        """ED-318 has a name in each of several languages, of which the English one is taken."""
        for name in (self._fields.get(key, "") for key in _NAMES):
            if isinstance(name, list | dict):
                entries = [each if isinstance(each, dict) else {"text": each} for each in as_list(name) or [name]]
                entries.sort(key=lambda each: not str(each.get("lang")).lower().startswith("en"))
                name = next((each["text"] for each in entries if each.get("text")), "")
            if str(name).strip():
                return str(name)
        return ""

    def _terms(self) -> Terms:
        kind = str(self._fields.get("type", "")).upper()
        restriction = str(self._fields.get("restriction", kind if kind in _RESTRICTIONS else "")).upper()
        key = next((key for key in _APPLICABILITY if isinstance(self._fields.get(plain(key)), list | dict)), None)
        return Terms(restriction, self._floor(), read_applicability(self._fields[plain(key)], key) if key else ())

    def _floor(self) -> Floor:
        if isinstance(layer := self._fields.get("layer"), dict) and layer.get("lower") is not None:
            return read_floor(layer["lower"], layer.get("uom") or "m", layer.get("lowerReference"))
        given = next((names for names in _FLOOR_FIELDS if names[0] in self._fields), None)
        return read_floor(*map(self._fields.get, given)) if given else GROUND

    def _cell(self) -> tuple[str, Terms]:
        """A square of an FAA facility map. Its ceiling is the most that is granted at once, so the zone lies above."""
        ceiling, unit = self._fields["ceiling"], self._fields.get("unit", "Feet")
        airport = self._first(("apt1faaid", "apt1icao", "apt1name")) or "Facility map"
        name = f"{airport} ceiling {ceiling} {str(unit).lower()}"
        return name, Terms(NEEDS_AUTHORISATION, read_floor(ceiling, unit, "AGL"))

    def _radii(self) -> list[float | None]:
        """Each radius that the feature may have, in metres; None for one that cannot be read."""
        radii = []
        if isinstance(extent := self._fields.get("extent"), dict):
            if extent.get("subType", "Circle") != "Circle":
                raise refusal(f"must be Circle, not {extent['subType']!r:.40}", "geometry.extent.subType")
            radii.append(length_m(extent.get("radius"), "m"))
        for name, value in self._fields.items():
            if name == "radius":
                radii += self._bare_radii(value)
            elif name.startswith("radius") and re.match(r"\s*\d", str(value)):
                radii.append(length_m(value, name.removeprefix("radius").removeprefix("in")))
        return radii

    def _bare_radii(self, value: Any) -> list[float | None]:
        units = {name: unit for name, unit in self._fields.items() if _UNIT_FIELD.search(name)}
        if own := [unit for name, unit in units.items() if "radius" in name]:
            return [length_m(value, unit) for unit in own]
        if (metres := length_m(value)) is not None:
            return [metres]
        # Any other unit may be that of the heights, so it can widen a circle but not narrow it.
        return [length_m(value, unit) for unit in ("m", *units.values()) if metres_per(unit)]

"""Zones from OpenAir, the text format of gliding instruments. aerofiles reads each line."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import shapely
from aerofiles.openair.reader import LowLevelReader

from tandem.formats.text import refusal
from tandem.formats.zones import areas
from tandem.formats.zones.measures import METRES_PER_NAUTICAL_MILE, read_floor
from tandem.formats.zones.periods import Period, read_period
from tandem.formats.zones.records import NO_RESTRICTION, PROHIBITED, PublishedZone, Terms, ZoneFile
from tandem.travel.legs import Point

_FIRST_LINE = re.compile(r"^[ \t]*AC[ \t]+\S", re.MULTILINE | re.IGNORECASE)
_UNUSED = ("AF", "AG", "AH", "AI", "AT", "AX", "SB", "SP")
"""Radio details, the ceiling, and how to draw and label."""
_SCENERY = ("TO", "TC")
_GEOMETRY = ("V", "DP", "DA", "DB", "DC")
_PAST_SIXTY = re.compile(r":(?:6[1-9]|[7-9]\d|[1-9]\d\d)")
_HEMISPHERES = {"V": 2, "DP": 2, "DB": 4}
_INTERVAL = re.compile(r"(NONE|\d{4}-\d\d-\d\dT[\d:]+Z)/(NONE|\d{4}-\d\d-\d\dT[\d:]+Z)")
_INFORMATION_ONLY = ("FIR", "UIR", "FIS", "ACCSEC")
_UNCONTROLLED = ("G", "UNC")
_BESIDE_LINE_M = 50
"""More than the second of arc, about 31 m, to which positions are written."""
_ARC_ENDS_APART = 0.1
"""The share of its radius by which the two ends of an arc may differ in their distance from its centre."""


def is_openair(text: str) -> bool:
    """Whether a text has a line that begins an airspace."""
    return bool(_FIRST_LINE.search(text.replace("\r", "\n")))


def read_openair(text: str) -> ZoneFile:
    """A zone for each airspace. Terrain is passed over."""
    file = ZoneFile()
    for block in _blocks(text):
        if block[0][1] in _SCENERY:
            continue
        airspace, faults_before = _Airspace(), len(file.faults)
        for number, command, value in block:
            with file.reading(f"line {number}"):
                airspace.read(command, value)
        if len(file.faults) == faults_before:
            with file.reading(path := f"line {block[0][0]}"):
                file.zones += airspace.zones(path)
    return file


def _blocks(text: str) -> list[list[tuple[int, str, str]]]:
    """The number, command and value of each line, without comments, split before each airspace or terrain."""
    blocks: list[list[tuple[int, str, str]]] = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if words := line.lstrip("\ufeff").partition("*")[0].split():
            command = words[0].upper()
            in_scenery = bool(blocks) and blocks[-1][0][1] in _SCENERY
            if not blocks or command in ("AC", *_SCENERY) or (in_scenery and command in ("AN", "AL")):
                blocks.append([])
            blocks[-1].append((number, command, " ".join(words[1:])))
    return blocks


@dataclass
class _Airspace:
    """One airspace as its lines are read."""

    texts: dict[str, str] = field(default_factory=dict)
    periods: list[Period] = field(default_factory=list)
    centre: Point | None = None
    clockwise: bool = True
    corners: list[Point] = field(default_factory=list)
    circles: list[tuple[Point, float]] = field(default_factory=list)
    error_m: float = 0.0
    """How far its true outline may lie outside its corners."""

    def read(self, command: str, value: str) -> None:
        if command in self.texts:
            raise refusal(f"is a second {command} in one airspace; begin each airspace with AC")
        if command in ("AC", "AN", "AY", "AL"):
            self.texts[command] = value
        elif command == "AA":
            self.periods.append(_activation(value.partition(";")[0].strip()))
        elif command in _GEOMETRY:
            self._draw(_geometry(command, value.upper()))
        elif command == "DY":
            raise refusal("draws an airway by its middle line, which is not read; give its outline with DP")
        elif command not in _UNUSED:
            raise refusal(f"begins with {command!r:.40}, which is no OpenAir command")

    def zones(self, path: str) -> list[PublishedZone]:
        if not (self.corners or self.circles):
            raise refusal("begins an airspace that has no outline")
        terms = Terms(self._restriction(), read_floor(self.texts.get("AL")), tuple(self.periods))
        name = self.texts.get("AN", "")
        zones = [PublishedZone(name, path, areas.circle(list(at), radius_m), terms) for at, radius_m in self.circles]
        if len(ends := list(dict.fromkeys(self.corners))) == 2:
            strip = shapely.MultiPolygon([areas.circle(list(end), _BESIDE_LINE_M) for end in ends]).convex_hull
            assumption = f"is a line, such as a cable, and was closed for {_BESIDE_LINE_M} m on each side"
            zones.append(
                PublishedZone(name, path, shapely.Polygon(shapely.get_coordinates(strip)), terms, assumption=assumption)
            )
        elif self.corners:
            outline = areas.polygon([[list(corner) for corner in self.corners]])
            zones.append(PublishedZone(name, path, outline, terms, error_m=self.error_m))
        return zones

    def _restriction(self) -> str:
        airspace_class = self.texts.get("AC", "").upper()
        kind = self.texts.get("AY", airspace_class).upper()
        if kind in _INFORMATION_ONLY and airspace_class in (*_UNCONTROLLED, kind):
            return NO_RESTRICTION
        return PROHIBITED if kind == "P" else kind

    def _draw(self, line: dict[str, Any]) -> None:
        match line:
            case {"type": "V", "name": "X"}:
                self.centre = _point(line["value"])
            case {"type": "V", "name": "D"}:
                self.clockwise = line["value"]
            case {"type": "V", "name": "W" | "Z"}:
                pass
            case {"type": "V"}:
                raise refusal("must set X, D, W or Z")
            case {"type": "DP"}:
                self.corners.append(_point(line["value"]))
            case _ if self.centre is None:
                raise refusal("needs a centre; set one before it with V X=")
            case {"type": "DC"}:
                self.circles.append((self.centre, _radius_m(line["value"])))
            case {"type": "DA"}:
                if not math.isfinite(line["end"] - line["start"]):
                    raise refusal("must give its bearings in degrees")
                radius_m = _radius_m(line["radius"])
                self.corners += areas.arc(self.centre, radius_m, line["start"], line["end"], self.clockwise)
                self.error_m = max(self.error_m, areas.ARC_ERROR_M)
            case {"type": "DB"}:
                self._draw_between(self.centre, _point(line["start"]), _point(line["end"]))

    def _draw_between(self, centre: Point, start: Point, end: Point) -> None:
        """The ends seldom lie equally far from the centre, and the true arc may have the radius of either."""
        (start_deg, start_m), (end_deg, end_m) = (areas.bearing_and_distance(centre, each) for each in (start, end))
        radius_m, apart_m = areas.checked_radius((start_m + end_m) / 2), abs(start_m - end_m)
        if apart_m > _ARC_ENDS_APART * radius_m:
            raise refusal(f"is no arc: its ends lie {start_m:,.0f} m and {end_m:,.0f} m from its centre")
        self.corners += [start, *areas.arc(centre, radius_m, start_deg, end_deg, self.clockwise)[1:-1], end]
        self.error_m = max(self.error_m, areas.ARC_ERROR_M + apart_m)


def _geometry(command: str, value: str) -> dict[str, Any]:
    """aerofiles takes any number of minutes, and does not look past a position, so both are checked here."""
    unreadable = refusal(f"cannot be read: {command} {value:.80}; a position is written 46:58:29 N 008:15:29 E")
    try:
        line: dict[str, Any] = LowLevelReader(None).parse_line(f"{command} {value}")
    except (ValueError, TypeError, AttributeError, OverflowError):
        raise unreadable from None
    if _PAST_SIXTY.search(value) or len(re.findall(r"\d ?[NSEW]", value)) > _HEMISPHERES.get(command, 0):
        raise unreadable
    return line


def _point(lat_lon: list[float]) -> Point:
    if abs(lat_lon[0]) > 90 or abs(lat_lon[1]) > 180:
        raise refusal("has a latitude above 90 or a longitude above 180")
    return lat_lon[1], lat_lon[0]


def _radius_m(nautical_miles: float) -> float:
    return areas.checked_radius(nautical_miles * METRES_PER_NAUTICAL_MILE)


def _activation(value: str) -> Period:
    """Any form but an interval, such as NONE for an area that a NOTAM activates, may apply at any time."""
    if found := _INTERVAL.fullmatch(value.upper()):
        start, end = (None if bound == "NONE" else bound for bound in found.groups())
        return read_period(start, end)
    return Period(remark=f"at times given as {value!r:.60}")

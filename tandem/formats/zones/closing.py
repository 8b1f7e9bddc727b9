"""From published zones to those of an instance."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import shapely

from tandem.formats.shapes import Json
from tandem.formats.zones.fitting import fitted
from tandem.formats.zones.records import NEEDS_AUTHORISATION, PROHIBITED, PublishedZone, ZoneFile
from tandem.formats.zones.selecting import place_points, selected
from tandem.model import Instance, Notice
from tandem.model.notices import first_few

_KINDS = {
    NEEDS_AUTHORISATION: "open with an authorisation",
    "REQ_AUTHORIZATION": "open with an authorisation",
    "CONDITIONAL": "open on conditions",
    "USPACE": "U-space airspace",
    "R": "a restricted area",
    "Q": "a danger area",
    **{letter: f"airspace of class {letter}" for letter in "ABCDEFG"},
}


class Zones(NamedTuple):
    """Zones as an instance has them, not yet validated, and the path of the feature that each came from."""

    entries: list[Json]
    paths: list[str]
    warnings: list[Notice]


def closed_zones(file: ZoneFile, instance: Instance | None) -> Zones:
    """The zones to add to an instance, each with an id of its own. Raises InvalidInput."""
    present = instance.airspace.no_fly_zones if instance else []
    outlines = [shapely.Polygon([corner.point for corner in zone.polygon]) for zone in present]
    notices: list[Notice] = []
    zones = fitted(selected(file, instance, notices), place_points(instance), outlines, notices)
    taken, entries = {zone.id for zone in present}, []
    for zone in zones:
        name = _free_id(zone.id, taken)
        taken.add(name)
        entries.append(_entry(zone, name))
        notices += _closed_beyond_its_terms(zone)
    distinct = {(notice.code, notice.path, notice.message): notice for notice in (*notices, *file.notices)}
    return Zones(entries, [zone.path for zone in zones], first_few(distinct.values()))


def _entry(zone: PublishedZone, name: str) -> Json:
    """A zone of an instance is closed from the ground up, and all day."""
    return {"id": name, "polygon": [{"lon": lon, "lat": lat} for lon, lat in zone.area.exterior.coords]}


def _closed_beyond_its_terms(zone: PublishedZone) -> Iterator[Notice]:
    """Say where `_entry` closes more than the file does."""
    restriction, floor, periods = zone.terms
    if zone.assumption:
        yield Notice(code="zone_extent_assumed", path=zone.path, message=f"{zone.id!r} {zone.assumption}")
    if restriction not in ("", PROHIBITED):
        kind = _KINDS.get(restriction, f"of the kind {restriction!r:.60}")
        message = f"{zone.id!r} is {kind}, and was closed as if prohibited"
        yield Notice(code="zone_kind_closed", path=zone.path, message=message)
    if floor.above_ground_m is None:
        message = f"{zone.id!r} begins at {floor.text!r}, an unknown height above the ground, and was closed below too"
        yield Notice(code="zone_floor_unknown", path=zone.path, message=message)
    elif floor.above_ground_m:
        message = f"{zone.id!r} begins {floor.above_ground_m:,.0f} m above the ground, and was closed from the ground"
        yield Notice(code="zone_floor_closed", path=zone.path, message=message)
    if periods:
        message = f"{zone.id!r} applies {'; '.join(map(str, periods)):.300}, and was closed at all times"
        yield Notice(code="zone_times_closed", path=zone.path, message=message)


def _free_id(name: str, taken: set[str]) -> str:
    numbered = (f"{name} #{number}" if number > 1 else name for number in count(1))
    return next(each for each in numbered if each not in taken)

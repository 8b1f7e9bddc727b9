"""Zones as their files give them, whatever the format."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import shapely

from tandem.formats.zones.measures import GROUND, Floor
from tandem.formats.zones.periods import Period
from tandem.model import Fault, InvalidInput, Notice, limits

PROHIBITED = "PROHIBITED"
NEEDS_AUTHORISATION = "REQ_AUTHORISATION"
NO_RESTRICTION = "NO_RESTRICTION"
_ROOM_FOR_NUMBER = 10
_SPACE_OR_CONTROL = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


class Terms(NamedTuple):
    """How, from what height and when a zone applies. It has no ceiling, since a drone flies up from the ground."""

    restriction: str = ""
    """The file's word for the kind of restriction; empty if it has none."""
    floor: Floor = GROUND
    periods: tuple[Period, ...] = ()
    """Empty if it always applies."""


class PublishedZone(NamedTuple):
    """One area of a zone."""

    name: str
    path: str
    area: shapely.Polygon
    """In longitude and latitude. It may have holes, and may cross itself."""
    terms: Terms
    is_cell: bool = False
    """Whether it is a square of a grid, to be joined with those of the same name and terms."""
    error_m: float = 0.0
    """How far the true outline may lie outside `area`, where corners stand for an arc."""
    assumption: str = ""
    """What was assumed about its extent, as the rest of a sentence that begins with its name."""

    @property
    def id(self) -> str:
        """Its name on one line, short enough to take a number after it."""
        return _SPACE_OR_CONTROL.sub(" ", self.name).strip()[: limits.MAX_ID_LENGTH - _ROOM_FOR_NUMBER] or "zone"


class Marker(NamedTuple):
    """A point or line: a label if it lies in a zone, and otherwise perhaps a zone of unknown extent."""

    shape: shapely.Point | shapely.LineString
    path: str
    restricts: bool
    """Whether it has a kind of restriction, a floor, times or a radius, and so is no label wherever it lies."""


@dataclass
class ZoneFile:
    """All that was read from one file."""

    zones: list[PublishedZone] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    valid_until: datetime | None = None
    """When the file as a whole goes out of date, which ends none of its zones."""
    notices: list[Notice] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    @contextmanager
    def reading(self, path: str) -> Iterator[None]:
        """Keep the faults of one part, under its path, so that those of the others are found too."""
        try:
            yield
        except InvalidInput as error:
            self.faults += [Fault(".".join(filter(None, (path, inner))), message) for inner, message in error.faults]

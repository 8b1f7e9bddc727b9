"""What the exports share. Each takes an instance and a plan that the checker has passed and timed."""

from itertools import groupby, pairwise
from typing import ClassVar

from tandem.model import Fault, Instance, InvalidInput, NoFlyZone, SortieStep, TruckStep

Point = tuple[float, float]
"""(longitude, latitude)"""


class CannotExport(InvalidInput):
    """The plan is valid, but has no form in the format asked for."""

    code: ClassVar[str] = "cannot_export"

    @classmethod
    def because(cls, reason: str) -> "CannotExport":
        """The error with one fault."""
        return cls([Fault("", reason)])


def require_globe(instance: Instance, export: str) -> None:
    """Refuse an instance whose places are not on the globe."""
    if not instance.geographic:
        has = "x and y" if any(place.location for place in instance.places) else "no coordinates"
        raise CannotExport.because(f"{export} needs lat and lon, but the places of this instance have {has}")


def point_of(step: TruckStep | SortieStep, export: str) -> Point:
    """Where a step happens."""
    if step.location is None:
        raise CannotExport.because(f"{export} needs lat and lon, but {step.place!r} has no location")
    return step.location.point


def ring(zone: NoFlyZone, *, clockwise: bool, closed: bool) -> list[Point]:
    """The corners of a zone in the given direction; if `closed`, the first is repeated at the end."""
    corners = [point for point, _ in groupby(corner.point for corner in [*zone.polygon, zone.polygon[0]])]
    first_north = corners[0][1]
    turns_clockwise = sum((b[0] - a[0]) * (a[1] + b[1] - 2 * first_north) for a, b in pairwise(corners)) > 0
    if turns_clockwise != clockwise:
        corners.reverse()
    return corners if closed else corners[:-1]

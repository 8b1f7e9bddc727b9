"""No-fly zones and wind."""

from typing import Annotated

from pydantic import Field, field_validator

from tandem.model import limits
from tandem.model.base import Id, Model, optional, optional_list
from tandem.model.places import Location


class NoFlyZone(Model):
    """An area that aerial drones keep out of. Touching its edge is allowed."""

    id: Id = Field(description="Unique among zones.")
    polygon: list[Location] = Field(
        min_length=3,
        max_length=limits.MAX_ZONE_CORNERS,
        description="Its corners in order, either way round. The first may be repeated at the end.",
    )

    @field_validator("polygon")
    @classmethod
    def _simple(cls, corners: list[Location]) -> list[Location]:
        import shapely

        if not shapely.Polygon([corner.point for corner in corners]).is_valid:
            raise ValueError("must enclose an area without crossing or touching itself; list the corners in order")
        return corners


class Wind(Model):
    """A steady wind over the whole area."""

    speed_mps: Annotated[float, Field(strict=True, ge=0, le=limits.MAX_SPEED_MPS)] = Field(description="Its speed.")
    from_deg: Annotated[float, Field(strict=True, ge=0, le=360)] = Field(
        description="The direction that it blows from, clockwise from north."
    )


class Airspace(Model):
    """What aerial drones fly through."""

    no_fly_zones: list[NoFlyZone] = optional_list("No drone takes off, lands or serves inside.", limits.MAX_ZONES)
    wind: Wind | None = optional("Changes the time and length of legs on a `straight` profile.")

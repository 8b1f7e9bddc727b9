"""The bodies of requests and replies about stored matrices."""

from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, Field, SkipValidation

from tandem.model import Location, limits
from tandem.model.base import Id, Metres, Model, Seconds, Text, optional, optional_list

_GRID = "Row = origin; null = no way. The diagonal is ignored."


class MatrixRequest(Model):
    """A matrix to store: one or both grids, or else an engine and locations to compute them from."""

    name: Text | None = optional("Free text.")
    places: list[Id] = Field(min_length=1, max_length=limits.MAX_PLACES, description="Ids in row order.")
    # The grids are read as those of a matrix profile are.
    duration_s: Annotated[list[list[Seconds | None]], SkipValidation] = optional_list(_GRID)
    distance_m: Annotated[list[list[Metres | None]], SkipValidation] = optional_list(_GRID)
    engine: Id | None = optional("The name of a road engine that the operator configured; never an address.")
    locations: list[Location] = optional_list("With `engine`: the lat and lon of each place.", limits.MAX_PLACES)


class StoredMatrix(BaseModel):
    """A matrix that the service keeps."""

    id: str = Field(description="Use it as a profile's `matrix_id`.")
    name: str | None = Field(description="The name that it was given.")
    engine: str | None = Field(description="The engine that computed it; null if it was uploaded.")
    size: int = Field(description="How many places it has.")
    cells: int = Field(description="The cells of its grids, which count towards an instance's limit.")
    size_bytes: int = Field(description="Its size as JSON.")
    created_at: datetime = Field(description="When it was stored.")


class MatrixDetail(StoredMatrix):
    """A stored matrix with its content."""

    places: list[str] = Field(description="Ids in row order.")
    duration_s: list[list[float | None]] = optional_list("Row = origin; null = no way.")
    distance_m: list[list[float | None]] = optional_list("Row = origin; null = no way.")


class MatrixPage(BaseModel):
    """Matrices, newest first."""

    items: list[StoredMatrix] = Field(description="This page.")
    next_cursor: str | None = Field(description="Pass it as `cursor` for the next page; null on the last.")

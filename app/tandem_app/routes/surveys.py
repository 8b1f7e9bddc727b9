"""Building survey instances."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import Field

from tandem import build_survey
from tandem.model import Fault, Instance, Location
from tandem.survey.request import Survey
from tandem_app.api.errors import problems
from tandem_app.api.offload import Work
from tandem_app.api.service import TheService
from tandem_app.api.spec import BODY_PROBLEMS, json_body
from tandem_app.problems import faulty, limit_note

EXAMPLE_SURVEY = {
    "area": [{"x": 0, "y": 100}, {"x": 1200, "y": 100}, {"x": 1200, "y": 700}, {"x": 0, "y": 700}],
    "road": [{"x": 0, "y": 0}, {"x": 1200, "y": 0}],
    "spacing_m": 300,
    "drones": 2,
    "range_m": 2500,
}

router = APIRouter(prefix="/surveys", tags=["instances"])


class SurveyRequest(Survey):
    """An area to be covered by drones from a truck that drives once along a road."""

    area: list[Location] | dict[str, Any] = Field(  # type: ignore[assignment]
        description="The corners of the area in order, or GeoJSON that holds one polygon."
    )
    road: list[Location] | dict[str, Any] = Field(  # type: ignore[assignment]
        description="The line of the road in the direction driven, or GeoJSON that holds one line."
    )


@router.post(
    "",
    response_model=Instance,
    responses=problems(*BODY_PROBLEMS),
    openapi_extra=json_body(SurveyRequest, EXAMPLE_SURVEY),
)
async def build_survey_instance(service: TheService, request: Request) -> Response:
    """Turn an area, a road and a spacing into an instance, storing nothing."""
    return Response(await service.offloader.run(request, _build), media_type="application/json")


def _build(work: Work) -> str:
    instance, limit = build_survey(work.json()), work.settings.max_places
    if (places := len(instance.places)) > limit:
        message = f"gives {places:,} places, stops and depots included: {limit_note('max_places', limit)}"
        raise faulty("limit_exceeded", [Fault("spacing_m", message)], limit)
    return instance.model_dump_json(exclude_unset=True)

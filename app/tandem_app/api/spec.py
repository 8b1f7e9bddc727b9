"""The OpenAPI document.

Routes read their bodies themselves, off the event loop, so they declare them here instead of in their signatures.
"""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from tandem_app.problems import ProblemDetails
from tandem_app.schemas import WebhookEvent

BODY_PROBLEMS = ("malformed_body", "body_too_large", "unsupported_encoding", "invalid_input", "limit_exceeded")
ENGINE_PROBLEMS = ("engine_error", "engine_unavailable")
_REFERENCE = "#/components/schemas/{model}"

EXAMPLE_INSTANCE = {
    "name": "Two parcels",
    "depots": [{"id": "depot", "location": {"x": 0, "y": 0}}],
    "customers": [
        {"id": "bakery", "location": {"x": 3000, "y": 0}},
        {"id": "farm", "location": {"x": 1500, "y": 2500}},
    ],
    "trucks": [{"id": "van", "start": "depot", "drones": {"type": "quad", "count": 1}}],
    "drone_types": [{"id": "quad", "endurance_s": 1200}],
}
EXAMPLE_PLAN = {
    "routes": [
        {
            "truck": "van",
            "steps": [
                {"action": "start", "place": "depot"},
                {"action": "launch", "place": "depot", "sortie": "s1"},
                {"action": "serve", "place": "bakery"},
                {"action": "recover", "place": "bakery", "sortie": "s1"},
                {"action": "end", "place": "depot"},
            ],
        }
    ],
    "sorties": [
        {
            "id": "s1",
            "base": "van",
            "steps": [{"action": "takeoff"}, {"action": "serve", "place": "farm"}, {"action": "land"}],
        }
    ],
}

_declared: list[type[BaseModel]] = [ProblemDetails, WebhookEvent]


def json_body(model: type[BaseModel], example: object) -> dict[str, Any]:
    """The `openapi_extra` of a route whose body is a `model`."""
    _declared.append(model)
    return {"requestBody": _body(model, example=example)}


def build_spec(app: FastAPI) -> dict[str, Any]:
    """FastAPI's document, with the declared bodies and the webhook added."""
    spec = get_openapi(
        title=app.title,
        version=app.version,
        description=app.description,
        routes=app.routes,
        separate_input_output_schemas=False,
    )
    _, declared = models_json_schema([(model, "validation") for model in _declared], ref_template=_REFERENCE)
    schemas = {**spec["components"]["schemas"], **declared["$defs"]}
    spec["components"]["schemas"] = dict(sorted(schemas.items()))
    spec["webhooks"] = {
        "job_ended": {
            "post": {
                "operationId": "job_ended",
                "summary": "A job has ended",
                "description": "Posted to the job's `callback_url`, signed as Standard Webhooks describes.",
                "requestBody": _body(WebhookEvent),
                "responses": {"200": {"description": "Any 2xx status, or 410, ends the retries."}},
            }
        }
    }
    return spec


def _body(model: type[BaseModel], **more: object) -> dict[str, Any]:
    schema = {"$ref": _REFERENCE.format(model=model.__name__)}
    return {"required": True, "content": {"application/json": {"schema": schema, **more}}}

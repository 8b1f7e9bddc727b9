"""Stored instances."""

from fastapi import APIRouter, Request, Response

from tandem.model import Instance, instance_warnings
from tandem_app.api.access import Tenant
from tandem_app.api.errors import problems
from tandem_app.api.intake import Intake, packed
from tandem_app.api.location import set_location
from tandem_app.api.offload import Work
from tandem_app.api.parameters import DEFAULT_PAGE, Cursor, InstanceId, PageSize, split_page
from tandem_app.api.service import TheService
from tandem_app.api.spec import BODY_PROBLEMS, EXAMPLE_INSTANCE, json_body
from tandem_app.schemas import CreatedInstance, InstanceDetail, InstancePage
from tandem_app.storage import instances as stored
from tandem_app.storage.quotas import within_quota

router = APIRouter(prefix="/instances", tags=["instances"])


@router.post(
    "", status_code=201, responses=problems(*BODY_PROBLEMS), openapi_extra=json_body(Instance, EXAMPLE_INSTANCE)
)
async def create_instance(service: TheService, request: Request, response: Response) -> CreatedInstance:
    """Validate an instance and store it, for use in any number of jobs and evaluations."""
    created = await service.offloader.run(request, _store)
    set_location(request, response, f"/v1/instances/{created.id}")
    return created


@router.get("")
def list_instances(
    service: TheService, tenant: Tenant, limit: PageSize = DEFAULT_PAGE, cursor: Cursor = None
) -> InstancePage:
    """List the stored instances, newest first."""
    items, next_cursor = split_page(stored.list_instances(service.database, tenant, limit + 1, cursor), limit)
    return InstancePage(items=items, next_cursor=next_cursor)


@router.get("/{instance_id}", response_model=InstanceDetail, responses=problems("not_found"))
def get_instance(service: TheService, tenant: Tenant, instance_id: InstanceId) -> Response:
    """Read a stored instance."""
    about = stored.get_instance(service.database, tenant, instance_id).model_dump_json().encode()
    document = stored.read_document(service.database, tenant, instance_id)
    # Joined as bytes: parsing a large document here would hold up other requests.
    return Response(
        b"".join([about.removesuffix(b"}"), b',"instance":', document, b"}"]), media_type="application/json"
    )


@router.delete("/{instance_id}", status_code=204, responses=problems("not_found"))
def delete_instance(service: TheService, tenant: Tenant, instance_id: InstanceId) -> None:
    """Delete a stored instance. Jobs that use it keep it until they are deleted or expire."""
    stored.delete_instance(service.database, tenant, instance_id)


def _store(work: Work) -> CreatedInstance:
    intake = Intake(work, work.json())
    wrapped = list(intake.data) == ["instance"] and intake.data["instance"] is not None  # as the other routes take it
    instance = intake.instance("instance" if wrapped else "")
    intake.finish()
    assert instance is not None
    new, warnings = packed(instance), instance_warnings(instance)
    with within_quota(work.database, work.settings, work.tenant) as connection:
        about = stored.insert_instance(connection, work.tenant, new, listed=True)
    return CreatedInstance(**about.model_dump(), warnings=warnings)

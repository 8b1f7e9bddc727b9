"""Jobs that find a frontier. They are polled, followed, cancelled and deleted like any other."""

from fastapi import APIRouter, Request, Response

from tandem.model import Options
from tandem.model.base import optional
from tandem.survey.exploration import check_frontier_supported
from tandem.survey.tradeoffs import Frontier
from tandem_app.api.access import Tenant
from tandem_app.api.errors import problems
from tandem_app.api.intake import Intake
from tandem_app.api.parameters import IdempotencyKey, JobId
from tandem_app.api.service import TheService
from tandem_app.api.spec import EXAMPLE_INSTANCE, json_body
from tandem_app.api.submission import Submission, accept_job, read_problem, require_support
from tandem_app.routes.jobs import SUBMIT_PROBLEMS
from tandem_app.schemas import FRONTIER, CallbackUrl, Job, LabelledRequest
from tandem_app.storage.jobs import read_result

router = APIRouter(tags=["jobs"])


class FrontierRequest(LabelledRequest):
    """An instance whose trade-offs are wanted."""

    options: Options | None = optional("The method and its budget. The time limit is for the whole frontier.")
    callback_url: CallbackUrl | None = optional("Gets a signed webhook when the job ends.")


@router.post(
    "/frontiers",
    status_code=202,
    responses=SUBMIT_PROBLEMS,
    openapi_extra=json_body(FrontierRequest, {"instance": EXAMPLE_INSTANCE, "options": {"time_limit_s": 1}}),
)
async def create_frontier_job(
    service: TheService, request: Request, response: Response, key: IdempotencyKey = None
) -> Job:
    """Queue a job that finds the non-dominated plans over drones, longest sortie, total distance and makespan."""
    return await accept_job(service, request, response, read_frontier, key)


@router.get("/jobs/{job_id}/frontier", response_model=Frontier, responses=problems("not_found", "no_plan_yet"))
def get_frontier(service: TheService, tenant: Tenant, job_id: JobId) -> Response:
    """Read a frontier job's plans so far. Each has passed the checker, whatever the job's status."""
    return Response(read_result(service.database, tenant, job_id, FRONTIER), media_type="application/json")


def read_frontier(intake: Intake) -> Submission:
    """Read a `FrontierRequest`."""
    intake.check_fields(FrontierRequest)
    instance, options = read_problem(intake)
    intake.finish()
    assert instance is not None
    assert options is not None
    require_support(instance, options)
    check_frontier_supported(instance, options)
    request = {"options": options.model_dump(mode="json", exclude_unset=True)}
    return Submission(FRONTIER, instance, request, options.time_limit_s)

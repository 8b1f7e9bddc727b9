"""Jobs and their plans."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from tandem.model import Instance, Plan
from tandem_app.api.access import Tenant
from tandem_app.api.errors import problems
from tandem_app.api.leaving import while_connected
from tandem_app.api.parameters import (
    DEFAULT_PAGE,
    Cursor,
    IdempotencyKey,
    JobId,
    JobIdText,
    PageSize,
    job_id_of,
    split_page,
)
from tandem_app.api.service import Service, TheService
from tandem_app.api.spec import BODY_PROBLEMS, EXAMPLE_INSTANCE, json_body
from tandem_app.api.submission import accept_job, read_solve
from tandem_app.schemas import SOLVE, Job, JobPage, JobRequest, JobStatus
from tandem_app.storage import jobs as stored
from tandem_app.storage.instances import read_document

MAX_WAIT_S = 300
CANCEL_WAIT_S = 2
SUBMIT_PROBLEMS = problems(
    *BODY_PROBLEMS, "unsupported_feature", "not_found", "idempotency_key_reused", "too_many_open_jobs", "rate_limited"
)

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.post(
    "",
    status_code=202,
    responses=SUBMIT_PROBLEMS,
    openapi_extra=json_body(JobRequest, {"instance": EXAMPLE_INSTANCE, "options": {"time_limit_s": 1}}),
)
async def create_job(service: TheService, request: Request, response: Response, key: IdempotencyKey = None) -> Job:
    """Queue an instance to be solved. Once accepted, the job ends, once."""
    return await accept_job(service, request, response, read_solve, key)


@router.get("")
def list_jobs(
    service: TheService,
    tenant: Tenant,
    limit: PageSize = DEFAULT_PAGE,
    cursor: Cursor = None,
    status: Annotated[JobStatus | None, Query(description="Only the jobs with this status.")] = None,
) -> JobPage:
    """List jobs, newest first."""
    items, next_cursor = split_page(stored.list_jobs(service.database, tenant, limit + 1, cursor, status), limit)
    return JobPage(items=items, next_cursor=next_cursor)


@router.get("/{job_id}", responses=problems("not_found"))
async def get_job(
    request: Request,
    job_id: JobIdText,
    wait_s: Annotated[
        float, Query(ge=0, le=MAX_WAIT_S, description="Hold the reply until the job ends, for at most this long.")
    ] = 0,
) -> Job:
    """Read a job, or wait for it."""
    # The busiest route by far: declaring these three as dependencies would cost more than its query.
    service: Service = request.app.state.service
    tenant, job_id = request.state.tenant, await job_id_of(request, job_id)
    if wait_s == 0:
        return await service.watcher.read(tenant, job_id)
    with service.backlog.waiting_poll(tenant):
        return await while_connected(request, service.watcher.until_ended(tenant, job_id, wait_s))


@router.get("/{job_id}/plan", response_model=Plan, responses=problems("not_found", "no_plan_yet"))
def get_plan(service: TheService, tenant: Tenant, job_id: JobId) -> Response:
    """Read the best plan so far. It has passed the checker, whatever the job's status."""
    return Response(stored.read_result(service.database, tenant, job_id, SOLVE), media_type="application/json")


@router.get("/{job_id}/instance", response_model=Instance, responses=problems("not_found"))
def get_job_instance(service: TheService, tenant: Tenant, job_id: JobId) -> Response:
    """Read the instance that a job works on."""
    instance_id = stored.get_job(service.database, tenant, job_id).instance_id
    return Response(read_document(service.database, tenant, instance_id), media_type="application/json")


@router.post("/{job_id}/cancel", responses=problems("not_found"))
async def cancel_job(service: TheService, tenant: Tenant, job_id: JobId) -> Job:
    """Stop a job and keep its best plan. The reply waits up to 2 s for it to stop. An ended job stays as it is."""
    async with service.threads.turn(tenant):
        await run_in_threadpool(stored.cancel_job, service.database, tenant, job_id)
    return await service.watcher.until_ended(tenant, job_id, CANCEL_WAIT_S)


@router.delete("/{job_id}", status_code=204, responses=problems("not_found"))
def delete_job(service: TheService, tenant: Tenant, job_id: JobId) -> None:
    """Erase a job and its plan, stopping it if it runs."""
    stored.delete_job(service.database, tenant, job_id)

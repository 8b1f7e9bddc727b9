"""Requests in VROOM's format, solved as ordinary jobs and answered in that format."""

import json
import time
from functools import partial

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from tandem.formats.vroom import VroomReply, VroomRequest, convert, reply_to
from tandem.model import Notice, parse_plan
from tandem_app.api.intake import Intake, packed
from tandem_app.api.leaving import while_connected
from tandem_app.api.offload import Work
from tandem_app.api.road_access import roads_for
from tandem_app.api.service import Service, TheService
from tandem_app.api.spec import json_body
from tandem_app.api.submission import require_support
from tandem_app.api.table_sizes import check_tables
from tandem_app.api.vroom_dialect import RESPONSES, VroomDialect
from tandem_app.problems import Problem
from tandem_app.schemas import SOLVE, Job
from tandem_app.storage import jobs as stored

_RECHECK_S = 60
_EXAMPLE = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
    "matrices": {"car": {"durations": [[0, 300, 500], [320, 0, 240], [480, 260, 0]]}},
}

router = APIRouter(prefix="/vroom", tags=["vroom"], route_class=VroomDialect)
_post = partial(
    router.post, response_model=VroomReply, responses=RESPONSES, openapi_extra=json_body(VroomRequest, _EXAMPLE)
)


@_post("/", include_in_schema=False)
@_post("/optimization", name="solve_vroom_optimization", summary="Solve Vroom, at the path of openrouteservice")
@_post("")
async def solve_vroom(service: TheService, request: Request) -> Response:
    """Solve a request in VROOM's format, and wait for the end. `X-Job-ID` names the job; hanging up cancels it."""
    job = await service.offloader.run(request, _submit)
    service.dispatcher.wake()
    request.state.job_id = job.id
    job = await _ended(service, request, job)
    if job.error:
        raise Problem("internal_error", f"The job failed with {job.error.code}: {job.error.message}")
    if job.summary is None:
        raise Problem("internal_error", "The job was cancelled before it had a plan.")
    return Response(await service.offloader.run_again(request, _reply, job.id), media_type="application/json")


async def _ended(service: Service, request: Request, job: Job) -> Job:
    """The job once it has ended. Nobody can collect the reply later, so it is cancelled if the wait is broken off."""
    tenant, watcher = request.state.tenant, service.watcher
    try:
        while not job.ended:
            if watcher.closing:
                raise Problem("unavailable", "The service is stopping. Try again shortly.")
            job = await while_connected(request, watcher.until_ended(tenant, job.id, _RECHECK_S))
    except Problem:
        await run_in_threadpool(stored.cancel_job, service.database, tenant, job.id)
        raise
    return job


def _submit(work: Work) -> Job:
    """The request is stored with its job, so that the front end holds nothing large while it waits."""
    started, data = time.monotonic(), work.json()
    intake = Intake(work, data)

    def admit(places: int, cells: int) -> None:
        intake.within("", places, "max_places", "tasks and vehicle locations")
        intake.within("matrices", cells, "max_matrix_cells", "matrix cells")
        intake.finish()

    if isinstance(flags := data.get("options"), dict):
        intake.within("options.l", flags.get("l"), "max_time_limit_s", "seconds")
        intake.within("options.t", flags.get("t"), "max_threads", "threads")
    with roads_for(work).in_use():
        conversion = convert(data, admit)
    check_tables(intake, conversion.instance)
    intake.finish()
    options, plan = Intake(work, {"options": conversion.options}).options(), conversion.initial_plan
    assert options is not None
    require_support(conversion.instance, options, plan)
    request = {
        "options": options.model_dump(mode="json", exclude_unset=True),
        "initial_plan": plan.model_dump(mode="json", exclude_defaults=True) if plan else None,
        "vroom": {
            "request": data,
            "fetched": conversion.fetched,
            "warnings": [notice.model_dump() for notice in conversion.warnings],
            "loading_s": time.monotonic() - started,
        },
    }
    new = stored.NewJob(
        tenant=work.tenant,
        kind=SOLVE,
        instance=packed(conversion.instance),
        request=json.dumps(request).encode(),
        time_limit_s=options.time_limit_s,
        request_id=work.request_id,
        label=conversion.instance.name,
    )
    return stored.submit_job(work.database, new, work.settings.max_open_jobs)


def _reply(work: Work, job_id: str) -> str:
    kept = json.loads(stored.read_request(work.database, work.tenant, job_id))["vroom"]
    plan = parse_plan(json.loads(stored.read_result(work.database, work.tenant, job_id, SOLVE)))
    warnings = [Notice(**notice) for notice in kept["warnings"]]
    with roads_for(work).in_use():
        return reply_to(kept["request"], plan, kept["fetched"], warnings, kept["loading_s"]).model_dump_json()

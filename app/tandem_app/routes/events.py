"""A job's progress as server-sent events."""

from collections.abc import AsyncIterator
from contextlib import suppress

from fastapi import APIRouter, Depends
from fastapi.responses import StreamingResponse

from tandem_app.api.access import Tenant
from tandem_app.api.errors import problems
from tandem_app.api.parameters import JobId
from tandem_app.api.service import TheService
from tandem_app.api.watcher import JobWatcher
from tandem_app.problems import Problem
from tandem_app.schemas import Job
from tandem_app.storage.database import UNAVAILABLE

KEEP_ALIVE_S = 15
EVENT_SCHEMA = {
    "type": "object",
    "required": ["event", "id", "data"],
    "properties": {
        "event": {"type": "string", "enum": ["progress", "end"]},
        "id": {"type": "string", "description": "The job's `revision`."},
        "data": {"type": "string", "contentMediaType": "application/json", "description": "The `Job`."},
    },
}

router = APIRouter(prefix="/jobs", tags=["jobs"])


class EventStream(StreamingResponse):
    """A reply of server-sent events."""

    media_type = "text/event-stream"


async def _counted_while_open(service: TheService, tenant: Tenant) -> AsyncIterator[None]:
    with service.backlog.waiting_poll(tenant):
        yield


@router.get(
    "/{job_id}/events",
    dependencies=[Depends(_counted_while_open)],
    response_class=EventStream,
    responses={200: {"content": {EventStream.media_type: {"schema": EVENT_SCHEMA}}}, **problems("not_found")},
)
async def stream_job_events(service: TheService, tenant: Tenant, job_id: JobId) -> EventStream:
    """Follow a job: a `progress` event now and at each change, then one `end` event. The data of each is the job."""
    job = await service.watcher.read(tenant, job_id)
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return EventStream(_events(service.watcher, tenant, job), headers=headers)


async def _events(watcher: JobWatcher, tenant: str, job: Job) -> AsyncIterator[str]:
    """Ends without an `end` event if the job is deleted or the service goes away; a client then reconnects."""
    yield _event(job)
    with suppress(Problem, *UNAVAILABLE):
        while not job.ended and not watcher.closing:
            if await watcher.changes(job, KEEP_ALIVE_S):
                job = await watcher.read(tenant, job.id)
                yield _event(job)
            else:
                yield ": waiting\n\n"


def _event(job: Job) -> str:
    return f"event: {'end' if job.ended else 'progress'}\nid: {job.revision}\ndata: {job.model_dump_json()}\n\n"

"""Lets any number of requests wait for jobs to change, on one query a tick and no thread or connection each."""

import asyncio
from contextlib import suppress

from fastapi.concurrency import run_in_threadpool

from tandem_app.schemas import Job
from tandem_app.storage.database import UNAVAILABLE, Database
from tandem_app.storage.jobs import get_job, revisions

TICK_S = 0.03
OUTAGE_TICK_S = 0.5


class JobWatcher:
    """Use it from the event loop only."""

    def __init__(self, database: Database) -> None:
        self.closing = False
        self._database = database
        self._waiting: dict[asyncio.Event, Job] = {}
        self._ticking: asyncio.Task[None] | None = None

    async def read(self, tenant: str, job_id: str) -> Job:
        """The job as it is now."""
        return await run_in_threadpool(get_job, self._database, tenant, job_id)

    async def until_ended(self, tenant: str, job_id: str, wait_s: float) -> Job:
        """The job once it has ended, or as it is after `wait_s`."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + wait_s
        job = await self.read(tenant, job_id)
        while not job.ended and clock() < deadline and await self.changes(job, deadline - clock()):
            job = await self.read(tenant, job_id)
        return job

    async def changes(self, job: Job, timeout_s: float) -> bool:
        """Wait until the job is no longer as given. False if the time runs out or the service is closing."""
        if self.closing:
            return False
        changed = asyncio.Event()
        self._waiting[changed] = job
        if self._ticking is None or self._ticking.done():
            self._ticking = asyncio.create_task(self._tick())
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), timeout_s)
        finally:
            del self._waiting[changed]
        return changed.is_set() and not self.closing

    def close(self) -> None:
        """Let every waiting request answer now."""
        self.closing = True
        for changed in self._waiting:
            changed.set()

    async def _tick(self) -> None:
        while self._waiting:
            await asyncio.sleep(TICK_S)
            waiting = dict(self._waiting)
            try:
                current = await run_in_threadpool(revisions, self._database, {job.id for job in waiting.values()})
            except UNAVAILABLE:
                await asyncio.sleep(OUTAGE_TICK_S)
                continue
            for changed, job in waiting.items():
                if current.get(job.id) != job.revision:
                    changed.set()

"""Lets any number of requests wait for jobs to change, on one query a tick and no thread or connection each."""

import asyncio
from contextlib import suppress

from tandem_app.api.job_reader import JobReader
from tandem_app.schemas import Job
from tandem_app.storage.database import UNAVAILABLE, Database
from tandem_app.storage.jobs import open_revisions

TICK_S = 0.03
OUTAGE_TICK_S = 0.5


class JobWatcher:
    """Use it from the event loop only."""

    def __init__(self, database: Database) -> None:
        self.closing = False
        self._database = database
        self._reader = JobReader(database)
        self._waiting: dict[asyncio.Event, tuple[str, int | None]] = {}
        self._ticking: asyncio.Task[None] | None = None

    async def read(self, tenant: str, job_id: str) -> Job:
        """The job as it is now."""
        return await self._reader.read(tenant, job_id)

    async def until_ended(self, tenant: str, job_id: str, wait_s: float) -> Job:
        """The job once it has ended, or as it is after `wait_s`."""
        job = await self.read(tenant, job_id)
        if job.ended:
            return job
        await self._wait(job_id, None, wait_s)
        return await self.read(tenant, job_id)

    async def changes(self, job: Job, timeout_s: float) -> bool:
        """Wait until an open job is no longer as given. False if the time runs out or the service is closing."""
        return await self._wait(job.id, job.revision, timeout_s)

    def close(self) -> None:
        """Let every waiting request answer now."""
        self.closing = True
        for changed in self._waiting:
            changed.set()

    async def _wait(self, job_id: str, revision: int | None, timeout_s: float) -> bool:
        """Wait until the job ends, is deleted, or leaves `revision` if one is given."""
        if self.closing:
            return False
        changed = asyncio.Event()
        self._waiting[changed] = (job_id, revision)
        if self._ticking is None or self._ticking.done():
            self._ticking = asyncio.create_task(self._tick())
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout_s):
                    await changed.wait()
        finally:
            del self._waiting[changed]
        return changed.is_set() and not self.closing

    async def _tick(self) -> None:
        while self._waiting:
            await asyncio.sleep(TICK_S)
            waiting = dict(self._waiting)
            try:
                ids = {job_id for job_id, _ in waiting.values()}
                still_open = await asyncio.to_thread(open_revisions, self._database, ids)
            except UNAVAILABLE:
                await asyncio.sleep(OUTAGE_TICK_S)
                continue
            for changed, (job_id, revision) in waiting.items():
                if job_id not in still_open or revision not in (None, still_open[job_id]):
                    changed.set()

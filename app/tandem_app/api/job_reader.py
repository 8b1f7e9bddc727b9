"""Reads jobs for polls. Those that arrive while a query runs share the next one, so load makes each poll cheaper."""

import asyncio

from tandem_app.problems import not_found
from tandem_app.schemas import Job
from tandem_app.storage.database import Database
from tandem_app.storage.jobs import get_jobs

Found = dict[tuple[str, str], Job]


class JobReader:
    """Use it from the event loop only."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._turn = asyncio.Lock()
        self._wanted: set[str] = set()
        self._next: asyncio.Task[Found] | None = None

    async def read(self, tenant: str, job_id: str) -> Job:
        """The job, from a query that starts after this call."""
        self._wanted.add(job_id)
        self._next = self._next or asyncio.create_task(self._query())
        found = await asyncio.shield(self._next)
        if (tenant, job_id) not in found:
            raise not_found("job", job_id)
        return found[tenant, job_id]

    async def _query(self) -> Found:
        async with self._turn:
            wanted, self._wanted, self._next = self._wanted, set(), None
            return await asyncio.to_thread(get_jobs, self._database, wanted)

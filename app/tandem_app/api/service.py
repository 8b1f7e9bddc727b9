"""The parts that every route shares."""

from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import Depends, Request

from tandem_app.api.backlog import Backlog
from tandem_app.api.disks import Disks
from tandem_app.api.key_cache import KeyCache
from tandem_app.api.metrics import Metrics
from tandem_app.api.offload import Offloader
from tandem_app.api.rate_limit import RateLimiter
from tandem_app.api.turns import Turns
from tandem_app.api.watcher import JobWatcher
from tandem_app.dispatch import Dispatcher
from tandem_app.settings import Settings
from tandem_app.storage.database import Database

THREADS, THREADS_PER_TENANT = 6, 2
"""For the routes that only read or delete what is stored. They leave some of the database's connections free."""


@dataclass(frozen=True)
class Service:
    """One front end. All that must outlast it is in the database."""

    settings: Settings
    database: Database
    probe_database: Database
    """The same database, on connections that are kept for probes, polls and keys."""
    dispatcher: Dispatcher
    keys: KeyCache
    backlog: Backlog
    threads: Turns
    offloader: Offloader
    watcher: JobWatcher
    rate_limiter: RateLimiter
    disks: Disks
    metrics: Metrics

    @classmethod
    def assemble(cls, settings: Settings, database: Database, dispatcher: Dispatcher) -> Self:
        """Make the remaining parts. None of them starts a thread or a process until it is used."""
        disks, probe_database, backlog = Disks(database), Database(settings), Backlog(settings)
        offloader = Offloader(settings, backlog)
        return cls(
            settings,
            database,
            probe_database,
            dispatcher,
            KeyCache(probe_database),
            backlog,
            Turns(settings, THREADS, THREADS_PER_TENANT),
            offloader,
            JobWatcher(probe_database),
            RateLimiter(settings.max_requests_per_s),
            disks,
            Metrics(probe_database, disks, offloader),
        )

    def close(self) -> None:
        """End what `assemble` made."""
        self.offloader.close()
        self.probe_database.close()


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]

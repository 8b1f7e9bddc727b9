"""The parts that every route shares."""

from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import Depends, Request

from tandem_app.api.disks import Disks
from tandem_app.api.key_cache import KeyCache
from tandem_app.api.metrics import Metrics
from tandem_app.api.offload import Offloader
from tandem_app.api.rate_limit import RateLimiter
from tandem_app.api.watcher import JobWatcher
from tandem_app.dispatch import Dispatcher
from tandem_app.settings import Settings
from tandem_app.storage.database import Database


@dataclass(frozen=True)
class Service:
    """One front end. All that must outlast it is in the database."""

    settings: Settings
    database: Database
    dispatcher: Dispatcher
    keys: KeyCache
    offloader: Offloader
    watcher: JobWatcher
    rate_limiter: RateLimiter
    disks: Disks
    metrics: Metrics

    @classmethod
    def assemble(cls, settings: Settings, database: Database, dispatcher: Dispatcher) -> Self:
        """Make the remaining parts. None of them starts a thread or a process until it is used."""
        disks = Disks(database)
        return cls(
            settings,
            database,
            dispatcher,
            KeyCache(database),
            Offloader(settings, database),
            JobWatcher(database),
            RateLimiter(settings.max_requests_per_s),
            disks,
            Metrics(database, disks),
        )


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]

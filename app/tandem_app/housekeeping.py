"""The front end's background chores. Several front ends may do them at once."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from tandem_app.schemas import DAY_S
from tandem_app.settings import Settings
from tandem_app.storage.database import UNAVAILABLE, Database, cause
from tandem_app.storage.jobs import EXPIRY_BATCH, expire_jobs
from tandem_app.storage.leases import recover_expired
from tandem_app.storage.road_store import expire_roads
from tandem_app.webhooks.sender import WebhookSender

log = logging.getLogger(__name__)

EXPIRY_INTERVAL_S = 60
WEBHOOK_INTERVAL_S = 0.25
STOP_PATIENCE_S = 1


class Housekeeping:
    """Takes back jobs whose worker is gone, sends webhooks and erases old jobs."""

    def __init__(self, settings: Settings, database: Database, wake: Callable[[], None]) -> None:
        self._settings = settings
        self._database = database
        self._wake = wake
        self._stopping = threading.Event()
        chores = [
            (self._recover, settings.sweep_interval_s),
            (WebhookSender(settings, database).send_due, WEBHOOK_INTERVAL_S),
            (self._expire, min(EXPIRY_INTERVAL_S, max(settings.retention_days * DAY_S, settings.sweep_interval_s))),
        ]
        self._threads = [threading.Thread(target=self._repeat, args=chore, daemon=True) for chore in chores]

    def start(self) -> None:
        """Begin the chores."""
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """End the chores."""
        self._stopping.set()
        for thread in self._threads:
            with suppress(RuntimeError):  # never started
                thread.join(STOP_PATIENCE_S)

    def _repeat(self, chore: Callable[[], None], interval_s: float) -> None:
        while not self._stopping.is_set():
            try:
                chore()
            except UNAVAILABLE as error:
                log.warning("The database is unavailable: %s", cause(error))
                self._stopping.wait(self._settings.sweep_interval_s)
            except Exception:
                log.exception("A background chore failed")
            self._stopping.wait(interval_s)

    def _recover(self) -> None:
        for _ in range(recover_expired(self._database, self._settings.max_attempts)):
            self._wake()

    def _expire(self) -> None:
        expire_roads(self._database)
        while erased := expire_jobs(self._database, self._settings.retention_days * DAY_S):
            log.info("Erased %d jobs past their retention", erased)
            if erased < EXPIRY_BATCH:
                return

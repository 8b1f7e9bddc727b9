"""The worker on Celery. Its one task is a wake-up call; the database decides which job runs, and whether any does."""

import logging
import os
import signal
import socket
import threading
from contextlib import closing

from celery import signals

from tandem_app.dispatch.broker import WAKE_TASK, make_celery
from tandem_app.settings import Settings
from tandem_app.storage.database import Database
from tandem_app.storage.migrate import migrate
from tandem_worker.runner import Runner

log = logging.getLogger(__name__)


def run_on_celery(settings: Settings, runner: Runner) -> None:
    """Run jobs until SIGTERM or SIGINT, which hand the running job back to the queue."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with closing(Database(settings)) as database:
        migrate(database)
    runner.warm_up()
    celery = make_celery(settings)

    @celery.task(name=WAKE_TASK)
    def wake() -> None:
        runner.drain()

    def leave(**_: object) -> None:
        threading.Thread(target=runner.leaving.set).start()  # not in the signal handler: it may hold the event's lock

    signals.setup_logging.connect(lambda **_: None, weak=False)  # a receiver tells Celery to leave logging alone
    signals.worker_shutting_down.connect(leave, weak=False)
    signals.worker_ready.connect(lambda **_: log.info("Worker ready"), weak=False)
    threading.Thread(target=_sweep, args=(settings, runner), daemon=True).start()
    # The solo pool takes no message while it is busy, which leaves each call to a worker that is free.
    celery.Worker(
        hostname=f"tandem-{os.getpid()}@{socket.gethostname()}",
        pool="solo",
        concurrency=1,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    ).start()


def _sweep(settings: Settings, runner: Runner) -> None:
    while not runner.leaving.is_set():
        try:
            runner.sweep()
        except Exception:
            log.exception("The sweep failed")
        runner.leaving.wait(settings.sweep_interval_s)

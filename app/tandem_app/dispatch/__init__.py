"""How a front end wakes its workers. A wake-up call names no job, so losing or repeating one does no harm."""

from typing import Protocol

from tandem_app.settings import Settings


class Dispatcher(Protocol):
    """The front end's link to its workers."""

    @property
    def ready(self) -> bool:
        """Whether a job submitted now would not have to wait for this process to finish starting."""

    def start(self) -> None:
        """Begin. The database need not be migrated yet."""

    def wake(self) -> None:
        """Say that the database may hold a queued job. Never blocks or raises."""

    def stop(self) -> None:
        """End, leaving no process behind."""


def make_dispatcher(settings: Settings) -> Dispatcher:
    """A worker process of the front end's own, or Celery if a broker is set."""
    if settings.embedded:
        from tandem_app.dispatch.embedded import EmbeddedWorker

        return EmbeddedWorker()
    from tandem_app.dispatch.broker import BrokerDispatcher

    return BrokerDispatcher(settings)

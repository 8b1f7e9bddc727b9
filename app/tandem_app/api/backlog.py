"""Limits what a front end holds for each tenant: open requests, and the bytes of their bodies and replies."""

from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from tandem_app.problems import over_limit
from tandem_app.settings import Settings

Held = AbstractContextManager[None]
"""Counts something for the length of a block."""


class Backlog:
    """Use it from the event loop only."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._requests: Counter[str] = Counter()
        self._polls: Counter[str] = Counter()
        self._bytes: Counter[str] = Counter()

    def request(self, tenant: str) -> Held:
        """Count a request that needs work, or refuse it."""
        if self._requests[tenant] >= (limit := self._settings.max_pending_requests):
            raise over_limit("rate_limited", "max_pending_requests", limit, "Too many of your requests are unanswered")
        return _counted(self._requests, tenant, 1)

    def waiting_poll(self, tenant: str) -> Held:
        """Count a poll that waits or an event stream, or refuse it."""
        if self._polls[tenant] >= (limit := self._settings.max_waiting_polls):
            raise over_limit("rate_limited", "max_waiting_polls", limit, "Too many of your polls and streams are open")
        return _counted(self._polls, tenant, 1)

    def body(self, tenant: str, size_bytes: int) -> Held:
        """Count a part of a request's body, or refuse it."""
        self.require_room(tenant, size_bytes)
        return _counted(self._bytes, tenant, size_bytes)

    def reply(self, tenant: str, size_bytes: int) -> Held:
        """Count a reply that is being sent. Its work is done, so it is the tenant's later work that is refused."""
        return _counted(self._bytes, tenant, size_bytes)

    def require_room(self, tenant: str, size_bytes: int = 0) -> None:
        """Refuse a tenant that would hold too many bytes. One body alone always has room."""
        limit = max(self._settings.max_pending_bytes, self._settings.max_body_bytes)
        if self._bytes[tenant] + size_bytes > limit:
            what = "Your unanswered requests and unread replies have too many bytes"
            raise over_limit("rate_limited", "max_pending_bytes", limit, what)


@contextmanager
def _counted(counts: Counter[str], tenant: str, amount: int) -> Iterator[None]:
    counts[tenant] += amount
    try:
        yield
    finally:
        counts[tenant] -= amount

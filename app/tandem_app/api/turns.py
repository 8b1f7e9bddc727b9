"""Shares a number of places among tenants, so that one tenant's requests wait only for each other."""

import asyncio
from collections import Counter, deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from tandem_app.problems import over_limit
from tandem_app.settings import Settings

_RESERVED_SHARE = 0.25
"""Of the places: these go only to tenants that have none."""

_Line = tuple[str, bool]
"""A tenant, and whether the requests in this line are large."""


class Turns:
    """A free place goes to the waiting tenant that has the fewest. Use it from the event loop only."""

    def __init__(self, settings: Settings, places: int, per_tenant: int) -> None:
        self._settings, self._places, self._per_tenant = settings, places, per_tenant
        self._held: Counter[str] = Counter()
        self._held_by_large: Counter[str] = Counter()
        self._lines: dict[_Line, deque[asyncio.Future[None]]] = {}
        self.taken = 0
        self.waiting = 0

    @asynccontextmanager
    async def turn(self, tenant: str, *, large: bool = False) -> AsyncIterator[None]:
        """Hold a place for the length of the block. Large requests leave one of their tenant's to the small ones."""
        line, granted = (tenant, large), asyncio.get_running_loop().create_future()
        self._lines.setdefault(line, deque()).append(granted)
        self.waiting += 1
        try:
            self._grant()
            if not granted.done():
                await self._wait(line, granted)
            yield
        finally:
            if granted.done():
                self._count(line, -1)
                self._grant()
            else:
                self._leave(line, granted)

    async def _wait(self, line: _Line, granted: asyncio.Future[None]) -> None:
        limit_s = self._settings.max_wait_s
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.shield(granted), limit_s)
        if granted.done():
            return
        if self._has_its_share(line):
            raise over_limit("rate_limited", "max_wait_s", limit_s, "It waited too long behind your other requests")
        raise over_limit("unavailable", "max_wait_s", limit_s, "It waited too long for a busy service")

    def _grant(self) -> None:
        while ready := [line for line in self._lines if self._may_start(line)]:
            line = min(ready, key=lambda line: self._held[line[0]])
            granted = self._lines[line][0]
            self._leave(line, granted)
            if line in self._lines:
                self._lines[line] = self._lines.pop(line)  # among equals, it is now the last
            self._count(line, +1)
            granted.set_result(None)

    def _may_start(self, line: _Line) -> bool:
        reserved = int(_RESERVED_SHARE * self._places) if self._held[line[0]] else 0
        return self.taken < self._places - reserved and not self._has_its_share(line)

    def _has_its_share(self, line: _Line) -> bool:
        tenant, large = line
        is_last_place = large and self._held_by_large[tenant] >= max(1, self._per_tenant - 1)
        return is_last_place or self._held[tenant] >= self._per_tenant

    def _leave(self, line: _Line, granted: asyncio.Future[None]) -> None:
        self._lines[line].remove(granted)
        self.waiting -= 1
        if not self._lines[line]:
            del self._lines[line]

    def _count(self, line: _Line, change: int) -> None:
        tenant, large = line
        self.taken += change
        self._held[tenant] += change
        if large:
            self._held_by_large[tenant] += change

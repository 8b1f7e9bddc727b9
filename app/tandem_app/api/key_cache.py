"""Remembers for a moment whose a key is, which spares most requests a trip to the database."""

import asyncio
import time

from tandem_app.storage.database import Database
from tandem_app.storage.keys import KEY_CACHE_S, keys_required, tenant_of
from tandem_app.storage.tenants import DEFAULT_TENANT


class KeyCache:
    """Holds only what was let in, so a new key works at once and wrong ones take no memory."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._admitted: dict[str | None, tuple[str, float]] = {}

    async def tenant(self, key: str | None) -> str | None:
        """The tenant of a key in force. No key is the default tenant, until the first key is made."""
        now = time.monotonic()
        if key in self._admitted and now < self._admitted[key][1]:
            return self._admitted[key][0]
        tenant = await asyncio.to_thread(self._look_up, key)
        if tenant is None:
            self._admitted.pop(key, None)
        else:
            self._admitted[key] = (tenant, now + KEY_CACHE_S)
        return tenant

    def _look_up(self, key: str | None) -> str | None:
        if key is not None:
            return tenant_of(self._database, key)
        return None if keys_required(self._database) else DEFAULT_TENANT

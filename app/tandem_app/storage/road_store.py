"""One tenant's stored matrices and cached tables, as `tandem.roads` uses them."""

import json
import logging
from dataclasses import dataclass

from sqlalchemy import Connection, delete, func, select, update

from tandem.model import MatrixProfile
from tandem.roads.quota import WINDOW_S, book
from tandem_app.settings import MIB
from tandem_app.storage.database import UNAVAILABLE, Database, Now, cause, upsert
from tandem_app.storage.matrices import erase_deleted, profile_of, read_grids
from tandem_app.storage.tables import road_cache

log = logging.getLogger(__name__)

CACHE_BYTES = 256 * MIB
"""For each tenant. The oldest tables go first."""
_ALL_TENANTS = ""
"""Owns the ledgers of quotas, which lie in the cache and expire like its tables."""


@dataclass(frozen=True)
class RoadStore:
    """The cache is a convenience: while the database is out of reach, it is empty."""

    database: Database
    tenant: str

    def matrix(self, matrix_id: str) -> MatrixProfile | None:
        document = read_grids(self.database, self.tenant, matrix_id)
        return None if document is None else profile_of(json.loads(document))

    def cached(self, key: str) -> bytes | None:
        fresh = (road_cache.c.tenant == self.tenant) & (road_cache.c.key == key) & (road_cache.c.expires_at > Now())
        try:
            with self.database.read() as connection:
                content = connection.scalar(select(road_cache.c.content).where(fresh))
        except UNAVAILABLE as error:
            log.warning("The cache of road tables cannot be read: %s", cause(error))
            return None
        return None if content is None else bytes(content)

    def keep(self, key: str, content: bytes, seconds: float) -> None:
        if len(content) > CACHE_BYTES:
            return
        fields = {"size_bytes": len(content), "created_at": Now(), "expires_at": Now() + seconds, "content": content}
        try:
            with self.database.write() as connection:
                new = upsert(connection, road_cache).values(tenant=self.tenant, key=key, **fields)
                renewed = {name: new.excluded[name] for name in fields}
                connection.execute(new.on_conflict_do_update(index_elements=["tenant", "key"], set_=renewed))
                self._make_room(connection)
        except UNAVAILABLE as error:
            log.warning("A road table could not be cached: %s", cause(error))

    def spend(self, key: str, cells: int, limit: float) -> float | None:
        empty = {"size_bytes": 0, "created_at": Now(), "expires_at": Now() + WINDOW_S, "content": b"[]"}
        row = (road_cache.c.tenant == _ALL_TENANTS) & (road_cache.c.key == key)
        try:
            with self.database.write() as connection:
                # Writing the row first locks it, so that two workers cannot spend the same cells.
                new = upsert(connection, road_cache).values(tenant=_ALL_TENANTS, key=key, **empty)
                renewed = {"expires_at": new.excluded.expires_at}
                connection.execute(new.on_conflict_do_update(index_elements=["tenant", "key"], set_=renewed))
                content, now = connection.execute(select(road_cache.c.content, Now()).where(row)).one()
                ledger = json.loads(bytes(content))
                wait_s = book(ledger, now, cells, limit)
                connection.execute(update(road_cache).where(row).values(content=json.dumps(ledger).encode()))
        except UNAVAILABLE as error:
            log.warning("A road engine's quota is counted in this process alone: %s", cause(error))
            return None
        return wait_s

    def _make_room(self, connection: Connection) -> None:
        own = road_cache.c.tenant == self.tenant
        newer_bytes = func.sum(road_cache.c.size_bytes).over(
            order_by=(road_cache.c.created_at.desc(), road_cache.c.key)
        )
        rows = select(road_cache.c.key, newer_bytes.label("total")).where(own).subquery()
        connection.execute(
            delete(road_cache).where(own, road_cache.c.key.in_(select(rows.c.key).where(rows.c.total > CACHE_BYTES)))
        )


def expire_roads(database: Database) -> None:
    """Erase the cached tables that are past their time, and the deleted matrices that no job waits for."""
    with database.write() as connection:
        connection.execute(delete(road_cache).where(road_cache.c.expires_at <= Now()))
        erase_deleted(connection)

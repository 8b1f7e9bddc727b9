"""How much a tenant may keep in stored instances and matrices, which never expire."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, func, select

from tandem_app.problems import over_limit
from tandem_app.settings import Settings
from tandem_app.storage.database import Database
from tandem_app.storage.tables import instances, matrices
from tandem_app.storage.tenants import lock_tenant


@contextmanager
def within_quota(database: Database, settings: Settings, tenant: str) -> Iterator[Connection]:
    """A transaction that is undone if it leaves the tenant with more stored than its quota allows."""
    with database.write() as connection:
        yield connection
        lock_tenant(connection, tenant)  # makes the totals exact under concurrent requests
        items, size_bytes = _usage(connection, tenant)
        for setting, used, unit in (("max_stored_items", items, "items"), ("max_stored_bytes", size_bytes, "bytes")):
            if used > (limit := getattr(settings, setting)):
                what = f"Delete some stored instances or matrices first. With this one they come to {used} {unit}"
                raise over_limit("limit_exceeded", setting, limit, what)


def _usage(connection: Connection, tenant: str) -> tuple[int, int]:
    """The number and the total size of what the tenant's lists show."""
    of_instances = select(instances.c.size_bytes).where(instances.c.listed, instances.c.tenant == tenant)
    of_matrices = select(matrices.c.size_bytes).where(matrices.c.deleted_at.is_(None), matrices.c.tenant == tenant)
    listed = of_instances.union_all(of_matrices).subquery()
    items, size_bytes = connection.execute(select(func.count(), func.sum(listed.c.size_bytes))).one()
    return items, int(size_bytes or 0)

"""Replacing a tenant's webhook secret. The one replaced signs beside the new one until receivers have changed over."""

from sqlalchemy import Connection, delete, func, insert, select, update

from tandem.model import Fault
from tandem_app.problems import faulty
from tandem_app.schemas import RotatedSecret
from tandem_app.storage.database import Database, Now
from tandem_app.storage.tables import retired_secrets, tenants
from tandem_app.storage.tenants import lock_tenant, new_secret

MAX_RETIRED = 10
"""For each tenant. Every one adds a signature to a header, whose length receivers bound."""


def rotate_secret(database: Database, tenant: str, overlap_s: float) -> RotatedSecret:
    """Make a new secret. No earlier one signs for more than `overlap_s` from now."""
    own, expires_at, secret = retired_secrets.c.tenant == tenant, Now() + overlap_s, new_secret()
    with database.write() as connection:
        replaced = lock_tenant(connection, tenant)
        connection.execute(update(tenants).where(tenants.c.name == tenant).values(webhook_secret=secret))
        # Older ones stay too: a caller that repeats a rotation whose reply was lost still verifies with one of them.
        connection.execute(insert(retired_secrets).values(tenant=tenant, secret=replaced, expires_at=expires_at))
        outlasting = retired_secrets.c.expires_at > expires_at
        connection.execute(update(retired_secrets).where(own, outlasting).values(expires_at=expires_at))
        connection.execute(delete(retired_secrets).where(own, retired_secrets.c.expires_at <= Now()))
        count, last = connection.execute(select(func.count(), func.max(retired_secrets.c.expires_at)).where(own)).one()
        if count > MAX_RETIRED:
            message = f"at most {MAX_RETIRED} earlier secrets can overlap; wait for one to expire, or give 0 to end all"
            raise faulty("limit_exceeded", [Fault("overlap_s", message)], MAX_RETIRED)
    return RotatedSecret.model_validate({"secret": secret, "previous_expires_at": last})


def signing_secrets(connection: Connection, tenant: str) -> tuple[str, ...]:
    """The tenant's secret, and those that it replaced whose overlap has not ended."""
    current = select(tenants.c.webhook_secret).where(tenants.c.name == tenant)
    overlapping = select(retired_secrets.c.secret).where(
        retired_secrets.c.tenant == tenant, retired_secrets.c.expires_at > Now()
    )
    return tuple(connection.scalars(current.union_all(overlapping)))

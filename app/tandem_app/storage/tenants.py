"""Tenants. One comes into being when it first stores something, or asks for its webhook secret."""

import base64
import secrets

from sqlalchemy import Connection

from tandem_app.storage.database import upsert
from tandem_app.storage.tables import tenants

DEFAULT_TENANT = "default"
SECRET_BYTES = 32


def new_secret() -> str:
    """A webhook secret, in the form that Standard Webhooks gives."""
    return "whsec_" + base64.b64encode(secrets.token_bytes(SECRET_BYTES)).decode()


def lock_tenant(connection: Connection, tenant: str) -> str:
    """Lock the tenant's row until the transaction ends, making it if need be. Returns its webhook secret."""
    statement = (
        upsert(connection, tenants)
        .values(name=tenant, webhook_secret=new_secret(), last_served_at=0)
        .on_conflict_do_update(index_elements=["name"], set_={"last_served_at": tenants.c.last_served_at})
        .returning(tenants.c.webhook_secret)
    )
    return str(connection.execute(statement).scalar_one())

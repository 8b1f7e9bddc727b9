"""API keys. Only a digest is stored; a key has 256 random bits, so a fast hash is as safe as a slow one."""

import hashlib
import secrets
from collections.abc import Sequence

from sqlalchemy import RowMapping, bindparam, exists, func, insert, select, update

from tandem_app.storage.database import Database, Now
from tandem_app.storage.tables import api_keys

KEY_BYTES = 32
ID_BYTES = 6
KEY_CACHE_S = 0.25
"""How long a front end may go on an earlier answer about a key."""

_ANY_KEY = select(exists().select_from(api_keys))
_TENANT_OF = select(api_keys.c.tenant).where(api_keys.c.digest == bindparam("digest"), api_keys.c.revoked_at.is_(None))


def create_key(database: Database, tenant: str, label: str | None = None) -> tuple[str, str]:
    """Make a key. Returns its id and the key itself, which cannot be read again."""
    key_id, key = f"key_{secrets.token_hex(ID_BYTES)}", f"tandem_{secrets.token_urlsafe(KEY_BYTES)}"
    with database.write() as connection:
        connection.execute(
            insert(api_keys).values(id=key_id, tenant=tenant, label=label, digest=_digest(key), created_at=Now())
        )
    return key_id, key


def revoke_key(database: Database, key_id: str) -> bool:
    """Revoke a key. False if there is none with that id."""
    revoked_at = func.coalesce(api_keys.c.revoked_at, Now())
    with database.write() as connection:
        statement = update(api_keys).where(api_keys.c.id == key_id).values(revoked_at=revoked_at)
        return connection.execute(statement).rowcount > 0


def list_keys(database: Database) -> Sequence[RowMapping]:
    """Every key, oldest first."""
    with database.read() as connection:
        return connection.execute(select(api_keys).order_by(api_keys.c.created_at)).mappings().all()


def keys_required(database: Database) -> bool:
    """Whether a key was ever made. Revoked ones count, so revoking the last key does not open the service."""
    with database.read() as connection:
        return bool(connection.scalar(_ANY_KEY))


def tenant_of(database: Database, key: str) -> str | None:
    """The tenant of a key that is in force."""
    with database.read() as connection:
        tenant: str | None = connection.scalar(_TENANT_OF, {"digest": _digest(key)})
    return tenant


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()

"""Stored instances. One that a job uses stays, unlisted, for as long as that job does."""

import gzip
import json
from dataclasses import dataclass
from typing import Self

from sqlalchemy import ColumnElement, Connection, RowMapping, delete, exists, insert, select, update

from tandem_app.problems import not_found
from tandem_app.schemas import StoredInstance
from tandem_app.storage.database import Database, Now
from tandem_app.storage.tables import instances, jobs, new_id

_SHOWN = [instances.c[name] for name in ("id", "name", "customers", "size_bytes", "created_at")]


@dataclass(frozen=True)
class NewInstance:
    """A valid instance, packed ahead of time so that the transaction which stores it is short."""

    name: str | None
    customers: int
    size_bytes: int
    packed: bytes

    @classmethod
    def pack(cls, document: bytes, name: str | None, customers: int) -> Self:
        """From the instance as UTF-8 JSON."""
        return cls(name, customers, len(document), gzip.compress(document, compresslevel=1))


def insert_instance(connection: Connection, tenant: str, new: NewInstance, *, listed: bool) -> StoredInstance:
    """Store an instance inside the caller's transaction."""
    statement = insert(instances).values(
        id=new_id("ins"),
        tenant=tenant,
        listed=listed,
        name=json.dumps(new.name),
        customers=new.customers,
        size_bytes=new.size_bytes,
        created_at=Now(),
        document=new.packed,
    )
    return _stored(connection.execute(statement.returning(*_SHOWN)).mappings().one())


def list_instances(database: Database, tenant: str, limit: int, before: str | None) -> list[StoredInstance]:
    """Up to `limit` instances with an id below `before`, newest first."""
    query = select(*_SHOWN).where(instances.c.listed, instances.c.tenant == tenant)
    if before:
        query = query.where(instances.c.id < before)
    with database.read() as connection:
        return [
            _stored(row) for row in connection.execute(query.order_by(instances.c.id.desc()).limit(limit)).mappings()
        ]


def get_instance(database: Database, tenant: str, instance_id: str) -> StoredInstance:
    """What is known of an instance, without its document."""
    with database.read() as connection:
        row = connection.execute(select(*_SHOWN).where(_listed(tenant, instance_id))).mappings().first()
    if row is None:
        raise not_found("instance", instance_id)
    return _stored(row)


def read_document(database: Database, tenant: str, instance_id: str) -> bytes:
    """An instance as UTF-8 JSON, whether it is listed or only kept for a job."""
    query = select(instances.c.document).where(instances.c.id == instance_id, instances.c.tenant == tenant)
    with database.read() as connection:
        packed = connection.scalar(query)
    if packed is None:
        raise not_found("instance", instance_id)
    return gzip.decompress(packed)


def hold_instance(connection: Connection, tenant: str, instance_id: str) -> None:
    """Keep a listed instance from being deleted until the transaction ends."""
    if not connection.scalar(select(instances.c.id).where(_listed(tenant, instance_id)).with_for_update(read=True)):
        raise not_found("instance", instance_id)


def delete_instance(database: Database, tenant: str, instance_id: str) -> None:
    """Unlist an instance, and erase it unless a job uses it."""
    with database.write() as connection:
        if not connection.execute(update(instances).where(_listed(tenant, instance_id)).values(listed=False)).rowcount:
            raise not_found("instance", instance_id)
        erase_unused(connection, instances.c.id == instance_id)


def erase_unused(connection: Connection, *among: ColumnElement[bool]) -> None:
    """Erase the unlisted instances that no job uses."""
    used = exists().where(jobs.c.instance_id == instances.c.id)
    connection.execute(delete(instances).where(~instances.c.listed, ~used, *among))


def _listed(tenant: str, instance_id: str) -> ColumnElement[bool]:
    return (instances.c.id == instance_id) & (instances.c.tenant == tenant) & instances.c.listed


def _stored(row: RowMapping) -> StoredInstance:
    return StoredInstance.model_validate({**row, "name": json.loads(row["name"])})

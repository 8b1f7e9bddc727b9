"""Stored matrices. A deleted one stays, unlisted, until the jobs that were open at the time have ended."""

import gzip
import json
from typing import Any

from sqlalchemy import ColumnElement, Connection, RowMapping, delete, exists, insert, select, update

from tandem.model import MatrixProfile
from tandem_app.matrix_schemas import StoredMatrix
from tandem_app.problems import not_found
from tandem_app.schemas import OPEN_STATUSES
from tandem_app.settings import Settings
from tandem_app.storage.database import Database, Now
from tandem_app.storage.quotas import within_quota
from tandem_app.storage.tables import jobs, matrices, new_id

_SHOWN = [matrices.c[name] for name in ("id", "name", "engine", "size", "cells", "size_bytes", "created_at")]


def insert_matrix(
    database: Database, settings: Settings, tenant: str, grids: MatrixProfile, name: str | None, engine: str | None
) -> StoredMatrix:
    """Store the places and grids of a valid matrix."""
    document = grids.model_dump_json(include={"places", "duration_s", "distance_m"}).encode()
    statement = insert(matrices).values(
        id=new_id("mat"),
        tenant=tenant,
        name=json.dumps(name),
        engine=engine,
        size=len(grids.places),
        cells=len(grids.duration_s) ** 2 + len(grids.distance_m) ** 2,
        size_bytes=len(document),
        created_at=Now(),
        places=json.dumps(grids.places),
        document=gzip.compress(document, compresslevel=1),
    )
    with within_quota(database, settings, tenant) as connection:
        return _stored(connection.execute(statement.returning(*_SHOWN)).mappings().one())


def list_matrices(database: Database, tenant: str, limit: int, before: str | None) -> list[StoredMatrix]:
    """Up to `limit` matrices with an id below `before`, newest first."""
    query = select(*_SHOWN).where(matrices.c.tenant == tenant, matrices.c.deleted_at.is_(None))
    if before:
        query = query.where(matrices.c.id < before)
    with database.read() as connection:
        rows = connection.execute(query.order_by(matrices.c.id.desc()).limit(limit)).mappings()
        return [_stored(row) for row in rows]


def find_matrix(database: Database, tenant: str, matrix_id: str) -> tuple[StoredMatrix, list[str]] | None:
    """What is known of a listed matrix, and its places, without its grids."""
    with database.read() as connection:
        query = select(*_SHOWN, matrices.c.places).where(_listed(tenant, matrix_id))
        row = connection.execute(query).mappings().first()
    return (_stored(row), json.loads(row["places"])) if row else None


def read_grids(database: Database, tenant: str, matrix_id: str) -> bytes | None:
    """A matrix's places and grids as a JSON object, whether it is listed or only kept for open jobs."""
    query = select(matrices.c.document).where(matrices.c.id == matrix_id, matrices.c.tenant == tenant)
    with database.read() as connection:
        packed = connection.scalar(query)
    return None if packed is None else gzip.decompress(packed)


def profile_of(fields: dict[str, Any]) -> MatrixProfile:
    """A profile from fields that were validated before they were stored."""
    return MatrixProfile.model_construct(source="matrix", **fields)


def delete_matrix(database: Database, tenant: str, matrix_id: str) -> None:
    """Unlist a matrix, and erase it unless an open job may use it."""
    with database.write() as connection:
        if not connection.execute(update(matrices).where(_listed(tenant, matrix_id)).values(deleted_at=Now())).rowcount:
            raise not_found("matrix", matrix_id)
        erase_deleted(connection, matrices.c.id == matrix_id)


def erase_deleted(connection: Connection, *among: ColumnElement[bool]) -> None:
    """Erase the deleted matrices that no open job can have named."""
    may_use = exists().where(
        jobs.c.status.in_(OPEN_STATUSES),
        jobs.c.tenant == matrices.c.tenant,
        jobs.c.created_at.between(matrices.c.created_at, matrices.c.deleted_at),
    )
    connection.execute(delete(matrices).where(matrices.c.deleted_at.is_not(None), ~may_use, *among))


def _listed(tenant: str, matrix_id: str) -> ColumnElement[bool]:
    return (matrices.c.id == matrix_id) & (matrices.c.tenant == tenant) & matrices.c.deleted_at.is_(None)


def _stored(row: RowMapping) -> StoredMatrix:
    return StoredMatrix.model_validate({**row, "name": json.loads(row["name"])})

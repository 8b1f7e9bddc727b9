"""What a worker does with a job: claim it, keep it, save to it, and end it or hand it back.

Each write names the attempt that makes it, so a worker that was presumed dead cannot overwrite its successor.
"""

import logging
from dataclasses import dataclass
from enum import Enum, auto

from sqlalchemy import ColumnElement, Connection, func, select, update

from tandem_app.logs import log_fields
from tandem_app.schemas import JobError, JobStatus
from tandem_app.storage.database import Database, Now
from tandem_app.storage.endings import end_job
from tandem_app.storage.tables import jobs, tenants

log = logging.getLogger(__name__)

WORKER_LOST = JobError(code="worker_lost", message="The worker stopped renewing its lease on the job.")


@dataclass(frozen=True)
class Claim:
    """One attempt at a job. `result` is the best that earlier attempts saved."""

    id: str
    attempt: int
    tenant: str
    kind: str
    instance_id: str
    time_limit_s: float
    request_id: str | None
    request: bytes
    result: bytes | None


@dataclass(frozen=True)
class Result:
    """A checked result as UTF-8 JSON, and its summary as JSON."""

    document: bytes
    summary: str


class Standing(Enum):
    """What a worker learns when it renews its lease."""

    HELD = auto()
    CANCELLED = auto()
    LOST = auto()


def claim_job(database: Database, lease_s: float) -> Claim | None:
    """Take the oldest queued job of the tenant whose turn it is."""
    while True:
        with database.read() as connection:
            job_id = connection.scalar(_NEXT_JOB)
        if job_id is None:
            return None
        if claim := _take(database, job_id, lease_s):
            return claim


# The turn goes to the tenant with the fewest jobs running, then to the one served longest ago.
_QUEUED = (jobs.c.status == JobStatus.QUEUED) & (jobs.c.tenant == tenants.c.name)
_RUNNING = (jobs.c.status == JobStatus.RUNNING) & (jobs.c.tenant == tenants.c.name)
_OLDEST = select(func.min(jobs.c.id)).where(_QUEUED).scalar_subquery()
_NEXT_JOB = (
    select(_OLDEST)
    .select_from(tenants)
    .where(_OLDEST.is_not(None))
    .order_by(select(func.count()).where(_RUNNING).scalar_subquery(), tenants.c.last_served_at)
    .limit(1)
)


def _take(database: Database, job_id: str, lease_s: float) -> Claim | None:
    statement = (
        update(jobs)
        .where(jobs.c.id == job_id, jobs.c.status == JobStatus.QUEUED)
        .values(
            status=JobStatus.RUNNING,
            attempt=jobs.c.attempt + 1,
            revision=jobs.c.revision + 1,
            started_at=Now(),
            lease_ends_at=Now() + lease_s,
        )
        .returning(*(jobs.c[name] for name in Claim.__annotations__))
    )
    with database.write() as connection:
        row = connection.execute(statement).mappings().first()
        if row is None:
            return None
        connection.execute(update(tenants).where(tenants.c.name == row["tenant"]).values(last_served_at=Now()))
    return Claim(**{str(name): value for name, value in row.items()})


def renew_lease(database: Database, claim: Claim, lease_s: float, result: Result | None = None) -> Standing:
    """Extend the lease, saving a better result if there is one."""
    statement = update(jobs).where(_held(claim)).values(lease_ends_at=Now() + lease_s, **_saved(result))
    with database.write() as connection:
        row = connection.execute(statement.returning(jobs.c.cancel_requested_at)).first()
    if row is None:
        return Standing.LOST
    return Standing.HELD if row.cancel_requested_at is None else Standing.CANCELLED


def finish_job(
    database: Database, claim: Claim, status: JobStatus, result: Result | None = None, error: JobError | None = None
) -> JobStatus | None:
    """End the job. Returns `status`, or None if this attempt no longer holds the job."""
    with database.write() as connection:
        _save(connection, claim, result)
        return status if end_job(connection, _held(claim), status, error) else None


def give_back(
    database: Database, claim: Claim, result: Result | None, failure: JobError | None, max_attempts: int
) -> JobStatus | None:
    """Queue the job again. Only an attempt with a `failure` counts towards `max_attempts`.

    Returns the job's new status, or None if this attempt no longer holds the job.
    """
    with database.write() as connection:
        _save(connection, claim, result)
        return _requeue(connection, _held(claim), failure, max_attempts)


def recover_expired(database: Database, max_attempts: int) -> int:
    """Take back the jobs whose lease ran out. Returns how many are queued again."""
    expired = (jobs.c.status == JobStatus.RUNNING) & (jobs.c.lease_ends_at < Now())
    with database.read() as connection:
        rows = connection.execute(select(jobs.c.id, jobs.c.request_id).where(expired)).all()
    queued = 0
    for row in rows:
        unlocked = select(jobs.c.id).where(jobs.c.id == row.id, expired).with_for_update(skip_locked=True)
        with database.write() as connection:
            if connection.scalar(unlocked) is None:
                continue
            status = _requeue(connection, jobs.c.id == row.id, WORKER_LOST, max_attempts)
        with log_fields(job_id=row.id, request_id=row.request_id):
            log.warning("The lease ran out; the job is now %s", status)
        queued += status is JobStatus.QUEUED
    return queued


def _requeue(
    connection: Connection, which: ColumnElement[bool], failure: JobError | None, max_attempts: int
) -> JobStatus | None:
    statement = (
        update(jobs)
        .where(which)
        .values(
            status=JobStatus.QUEUED,
            failures=jobs.c.failures + int(failure is not None),
            revision=jobs.c.revision + 1,
            lease_ends_at=None,
        )
    )
    row = connection.execute(statement.returning(jobs.c.id, jobs.c.failures, jobs.c.cancel_requested_at)).first()
    if row is None:
        return None
    if row.cancel_requested_at is not None:
        end_job(connection, jobs.c.id == row.id, JobStatus.CANCELLED)
        return JobStatus.CANCELLED
    if failure and row.failures >= max_attempts:
        end_job(connection, jobs.c.id == row.id, JobStatus.FAILED, failure)
        return JobStatus.FAILED
    return JobStatus.QUEUED


def _held(claim: Claim) -> ColumnElement[bool]:
    return (jobs.c.id == claim.id) & (jobs.c.attempt == claim.attempt) & (jobs.c.status == JobStatus.RUNNING)


def _saved(result: Result | None) -> dict[str, object]:
    return {"result": result.document, "summary": result.summary, "revision": jobs.c.revision + 1} if result else {}


def _save(connection: Connection, claim: Claim, result: Result | None) -> None:
    if result:
        connection.execute(update(jobs).where(_held(claim)).values(**_saved(result)))

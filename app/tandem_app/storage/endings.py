"""The one place where a job ends. Its final status, its webhook and its count commit together or not at all."""

from sqlalchemy import ColumnElement, Connection, RowMapping, insert, update

from tandem_app.schemas import OPEN_STATUSES, Job, JobError, JobStatus, WebhookEvent
from tandem_app.storage.database import Now, upsert
from tandem_app.storage.job_rows import JOB_COLUMNS, job_from
from tandem_app.storage.tables import deliveries, jobs, new_id, outcomes

SOLVE_TIME_BUCKETS = ("0.1", "0.5", "1", "2.5", "5", "15", "30", "60", "300", "900", "3600", "+Inf")
NEVER_STARTED = "none"


def end_job(
    connection: Connection, which: ColumnElement[bool], status: JobStatus, error: JobError | None = None
) -> Job | None:
    """Give the job that `which` selects its final status. None if it had one already, or is gone."""
    statement = (
        update(jobs)
        .where(which, jobs.c.status.in_(OPEN_STATUSES))
        .values(
            status=status,
            error=error.model_dump_json() if error else None,
            ended_at=Now(),
            lease_ends_at=None,
            revision=jobs.c.revision + 1,
        )
    )
    row = connection.execute(statement.returning(*JOB_COLUMNS)).mappings().first()
    if row is None:
        return None
    job = job_from(row)
    if row["callback_url"]:
        _queue_webhook(connection, row, job)
    _count(connection, row)
    return job


def _queue_webhook(connection: Connection, row: RowMapping, job: Job) -> None:
    event = WebhookEvent.model_validate({"type": f"job.{job.status}", "timestamp": job.ended_at, "data": job})
    connection.execute(
        insert(deliveries).values(
            id=new_id("msg"),
            tenant=row["tenant"],
            job_id=job.id,
            url=row["callback_url"],
            attempts=0,
            due_at=Now(),
            body=event.model_dump_json(),
        )
    )


def _count(connection: Connection, row: RowMapping) -> None:
    seconds, bucket = 0.0, NEVER_STARTED
    if row["started_at"] is not None:
        seconds = max(0.0, row["ended_at"] - row["started_at"])
        bucket = next(bound for bound in SOLVE_TIME_BUCKETS if seconds <= float(bound))
    connection.execute(
        upsert(connection, outcomes)
        .values(status=row["status"], bucket=bucket, jobs=1, seconds=seconds)
        .on_conflict_do_update(
            index_elements=["status", "bucket"],
            set_={"jobs": outcomes.c.jobs + 1, "seconds": outcomes.c.seconds + seconds},
        )
    )

"""Turns a row of `jobs` into what callers see."""

import json

from sqlalchemy import RowMapping

from tandem_app.schemas import Job
from tandem_app.storage.tables import jobs

JOB_COLUMNS = [column for column in jobs.c if column.name not in ("request", "result")]


def job_from(row: RowMapping) -> Job:
    """The job in a row of `JOB_COLUMNS`."""
    return Job.model_validate(
        {
            **row,
            "attempts": row["attempt"],
            "cancel_requested": row["cancel_requested_at"] is not None,
            "metadata": json.loads(row["metadata"] or "null"),
            "summary": json.loads(row["summary"] or "null"),
            "error": json.loads(row["error"] or "null"),
        }
    )

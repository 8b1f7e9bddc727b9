"""The schema. A change here needs a migration in `migrations/versions`.

Times are Unix seconds on the database's clock, so machines whose clocks differ still agree on a lease.
"""

import secrets
import time

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)


def new_id(prefix: str) -> str:
    """An id that cannot be guessed and sorts by the time it was made."""
    return f"{prefix}_{time.time_ns() // 1000:014x}{secrets.token_hex(8)}"


metadata = MetaData()

tenants = Table(
    "tenants",
    metadata,
    Column("name", Text, primary_key=True),
    Column("webhook_secret", Text, nullable=False),
    Column("last_served_at", Double, nullable=False),  # when a worker last took one of its jobs
)

# Webhook secrets that were replaced, and sign beside the tenant's own until they expire.
retired_secrets = Table(
    "retired_secrets",
    metadata,
    Column("tenant", Text, primary_key=True),
    Column("secret", Text, primary_key=True),
    Column("expires_at", Double, nullable=False),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("tenant", Text, nullable=False),
    Column("label", Text),
    Column("digest", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("revoked_at", Double),
    UniqueConstraint("digest", name="api_keys_digest"),
)

instances = Table(
    "instances",
    metadata,
    Column("id", Text, primary_key=True),
    Column("tenant", Text, nullable=False),
    Column("listed", Boolean, nullable=False),  # false if sent inside a job, or deleted: kept only for its jobs
    Column("name", Text),  # as a JSON string, since Postgres text cannot hold every character
    Column("customers", Integer, nullable=False),
    Column("size_bytes", BigInteger, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("document", LargeBinary, nullable=False),  # gzipped JSON
    Index("instances_by_tenant", "listed", "tenant", "id"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("tenant", Text, nullable=False),
    Column("kind", Text, nullable=False),  # decides what `request`, `summary` and `result` hold
    Column("status", Text, nullable=False),
    Column("instance_id", Text, ForeignKey("instances.id", name="jobs_instance"), nullable=False),
    Column("time_limit_s", Double, nullable=False),
    Column("attempt", Integer, nullable=False, server_default="0"),  # carried by each write of a worker
    Column("failures", Integer, nullable=False, server_default="0"),  # attempts that crashed, hung or were lost
    Column("revision", Integer, nullable=False, server_default="0"),  # grows with each change a caller can see
    Column("lease_ends_at", Double),
    Column("cancel_requested_at", Double),
    Column("created_at", Double, nullable=False),
    Column("started_at", Double),
    Column("ended_at", Double),
    Column("request_id", Text),
    Column("idempotency_key", Text),
    Column("fingerprint", Text),
    Column("callback_url", Text),
    Column("label", Text),
    Column("metadata", Text),  # JSON, like the four below
    Column("error", Text),
    Column("summary", Text),
    Column("request", LargeBinary, nullable=False),
    Column("result", LargeBinary),
    UniqueConstraint("tenant", "idempotency_key", name="jobs_idempotency"),
    Index("jobs_by_tenant", "tenant", "id"),
    Index("jobs_by_status", "status", "tenant", "id"),
    Index("jobs_by_instance", "instance_id"),
    Index("jobs_by_end", "ended_at"),
)

matrices = Table(
    "matrices",
    metadata,
    Column("id", Text, primary_key=True),
    Column("tenant", Text, nullable=False),
    Column("name", Text),  # as a JSON string
    Column("engine", Text),
    Column("size", Integer, nullable=False),
    Column("cells", BigInteger, nullable=False),
    Column("size_bytes", BigInteger, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("deleted_at", Double),  # from then on it is kept only for jobs that were open
    Column("places", Text, nullable=False),  # JSON
    Column("document", LargeBinary, nullable=False),  # gzipped JSON
    Index("matrices_by_tenant", "tenant", "id"),
)

# Tables that road engines gave, by a digest of the engine's settings and the points.
road_cache = Table(
    "road_cache",
    metadata,
    Column("tenant", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("size_bytes", BigInteger, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("expires_at", Double, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

# Webhooks still to be delivered. A row goes once it is delivered or given up.
deliveries = Table(
    "deliveries",
    metadata,
    Column("id", Text, primary_key=True),
    Column("tenant", Text, nullable=False),
    Column("job_id", Text, nullable=False),
    Column("url", Text, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("due_at", Double, nullable=False),
    Column("body", Text, nullable=False),
    Index("deliveries_by_due", "due_at"),
)

# Running totals of ended jobs by status and solve time. They outlive the jobs, so metrics never fall.
outcomes = Table(
    "outcomes",
    metadata,
    Column("status", Text, primary_key=True),
    Column("bucket", Text, primary_key=True),
    Column("jobs", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
)

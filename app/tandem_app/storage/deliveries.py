"""The outbox of webhooks. Taking a delivery only postpones it, so one whose sender dies is tried again."""

from dataclasses import dataclass

from sqlalchemy import delete, select, update

from tandem_app.storage.database import Database, Now
from tandem_app.storage.tables import deliveries
from tandem_app.storage.webhook_secrets import signing_secrets


@dataclass(frozen=True)
class Delivery:
    """One try at a webhook. `attempts` counts this one."""

    id: str
    job_id: str
    url: str
    body: str
    attempts: int
    secrets: tuple[str, ...]


def take_due(database: Database, limit: int, hold_s: float) -> list[Delivery]:
    """Take up to `limit` deliveries that are due, hiding them from other senders for `hold_s`."""
    due = deliveries.c.due_at <= Now()
    query = select(deliveries.c.id).where(due).order_by(deliveries.c.due_at).limit(limit)
    with database.read() as connection:
        ids = connection.scalars(query).all()
    if not ids:
        return []
    statement = (
        update(deliveries)
        .where(deliveries.c.id.in_(ids), due)
        .values(attempts=deliveries.c.attempts + 1, due_at=Now() + hold_s)
    )
    with database.write() as connection:
        rows = connection.execute(statement.returning(deliveries)).all()
        secrets = {tenant: signing_secrets(connection, tenant) for tenant in {row.tenant for row in rows}}
    return [Delivery(row.id, row.job_id, row.url, row.body, row.attempts, secrets[row.tenant]) for row in rows]


def retry_later(database: Database, delivery: Delivery, delay_s: float) -> None:
    """Make a delivery due again in `delay_s`."""
    with database.write() as connection:
        connection.execute(update(deliveries).where(deliveries.c.id == delivery.id).values(due_at=Now() + delay_s))


def close_delivery(database: Database, delivery: Delivery) -> None:
    """Take a delivery out of the outbox for good."""
    with database.write() as connection:
        connection.execute(delete(deliveries).where(deliveries.c.id == delivery.id))

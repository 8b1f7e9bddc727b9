"""The outbox of webhooks. Taking a delivery only postpones it, so one whose sender dies is tried again."""

from dataclasses import dataclass

from sqlalchemy import delete, select, update

from tandem_app.storage.database import Database, Now
from tandem_app.storage.tables import deliveries, tenants


@dataclass(frozen=True)
class Delivery:
    """One try at a webhook. `attempts` counts this one."""

    id: str
    job_id: str
    url: str
    body: str
    attempts: int
    secret: str


def take_due(database: Database, limit: int, hold_s: float) -> list[Delivery]:
    """Take up to `limit` deliveries that are due, hiding them from other senders for `hold_s`."""
    due = deliveries.c.due_at <= Now()
    query = select(deliveries.c.id, tenants.c.webhook_secret).join(tenants, tenants.c.name == deliveries.c.tenant)
    with database.read() as connection:
        found = connection.execute(query.where(due).order_by(deliveries.c.due_at).limit(limit))
        secrets = {row.id: row.webhook_secret for row in found}
    if not secrets:
        return []
    statement = (
        update(deliveries)
        .where(deliveries.c.id.in_(secrets), due)
        .values(attempts=deliveries.c.attempts + 1, due_at=Now() + hold_s)
    )
    with database.write() as connection:
        rows = connection.execute(statement.returning(deliveries)).all()
    return [Delivery(row.id, row.job_id, row.url, row.body, row.attempts, secrets[row.id]) for row in rows]


def retry_later(database: Database, delivery: Delivery, delay_s: float) -> None:
    """Make a delivery due again in `delay_s`."""
    with database.write() as connection:
        connection.execute(update(deliveries).where(deliveries.c.id == delivery.id).values(due_at=Now() + delay_s))


def close_delivery(database: Database, delivery: Delivery) -> None:
    """Take a delivery out of the outbox for good."""
    with database.write() as connection:
        connection.execute(delete(deliveries).where(deliveries.c.id == delivery.id))

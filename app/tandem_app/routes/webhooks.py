"""The secret with which a tenant verifies its webhooks."""

from fastapi import APIRouter, Response

from tandem_app.api.access import Tenant
from tandem_app.api.service import TheService
from tandem_app.schemas import WebhookSecret
from tandem_app.storage.tenants import lock_tenant

router = APIRouter(tags=["webhooks"])


@router.get("/webhook-secret")
def get_webhook_secret(service: TheService, tenant: Tenant, response: Response) -> WebhookSecret:
    """Read the secret that signs your webhooks. Each tenant has its own."""
    response.headers["Cache-Control"] = "no-store"
    with service.database.write() as connection:
        return WebhookSecret(secret=lock_tenant(connection, tenant))

"""The secret with which a tenant verifies its webhooks."""

from fastapi import APIRouter, Request, Response

from tandem.model.parsing import parse_model
from tandem_app.api.access import Tenant
from tandem_app.api.errors import problems
from tandem_app.api.offload import Work
from tandem_app.api.service import TheService
from tandem_app.api.spec import BODY_PROBLEMS, json_body
from tandem_app.schemas import RotatedSecret, RotationRequest, WebhookSecret
from tandem_app.storage.tenants import lock_tenant
from tandem_app.storage.webhook_secrets import rotate_secret

router = APIRouter(tags=["webhooks"])


@router.get("/webhook-secret")
def get_webhook_secret(service: TheService, tenant: Tenant, response: Response) -> WebhookSecret:
    """Read the secret that signs your webhooks. Each tenant has its own."""
    response.headers["Cache-Control"] = "no-store"
    with service.database.write() as connection:
        return WebhookSecret(secret=lock_tenant(connection, tenant))


@router.post(
    "/webhook-secret/rotate",
    responses=problems(*BODY_PROBLEMS),
    openapi_extra=json_body(RotationRequest, {"overlap_s": 3600}),
)
async def rotate_webhook_secret(service: TheService, request: Request, response: Response) -> RotatedSecret:
    """Replace the secret. During the overlap each webhook is signed with both the new secret and the earlier one."""
    response.headers["Cache-Control"] = "no-store"
    return await service.offloader.run(request, _rotate)


def _rotate(work: Work) -> RotatedSecret:
    return rotate_secret(work.database, work.tenant, parse_model(RotationRequest, work.json()).overlap_s)

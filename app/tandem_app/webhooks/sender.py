"""Empties the outbox: signs each webhook, posts it, and schedules a retry if it was not taken."""

import logging
import threading
from datetime import UTC, datetime
from http import HTTPStatus

import httpx
from standardwebhooks import Webhook

from tandem_app.logs import log_fields
from tandem_app.settings import Settings
from tandem_app.storage.database import UNAVAILABLE, Database, cause
from tandem_app.storage.deliveries import Delivery, close_delivery, retry_later, take_due
from tandem_app.webhooks.guard import ForbiddenTarget, check_url, resolve

log = logging.getLogger(__name__)

SENDERS = 32
TIMEOUT_S = 10
HOLD_S = 3 * TIMEOUT_S
BACKOFF = 3
MAX_BACKOFFS = 32  # far past the longest delay; keeps the power from overflowing
MAX_DELAY_S = 6 * 3600


class WebhookSender:
    """Sends on threads of its own, so a slow receiver holds up neither the others nor a shutdown."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings = settings
        self._database = database
        self._sending: list[threading.Thread] = []
        self._client: httpx.Client | None = None

    def send_due(self) -> None:
        """Start as many due deliveries as there are free senders."""
        self._sending = [thread for thread in self._sending if thread.is_alive()]
        for delivery in take_due(self._database, SENDERS - len(self._sending), HOLD_S):
            self._client = self._client or _new_client()
            self._sending.append(threading.Thread(target=self._deliver, args=(self._client, delivery), daemon=True))
            self._sending[-1].start()

    def _deliver(self, client: httpx.Client, delivery: Delivery) -> None:
        with log_fields(job_id=delivery.job_id, webhook_id=delivery.id):
            try:
                self._settle(delivery, self._try(client, delivery))
            except UNAVAILABLE as error:
                log.warning("Could not record a webhook, so it will be sent again: %s", cause(error))

    def _try(self, client: httpx.Client, delivery: Delivery) -> str | None:
        """Returns the reason to try again, if there is one."""
        try:
            status = _post(client, delivery, self._settings.webhook_hosts)
        except ForbiddenTarget as refusal:
            log.error("Webhook refused: the callback URL %s", refusal)
            return None
        except (httpx.HTTPError, OSError, UnicodeError) as error:
            return f"{type(error).__name__}: {error}"
        if httpx.codes.is_success(status) or status == HTTPStatus.GONE:
            log.info("Webhook answered with HTTP %d", status)
            return None
        return f"HTTP {status}"

    def _settle(self, delivery: Delivery, failure: str | None) -> None:
        if failure and delivery.attempts < self._settings.webhook_attempts:
            growth = BACKOFF ** min(delivery.attempts - 1, MAX_BACKOFFS)
            delay_s = min(self._settings.webhook_retry_s * growth, MAX_DELAY_S)
            retry_later(self._database, delivery, delay_s)
            log.warning("Webhook failed (%s); next try in %g s", failure, delay_s)
            return
        close_delivery(self._database, delivery)
        if failure:
            log.error("Webhook given up after %d tries (%s)", delivery.attempts, failure)


def _new_client() -> httpx.Client:
    """Honours SSL_CERT_FILE but no proxy, which would resolve names behind the guard's back."""
    # No connection is kept: the pool knows hosts by address, and would reuse one name's TLS for another.
    limits = httpx.Limits(max_keepalive_connections=0)
    return httpx.Client(timeout=TIMEOUT_S, verify=httpx.create_ssl_context(), trust_env=False, limits=limits)


def _post(client: httpx.Client, delivery: Delivery, allowed: tuple[str, ...]) -> int:
    url = check_url(delivery.url, allowed)
    *others, last = resolve(url, allowed)
    for address in others:
        try:
            return _post_to(client, delivery, url, address)
        except (httpx.ConnectError, httpx.ConnectTimeout):
            continue
    return _post_to(client, delivery, url, last)


def _post_to(client: httpx.Client, delivery: Delivery, url: httpx.URL, address: str) -> int:
    now = datetime.now(UTC)
    signatures = [Webhook(secret).sign(delivery.id, now, delivery.body) for secret in delivery.secrets]
    headers = {
        "host": url.netloc.decode(),
        "content-type": "application/json",
        "webhook-id": delivery.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(signatures),
    }
    # A bare Request carries no cookie from an earlier reply.
    request = httpx.Request(
        "POST",
        url.copy_with(host=address),
        headers=headers,
        content=delivery.body,
        extensions={"sni_hostname": url.raw_host.decode(), "timeout": client.timeout.as_dict()},
    )
    reply = client.send(request, stream=True, follow_redirects=False)
    reply.close()
    return reply.status_code

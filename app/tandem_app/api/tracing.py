"""Gives each request an id, a log line and a metric, and answers for a route that fails."""

import asyncio
import logging
import re
import secrets
import time
from contextlib import suppress

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tandem_app.api.errors import problem_response
from tandem_app.logs import log_fields
from tandem_app.problems import Problem

log = logging.getLogger("tandem_app.requests")

DRAIN_S = 10
_REQUEST_ID = re.compile(r"[\w.:-]{1,100}", re.ASCII)
_PROBES = ("/healthz", "/readyz", "/metrics")


class Tracing:
    """ASGI middleware."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        exchange, started = _Exchange(scope, receive, send), time.perf_counter()
        scope.setdefault("state", {})["request_id"] = exchange.request_id
        with log_fields(request_id=exchange.request_id):
            try:
                await self._app(scope, exchange.receive, exchange.send)
            except Exception:
                log.exception("The request failed")
                if exchange.status is None:
                    problem = Problem("internal_error", "The service failed. Its log has the cause, by request id.")
                    await problem_response(problem, exchange.request_id)(scope, exchange.receive, exchange.send)
            _record(scope, exchange.status, time.perf_counter() - started)


class _Exchange:
    """Watches one request's messages go by."""

    def __init__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        given = headers.get("x-request-id", "")
        self.request_id = given if _REQUEST_ID.fullmatch(given) else f"req_{secrets.token_hex(8)}"
        self.status: int | None = None
        self._receive, self._send = receive, send
        closes = headers.get("connection", "").lower() == "close" or scope["http_version"] == "1.0"
        self._must_drain = closes and ("transfer-encoding" in headers or headers.get("content-length", "0") != "0")

    async def receive(self) -> Message:
        message = await self._receive()
        self._must_drain = self._must_drain and message.get("more_body", False)
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status = message["status"]
            headers = MutableHeaders(scope=message)
            headers["X-Request-ID"] = self.request_id
            headers["X-Content-Type-Options"] = "nosniff"
        elif self._must_drain and not message.get("more_body"):
            # Closing on a client that is still uploading resets its connection, and it never reads the refusal.
            await self._send({**message, "more_body": True})
            with suppress(TimeoutError):
                async with asyncio.timeout(DRAIN_S):
                    while self._must_drain:
                        await self.receive()
            message = {"type": "http.response.body"}
        await self._send(message)


def _record(scope: Scope, status: int | None, seconds: float) -> None:
    state = scope["state"]
    operation = getattr(scope.get("route"), "name", "other")
    scope["app"].state.service.metrics.requests.labels(operation, str(status)).observe(seconds)
    job_id = state.get("job_id")
    path = scope["path"][:200].encode("unicode_escape").decode()
    fields = {"method": scope["method"], "path": path, "status": status, "duration_ms": round(seconds * 1000, 1)}
    with log_fields(**fields, tenant=state.get("tenant"), job_id=job_id):
        log.log(logging.DEBUG if path in _PROBES else logging.INFO, "%s %s %s", scope["method"], path, status)

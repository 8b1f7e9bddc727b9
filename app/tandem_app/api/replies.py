"""Sends a large reply as fast as its caller reads, and counts it against the tenant until then.

The server would take any reply whole into its buffer, and keep it there for as long as the connection lasts.
"""

import asyncio
import logging

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tandem_app.api.service import Service
from tandem_app.problems import limit_note

log = logging.getLogger(__name__)

PIECE_BYTES = 256 * 1024


class PacedReplies:
    """ASGI middleware."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        large = b""

        async def send_unless_large(message: Message) -> None:
            nonlocal large
            is_last_of_tenant = not message.get("more_body") and "tenant" in scope["state"]
            if is_last_of_tenant and len(message.get("body", b"")) > PIECE_BYTES:
                large = message["body"]
            else:
                await send(message)

        await self._app(scope, receive, send_unless_large)
        if large:  # only now, so that a slow reader holds no turn
            service: Service = scope["app"].state.service
            with service.backlog.reply(scope["state"]["tenant"], len(large)):
                await _send_in_pieces(large, send, service.settings.max_wait_s)


async def _send_in_pieces(body: bytes, send: Send, patience_s: float) -> None:
    """The server closes the connection of a reply that is left unfinished."""
    try:
        for start in range(0, len(body), PIECE_BYTES):
            end = start + PIECE_BYTES
            async with asyncio.timeout(patience_s):
                await send({"type": "http.response.body", "body": body[start:end], "more_body": end < len(body)})
            await asyncio.sleep(0)  # a quick reader never makes `send` wait, and other requests must go on
    except TimeoutError:
        log.warning("The caller stopped reading its reply: %s", limit_note("max_wait_s", patience_s))

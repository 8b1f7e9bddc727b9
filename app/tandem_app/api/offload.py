"""Runs the work of a request in a helper process, within the operator's budget and its tenant's share.

No request can be told to be cheap from its size, so none is worked on in the front end itself.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from fastapi import Request

from tandem_app.api.backlog import Backlog
from tandem_app.api.bodies import Body, receive_body, too_large
from tandem_app.api.helpers import Helpers
from tandem_app.api.leaving import while_connected
from tandem_app.api.turns import Turns
from tandem_app.documents import TooDeep, decode_json
from tandem_app.logs import log_fields
from tandem_app.problems import over_limit
from tandem_app.settings import Settings
from tandem_app.storage.database import Database

T = TypeVar("T")


@dataclass(frozen=True)
class Work:
    """What an offloaded function is given. It may be killed at any point, so it writes in one transaction."""

    settings: Settings
    tenant: str
    request_id: str
    body: Body
    database: Database
    note_waiting: Callable[[float], None]
    """Takes the seconds waited for road engines so far, which the request's time limit does not count."""

    def content(self) -> bytes:
        """The body, unpacked."""
        limit = self.settings.max_body_bytes
        content = self.body.read(limit + 1)
        if len(content) > limit:
            raise too_large(limit)
        return content

    def json(self) -> Any:
        """The body, parsed."""
        limit = self.settings.max_nesting
        try:
            return decode_json(self.content(), limit)
        except TooDeep:
            raise over_limit("limit_exceeded", "max_nesting", limit, "The body is nested too deeply") from None


class Offloader:
    """Gives each request its turn at a helper process."""

    def __init__(self, settings: Settings, backlog: Backlog) -> None:
        self.helpers = Helpers(settings)
        self.turns = Turns(settings, settings.max_helpers, settings.max_helpers_per_tenant)
        self._settings, self._backlog = settings, backlog
        self._watchers = ThreadPoolExecutor(settings.max_helpers, thread_name_prefix="helper")

    async def run(self, request: Request, function: Callable[..., T], *arguments: object) -> T:
        """Receive the body, then call `function(work, *arguments)`. All that goes in and out must pickle."""
        tenant = request.state.tenant
        async with AsyncExitStack() as cleanup:
            cleanup.enter_context(self._backlog.request(tenant))
            body = await receive_body(request, self._settings, partial(self._backlog.body, tenant), cleanup)
            return await self._while_wanted(request, body, function, arguments)

    async def run_again(self, request: Request, function: Callable[..., T], *arguments: object) -> T:
        """As `run`, for a request whose body an earlier call has taken."""
        with self._backlog.request(request.state.tenant):
            return await self._while_wanted(request, Body(b"", gzipped=False), function, arguments)

    def warm_up(self) -> None:
        """Begin to start a helper, so that the first request need not wait for one."""
        self._watchers.submit(self.helpers.warm_up)

    def close(self) -> None:
        """End the helper processes."""
        self.helpers.close()
        self._watchers.shutdown(wait=False, cancel_futures=True)

    async def _while_wanted(
        self, request: Request, body: Body, function: Callable[..., T], arguments: tuple[object, ...]
    ) -> T:
        tenant = request.state.tenant
        work = partial(Work, self._settings, tenant, request.state.request_id, body)
        call = partial(_call, work, function, arguments)
        result: T = await while_connected(request, self._in_turn(tenant, body, call))
        return result

    async def _in_turn(self, tenant: str, body: Body, call: Callable[..., Any]) -> Any:
        async with self.turns.turn(tenant, large=body.is_large):
            self._backlog.require_room(tenant)
            abandoned = threading.Event()
            running = asyncio.get_running_loop().run_in_executor(self._watchers, self.helpers.run, call, abandoned)
            try:
                return await asyncio.shield(running)
            except asyncio.CancelledError:
                abandoned.set()
                await asyncio.gather(running, return_exceptions=True)  # the turn lasts as long as the process
                raise


def _call(make_work: Callable[..., Work], function: Callable[..., T], arguments: tuple[object, ...], *rest: Any) -> T:
    work = make_work(*rest)
    with log_fields(request_id=work.request_id):
        return function(work, *arguments)

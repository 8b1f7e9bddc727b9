"""Runs the work of a request off the event loop: light work on a thread, heavy work in a helper process.

Parsing a large instance holds the GIL for seconds, so a thread would not keep other requests moving.
"""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AsyncExitStack
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeVar

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from tandem_app.api.bodies import LIGHT_BYTES, Body, receive_body, too_large
from tandem_app.documents import TooDeep, decode_json
from tandem_app.problems import Problem, over_limit
from tandem_app.processes import yield_to_requests
from tandem_app.settings import Settings
from tandem_app.storage.database import UNAVAILABLE, Database, portable

HELPERS = 2

T = TypeVar("T")


class _TooHeavy(Exception):
    """The work must start again in a helper process."""


@dataclass(frozen=True)
class Work:
    """What an offloaded function is given. It may be started twice, so it reads all its input before it writes."""

    settings: Settings
    database: Database
    tenant: str
    request_id: str
    body: Body
    in_helper: bool

    def weigh(self, size_bytes: int) -> None:
        """Declare that a document of this size is about to be parsed."""
        if size_bytes > LIGHT_BYTES and not self.in_helper:
            raise _TooHeavy

    def content(self) -> bytes:
        """The body, unpacked."""
        limit = self.settings.max_body_bytes
        content = self.body.read((limit if self.in_helper else min(limit, LIGHT_BYTES)) + 1)
        if len(content) > limit:
            raise too_large(limit)
        self.weigh(len(content))
        return content

    def json(self) -> Any:
        """The body, parsed."""
        limit = self.settings.max_nesting
        try:
            return decode_json(self.content(), limit)
        except TooDeep:
            raise over_limit("limit_exceeded", "max_nesting", limit, "The body is nested too deeply") from None


class Offloader:
    """Owns the helper processes, which start with the first heavy request."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings = settings
        self._database = database
        self._pool: ProcessPoolExecutor | None = None
        self._starting = threading.Lock()

    async def run(self, request: Request, function: Callable[..., T], *arguments: object) -> T:
        """Receive the body, then call `function(work, *arguments)`. All that goes in and out must pickle."""
        tenant, request_id = request.state.tenant, request.state.request_id
        async with AsyncExitStack() as cleanup:
            body = await receive_body(request, self._settings.max_body_bytes, cleanup)
            try:
                work = Work(self._settings, self._database, tenant, request_id, body, in_helper=False)
                return await run_in_threadpool(function, work, *arguments)
            except _TooHeavy:
                call = partial(_in_helper, self._settings, tenant, request_id, body, function, arguments)
                return await self._run_heavy(call)

    def close(self) -> None:
        """End the helper processes."""
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
            for helper in multiprocessing.active_children():
                helper.kill()

    async def _run_heavy(self, call: Callable[[], T]) -> T:
        pool = await asyncio.to_thread(self._current_pool)
        try:
            return await asyncio.wrap_future(await asyncio.to_thread(_submit, pool, call))
        except BrokenProcessPool:
            if self._pool is pool:
                self._pool = None
            raise Problem("unavailable", "The process that read this request died, perhaps short of memory.") from None

    def _current_pool(self) -> ProcessPoolExecutor:
        """Making a pool imports modules and starts a process, so it is kept off the event loop."""
        with self._starting:
            pool = self._pool = self._pool or ProcessPoolExecutor(
                HELPERS, multiprocessing.get_context("spawn"), initializer=_prepare_helper
            )
        return pool


def _submit(pool: ProcessPoolExecutor, call: Callable[[], T]) -> Future[T]:
    """This may start a helper, whose imports take seconds. Left to itself it could only step back after them."""
    future = pool.submit(call)
    for helper in multiprocessing.active_children():
        if helper.pid:
            yield_to_requests(helper.pid)
    return future


def _prepare_helper() -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()


@cache
def _helper_database(settings: Settings) -> Database:
    return Database(settings)


def _in_helper(
    settings: Settings,
    tenant: str,
    request_id: str,
    body: Body,
    function: Callable[..., T],
    arguments: tuple[object, ...],
) -> T:
    try:
        return function(Work(settings, _helper_database(settings), tenant, request_id, body, True), *arguments)
    except UNAVAILABLE as error:
        raise portable(error) from None

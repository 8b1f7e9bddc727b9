"""Receiving a request body within its size limit, without holding a large one in the front end's memory."""

import asyncio
import gzip
import io
import logging
import zlib
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import Request
from starlette.requests import ClientDisconnect

from tandem_app.problems import Problem, over_limit

log = logging.getLogger(__name__)

WRITE_BYTES = 1024 * 1024
LIGHT_BYTES = 128 * 1024
"""Up to this size, parsing and validating hold the GIL too briefly to delay other requests."""


@dataclass(frozen=True)
class Body:
    """A body as it was sent: in memory if light, else in a temporary file."""

    content: bytes | Path
    gzipped: bool

    def read(self, at_most: int) -> bytes:
        """Up to `at_most` bytes of it, unpacked."""
        with io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb") as stream:
            if not self.gzipped:
                return stream.read(at_most)
            try:
                return gzip.GzipFile(fileobj=stream).read(at_most)
            except (gzip.BadGzipFile, EOFError, zlib.error) as error:
                raise Problem("malformed_body", f"The body is not valid gzip: {error}") from None


def too_large(limit: int) -> Problem:
    """The refusal of a body."""
    return over_limit("body_too_large", "max_body_bytes", limit, "The body has too many bytes, as sent or unpacked")


async def receive_body(request: Request, limit: int, cleanup: AsyncExitStack) -> Body:
    """Take in the body. Its temporary file, if it needs one, lasts until `cleanup` closes."""
    encoding = request.headers.get("content-encoding", "identity").strip().lower()
    if encoding not in ("identity", "gzip", "x-gzip"):
        raise Problem("unsupported_encoding", f"Content-Encoding must be gzip or absent, not {encoding[:40]!r}.")
    gzipped = encoding != "identity"
    chunks, head = _chunks(request, limit), bytearray()
    async for chunk in chunks:
        head += chunk
        if len(head) > LIGHT_BYTES:
            break
    else:
        return Body(bytes(head), gzipped)
    try:
        return Body(await _spool(head, chunks, cleanup), gzipped)
    except OSError as error:
        log.error("A request's body cannot be written to a temporary file: %s", error)
        raise Problem("unavailable", f"The service has nowhere to put a body this large: {error.strerror}.") from None


async def _spool(head: bytearray, chunks: AsyncIterator[bytes], cleanup: AsyncExitStack) -> Path:
    # Even making or closing a file can wait for a disk that the database keeps busy.
    folder = await asyncio.to_thread(lambda: TemporaryDirectory(prefix="tandem-"))
    cleanup.push_async_callback(asyncio.to_thread, folder.cleanup)
    path = Path(folder.name, "body")
    async for chunk in chunks:
        head += chunk
        if len(head) > WRITE_BYTES:
            await asyncio.to_thread(_append, path, head)
            head.clear()
    await asyncio.to_thread(_append, path, head)
    return path


def _append(path: Path, content: bytearray) -> None:
    with path.open("ab") as file:
        file.write(content)


async def _chunks(request: Request, limit: int) -> AsyncIterator[bytes]:
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large(limit)
    received = 0
    try:
        async for chunk in request.stream():
            received += len(chunk)
            if received > limit:
                raise too_large(limit)
            yield chunk
    except ClientDisconnect:
        raise Problem("malformed_body", "The connection closed before the body was complete.") from None

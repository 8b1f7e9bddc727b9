"""The HTTP connection to one engine: retries with backoff, a quota, and errors fit for tenants to read."""

import logging
import random
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import httpx

from tandem.roads.errors import EngineError, EngineUnavailable, Stopped
from tandem.roads.quota import Quota
from tandem.roads.settings import EngineSettings
from tandem.roads.store import Store

log = logging.getLogger(__name__)

CONNECT_TIMEOUT_S = 5.0
MAX_PAUSE_S = 60.0
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
_MAX_QUOTED = 200

T = TypeVar("T")

_ssl_context = cache(httpx.create_ssl_context)


class Passing(Exception):
    """A failure that may be over at the next try."""

    def __init__(self, cause: str, pause_s: float = 0.0) -> None:
        super().__init__(cause)
        self.pause_s = pause_s


class Refusal(Exception):
    """The engine will not answer this request, and says why."""


class Line:
    """Safe to share between threads."""

    def __init__(self, name: str, settings: EngineSettings, store: Store | None) -> None:
        self._name, self._settings, self._url = name, settings, httpx.URL(settings.url)
        self._client = httpx.Client(
            timeout=httpx.Timeout(settings.timeout_s, connect=min(CONNECT_TIMEOUT_S, settings.timeout_s)),
            verify=_ssl_context(),
            trust_env=self._url.scheme == "https",  # a proxy is for the way out, not for an engine next door
            headers={"User-Agent": "tandem-routing"},
        )
        self._closed, self._quota = threading.Event(), Quota(settings, store)

    def ask(self, path: str, read: Callable[[int, Any], T], *, cells: int = 0, **request: Any) -> T:
        """GET a path, or POST it if there is `json`, and `read` the status and the decoded reply.

        `read` may raise Passing or Refusal; a reply that it trips over is reported as unreadable. `cells` count
        against the quota.
        """
        settings, tries = self._settings, 0
        while True:
            tries += 1
            while wait_s := self._quota.spend(cells):
                self._pause(wait_s)
            try:
                return self._read(self._send(path, request), read)
            except Passing as failure:
                if tries > settings.retries:
                    times = "once" if tries == 1 else f"{tries} times"
                    message = f"The road engine {self._name!r} is unavailable: {failure} (tried {times})."
                    raise EngineUnavailable(message) from None
                pause_s = max(failure.pause_s, settings.retry_s * 2 ** (tries - 1) * random.uniform(1, 1.25))
                log.info("The road engine %r failed, and will be tried again: %s", self._name, failure)
                self._pause(min(pause_s, MAX_PAUSE_S))

    def close(self) -> None:
        """Drop the connections, and wake whoever waits to try again."""
        self._closed.set()
        self._client.close()

    def _send(self, path: str, request: dict[str, Any]) -> httpx.Response:
        base, _, own_query = self._url.raw_path.decode().partition("?")
        joined = f"{'&' if '?' in path else '?'}{own_query}" if own_query else ""
        url = self._url.copy_with(raw_path=f"{base.rstrip('/')}{path}{joined}".encode())
        try:
            reply = self._client.request("POST" if "json" in request else "GET", url, **request)
        except (httpx.ConnectError, httpx.ConnectTimeout):
            raise Passing("no connection could be made") from None
        except httpx.TimeoutException:
            raise Passing(f"it did not answer within {self._settings.timeout_s:g} s") from None
        except httpx.RequestError:
            raise Passing("the connection broke") from None
        if reply.status_code in _PASSING_STATUSES:
            asked = reply.headers.get("retry-after", "")
            raise Passing(f"it answered HTTP {reply.status_code}", float(asked) if asked.isdecimal() else 0.0)
        return reply

    def _read(self, reply: httpx.Response, read: Callable[[int, Any], T]) -> T:
        engine, status = f"The road engine {self._name!r}", reply.status_code
        try:
            return read(status, reply.json())
        except Refusal as refusal:
            raise EngineError(f"{engine} refused a request (HTTP {status}): {self._quoted(str(refusal))}") from None
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            kind = self._settings.kind
            message = f"{engine} gave a reply (HTTP {status}) that is not one of {kind}; check its kind, url and key."
            raise EngineError(message) from None

    def _quoted(self, text: str) -> str:
        """The engine's own words, which may repeat the request, without the secrets in that."""
        key = self._settings.api_key
        for secret in filter(None, (key and key.get_secret_value(), self._url.password, *self._url.params.values())):
            text = text.replace(str(secret), "…")
        return "".join(filter(str.isprintable, text[:_MAX_QUOTED]))

    def _pause(self, seconds: float) -> None:
        if self._closed.wait(max(0.0, seconds)):
            raise Stopped("The request was abandoned.")

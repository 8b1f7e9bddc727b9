"""Who is calling. With keys, the key's tenant; until the first key is made, whoever is on this machine."""

from collections.abc import AsyncIterator
from inspect import iscoroutinefunction
from ipaddress import IPv6Address, ip_address
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.requests import HTTPConnection
from fastapi.security import HTTPBearer

from tandem_app.api.service import Service
from tandem_app.problems import Problem
from tandem_app.settings import Settings


class _Gate(HTTPBearer):
    """Finds the caller's tenant, and counts the request against its rate."""

    async def __call__(self, request: HTTPConnection) -> None:
        service: Service = request.app.state.service
        credentials = await super().__call__(request)
        tenant = await service.keys.tenant(credentials.credentials if credentials else None)
        if tenant is None and credentials:
            raise Problem("unauthorized", "The API key is unknown or revoked.")
        if tenant is None:
            raise Problem("unauthorized", "Send an API key as `Authorization: Bearer KEY`.")
        if not credentials:
            _check_keyless(request, service.settings)
        request.state.tenant = tenant
        service.rate_limiter.admit(tenant)


authenticate = _Gate(
    scheme_name="ApiKey",
    description="A key from `tandem keys create`. Not needed until the first key is made.",
    auto_error=False,
)


async def _tenant(request: Request) -> AsyncIterator[str]:
    service: Service = request.app.state.service
    tenant = str(request.state.tenant)
    if iscoroutinefunction(request.scope["endpoint"]):
        yield tenant
        return
    with service.backlog.request(tenant):
        async with service.threads.turn(tenant):
            service.backlog.require_room(tenant)
            yield tenant


Tenant = Annotated[str, Depends(_tenant)]
"""The caller's tenant, in a route under `authenticate`. A route that runs on a thread waits here for its turn."""


def is_loopback(host: str | None) -> bool:
    """Whether a name or address can only mean this machine."""
    if host is None:
        return False
    try:
        address = ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return ((address.ipv4_mapped if isinstance(address, IPv6Address) else None) or address).is_loopback


def _check_keyless(request: HTTPConnection, settings: Settings) -> None:
    """Keep out other machines, and web pages that would use a visitor's browser to reach this one."""
    host = request.headers.get("host", "").lower()
    # A page can point its own name at 127.0.0.1, which the Host header gives away.
    local = is_loopback(request.client.host if request.client else None) and is_loopback(_host_name(host))
    if not local and not settings.allow_anonymous:
        raise Problem("forbidden", "Without API keys the service answers only on localhost. See `tandem keys create`.")
    origin = request.headers.get("origin")
    foreign = origin is not None and origin.lower().partition("://")[2] != host
    if foreign or request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        raise Problem("forbidden", "Without API keys the service does not answer pages of another origin.")


def _host_name(header: str) -> str | None:
    try:
        return urlsplit(f"//{header}").hostname
    except ValueError:
        return None

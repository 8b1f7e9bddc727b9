"""Who is calling. With keys, the key's tenant; until the first key is made, whoever is on this machine."""

from ipaddress import IPv6Address, ip_address
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from tandem_app.api.service import TheService
from tandem_app.problems import Problem
from tandem_app.settings import Settings
from tandem_app.storage.keys import keys_required, tenant_of
from tandem_app.storage.tenants import DEFAULT_TENANT

_BEARER = HTTPBearer(
    scheme_name="ApiKey",
    description="A key from `tandem keys create`. Not needed until the first key is made.",
    auto_error=False,
)


async def authenticate(
    request: Request,
    service: TheService,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)],
) -> str:
    """The caller's tenant. Also counts the request against its rate."""
    if credentials:
        tenant = await run_in_threadpool(tenant_of, service.database, credentials.credentials)
        if tenant is None:
            raise Problem("unauthorized", "The API key is unknown or revoked.")
    elif await run_in_threadpool(keys_required, service.database):
        raise Problem("unauthorized", "Send an API key as `Authorization: Bearer KEY`.")
    else:
        _check_keyless(request, service.settings)
        tenant = DEFAULT_TENANT
    request.state.tenant = tenant
    service.rate_limiter.admit(tenant)
    return tenant


Tenant = Annotated[str, Depends(authenticate)]


def is_loopback(host: str | None) -> bool:
    """Whether a name or address can only mean this machine."""
    if host is None:
        return False
    try:
        address = ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return ((address.ipv4_mapped if isinstance(address, IPv6Address) else None) or address).is_loopback


def _check_keyless(request: Request, settings: Settings) -> None:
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

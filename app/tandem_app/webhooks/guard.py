"""Decides where a webhook may go.

An entry of `TANDEM_WEBHOOK_HOSTS` is `host` or `host:port`. A host listed exactly is trusted wherever it resolves.
One that only matches a wildcard must resolve to public addresses, since the caller may control its DNS.
"""

import socket
from collections.abc import Sequence
from fnmatch import fnmatchcase
from ipaddress import IPv6Address, IPv6Network, ip_address

import httpx

DEFAULT_PORTS = {"http": 80, "https": 443}
MAX_PORT = 65_535
_NAT64 = IPv6Network("64:ff9b::/96")


class ForbiddenTarget(Exception):
    """A callback URL that the service will not call."""


def check_url(text: str, allowed: Sequence[str]) -> httpx.URL:
    """Parse a callback URL and hold it against the allowed hosts, without touching the network."""
    try:
        url = httpx.URL(text)
        host = url.host
    except (httpx.InvalidURL, ValueError):
        raise ForbiddenTarget("is not a valid URL") from None
    if url.scheme not in DEFAULT_PORTS or not host or not 0 < _port(url) <= MAX_PORT:
        raise ForbiddenTarget("must be an http:// or https:// URL")
    if url.userinfo:
        raise ForbiddenTarget("must not hold a user name or password; verify the webhook's signature instead")
    if not _listed_exactly(url, allowed):
        if not any(fnmatchcase(name, entry) for name in _names(url) for entry in allowed if "*" in entry):
            raise ForbiddenTarget(f"{host} is not among the hosts that the operator allows in TANDEM_WEBHOOK_HOSTS")
        if _is_address(host) and not is_public(host):
            raise ForbiddenTarget(f"{host} is an internal address, which a wildcard does not allow")
    return url


def resolve(url: httpx.URL, allowed: Sequence[str]) -> list[str]:
    """The addresses to connect to. Using these, not the name again, leaves DNS no second answer to give."""
    found = socket.getaddrinfo(url.raw_host.decode(), _port(url), type=socket.SOCK_STREAM)
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in found))
    if not _listed_exactly(url, allowed) and not all(map(is_public, addresses)):
        raise ForbiddenTarget(f"{url.host} resolves to an internal address, which a wildcard does not allow")
    return addresses


def is_public(text: str) -> bool:
    """Whether an IP address is on the public internet, looking through IPv6 forms that wrap an IPv4 address."""
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        wrapped = ip_address(address.packed[-4:]) if address in _NAT64 else address.ipv4_mapped or address.sixtofour
        if wrapped is None and address.is_site_local:
            return False
        address = wrapped or address
    return address.is_global and not address.is_multicast and not address.is_reserved


def _is_address(host: str) -> bool:
    try:
        ip_address(host)
    except ValueError:
        return False
    return True


def _port(url: httpx.URL) -> int:
    return DEFAULT_PORTS[url.scheme] if url.port is None else url.port


def _names(url: httpx.URL) -> tuple[str, str]:
    host = f"[{url.host}]" if ":" in url.host else url.host
    return host, f"{host}:{_port(url)}"


def _listed_exactly(url: httpx.URL, allowed: Sequence[str]) -> bool:
    return any(name in allowed for name in _names(url))

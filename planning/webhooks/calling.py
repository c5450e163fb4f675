"""One call to a receiver, which must not be a way into the server's own network."""

import asyncio
import re
import socket
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import httpx
from django.conf import settings

from .models import Trouble

TIMEOUT_SECONDS = 15  # For the whole call, however slowly the answer trickles in.
NAT64, PUBLIC_IPV6 = ip_network("64:ff9b::/96"), ip_network("2000::/3")
_tls = cache(httpx.create_ssl_context)


def why_unfit(url: str) -> str:
    """As far as its text tells. A name is looked up at each call, as its address can change."""
    try:
        parsed = httpx.URL(url)
        host = parsed.host
    except (httpx.InvalidURL, ValueError):
        parsed, host = httpx.URL(), ""
    is_a_host = re.fullmatch(rb"[\w.:-]+", parsed.raw_host) and 0 <= (parsed.port or 0) < 2**16
    if parsed.scheme not in ("http", "https") or not is_a_host:
        return "Give an address such as https://orders.example/groupage."
    if parsed.userinfo:
        return "Leave the name and password out. The receiver knows us by the signature."
    with suppress(ValueError):
        if not is_allowed(ip_address("127.0.0.1" if host == "localhost" else host)):
            return "That is a private address. The operator can allow it."
    return ""


def is_allowed(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        translated = IPv4Address(int(address) % 2**32) if address in NAT64 else None
        address = address.ipv4_mapped or address.sixtofour or translated or address
    is_public = address.is_global and not address.is_multicast
    if is_public and (address.version == 4 or address in PUBLIC_IPV6):
        return True
    return any(address in network for network in settings.WEBHOOK_PRIVATE_NETWORKS)


def call(url: str, headers: Mapping[str, str], body: bytes) -> int | Trouble:
    """The answer's status. Its body is not read, and a redirect is not followed."""
    target = httpx.URL(url)
    try:
        found = socket.getaddrinfo(target.raw_host, None, type=socket.SOCK_STREAM)
    except (OSError, ValueError):
        return Trouble.UNKNOWN_HOST
    addresses = dict.fromkeys(ip_address(entry[4][0]) for entry in found)
    if not (allowed := [str(address) for address in addresses if is_allowed(address)]):
        return Trouble.PRIVATE
    try:
        return asyncio.run(asyncio.wait_for(_post(target, allowed, headers, body), TIMEOUT_SECONDS))
    except (TimeoutError, httpx.TimeoutException):
        return Trouble.TIMEOUT
    except (httpx.HTTPError, OSError):
        return Trouble.NO_CONNECTION


async def _post(
    target: httpx.URL, addresses: list[str], headers: Mapping[str, str], body: bytes
) -> int | Trouble:
    """To the addresses that were checked, since a second look-up might give others."""
    headers = {**headers, "host": target.netloc.decode()}
    name = {"sni_hostname": target.raw_host.decode()}
    timeout = httpx.Timeout(TIMEOUT_SECONDS, connect=TIMEOUT_SECONDS / 3)
    async with httpx.AsyncClient(verify=_tls(), trust_env=False, timeout=timeout) as client:
        for address in addresses:
            url = target.copy_with(host=address)
            with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                call = client.stream("POST", url, headers=headers, content=body, extensions=name)
                async with call as response:
                    return response.status_code
    return Trouble.NO_CONNECTION

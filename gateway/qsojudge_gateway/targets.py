"""Where a webhook or mail may go, and one request to a webhook."""

import asyncio
import socket
import ssl
from collections.abc import Mapping
from functools import cache
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address

import httpx

_NAT64 = IPv6Network("64:ff9b::/96")
_CONNECT_SECONDS = 3


class PrivateTarget(Exception):
    pass


def is_public(written: str) -> bool:
    address = ip_address(written)
    if isinstance(address, IPv6Address):
        inner = IPv4Address(address.packed[-4:]) if address in _NAT64 else address.ipv4_mapped or address.sixtofour
        if inner:
            return is_public(str(inner))
        if address.is_site_local:
            return False
    return address.is_global and not (address.is_multicast or address.is_reserved)


async def addresses_of(host: str | bytes, private_too: bool) -> list[str]:
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    addresses = list(dict.fromkeys(str(each[4][0]) for each in found))
    if not (private_too or all(map(is_public, addresses))):
        raise PrivateTarget("the address is not public")
    return addresses


async def post(url: httpx.URL, headers: Mapping[str, str], body: bytes, private_too: bool) -> int:
    """The answer's status; its body is not read. The caller sets the time-out."""
    *others, last = await addresses_of(url.raw_host, private_too)
    # A client of its own: a shared one would carry cookies and connections from one receiver to another.
    async with httpx.AsyncClient(
        verify=await asyncio.to_thread(_tls), trust_env=False, timeout=httpx.Timeout(None, connect=_CONNECT_SECONDS)
    ) as client:

        async def post_to(address: str) -> int:
            # To the address that was checked: the name might resolve to another the second time.
            async with client.stream(
                "POST",
                url.copy_with(host=address),
                headers={**headers, "host": url.netloc.decode()},
                content=body,
                extensions={"sni_hostname": url.raw_host.decode()},
                follow_redirects=False,
            ) as answer:
                return answer.status_code

        for address in others:
            try:
                return await post_to(address)
            except (httpx.ConnectError, httpx.ConnectTimeout):
                continue
        return await post_to(last)


@cache
def _tls() -> ssl.SSLContext:
    return httpx.create_ssl_context()

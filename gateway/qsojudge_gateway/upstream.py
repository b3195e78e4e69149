"""The gateway's calls to the services."""

import json
from collections import deque
from collections.abc import AsyncIterable, Mapping
from typing import Annotated

import httpx
from fastapi import Depends, Request

from qsojudge_chassis import logs
from qsojudge_chassis.app import REQUEST_ID_HEADER
from qsojudge_chassis.callers import CALLER_HEADER, SECRET_HEADER, Caller
from qsojudge_chassis.problems import unavailable
from qsojudge_chassis.settings import SERVICES, ServiceName, Settings

LONGEST_ANSWER_SECONDS = 3700
_CLIENTS = 8


class Upstream:
    def __init__(self, settings: Settings) -> None:
        self._replicas = {service: deque(settings.urls_of(service)) for service in SERVICES}
        # A client looks through all its connections for each of them, at every request. So there are several.
        tls = httpx.create_ssl_context(trust_env=False)
        self._clients = deque(
            httpx.AsyncClient(
                headers={SECRET_HEADER: settings.internal_token or ""},
                limits=httpx.Limits(max_connections=None, max_keepalive_connections=8, keepalive_expiry=30),
                verify=tls,
                trust_env=False,  # a proxy from the environment must not see the secret
            )
            for _ in range(_CLIENTS)
        )

    async def send(
        self,
        service: ServiceName,
        method: str,
        target: str,
        *,
        caller: Caller | None = None,
        headers: Mapping[str, str] | None = None,
        content: AsyncIterable[bytes] | bytes | None = None,
        seconds: float = LONGEST_ANSWER_SECONDS,
        stream: bool = False,
    ) -> httpx.Response:
        sent = {name: value.encode("latin-1") for name, value in (headers or {}).items()}
        sent[REQUEST_ID_HEADER] = (logs.request_id.get() or "").encode()
        sent[CALLER_HEADER] = json.dumps((caller or Caller()).model_dump(mode="json")).encode()
        replicas = self._replicas[service]
        replicas.rotate()
        self._clients.rotate()
        client = self._clients[0]
        for url in list(replicas):
            request = client.build_request(
                method,
                url + target,
                headers={name.encode(): value for name, value in sent.items()},
                content=content,
                timeout=httpx.Timeout(seconds, connect=3),
            )
            try:
                return await client.send(request, stream=stream)
            except httpx.TransportError as error:
                # Another replica may have it only if that can do no harm.
                if not (
                    isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
                    or (method == "GET" and not isinstance(error, httpx.ReadTimeout))
                ):
                    break
        raise unavailable(service)


async def _upstream(request: Request) -> Upstream:
    upstream: Upstream = request.app.state.upstream
    return upstream


Services = Annotated[Upstream, Depends(_upstream)]

"""What the mail needs to know from the services. Each raises ApiError if it cannot be had."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from pydantic import TypeAdapter

from qsojudge_api.contests import ContestInfo
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.mail import Contact
from qsojudge_chassis.problems import ApiError, not_found, unavailable
from qsojudge_chassis.settings import ServiceName
from qsojudge_gateway.upstream import Upstream

_CONTACTS = TypeAdapter(list[Contact])


@dataclass(frozen=True)
class Asker:
    upstream: Upstream
    contest: str

    async def ask(
        self, service: ServiceName, path: str, body: bytes | None = None, caller: Caller | None = None, **query: Any
    ) -> bytes:
        given = urlencode({name: value for name, value in query.items() if value is not None}, doseq=True)
        target, method = f"{path.format(id=self.contest)}?{given}", "GET" if body is None else "POST"
        answer = await self.upstream.send(service, method, target, caller=caller, content=body, seconds=120)
        if answer.status_code == 503:
            raise ApiError(503, "storage_unavailable", unavailable(service).detail)
        if not answer.is_success:
            raise not_found("contest", self.contest) if answer.status_code == 404 else unavailable(service)
        return answer.content

    async def info(self) -> ContestInfo:
        return ContestInfo.model_validate_json(await self.ask("ingest", "/v1/contests/{id}"))

    async def contacts(self, call: str | None = None, submission: int | None = None) -> list[Contact]:
        found = await self.ask("ingest", "/internal/contests/{id}/contacts", call=call, submission=submission)
        return _CONTACTS.validate_json(found)

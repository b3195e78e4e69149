"""A typed client for the gateway."""

import json
import os
import time
from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar
from urllib.parse import quote

from pydantic import BaseModel, TypeAdapter

from qsojudge_api.contests import ContestInfo
from qsojudge_api.editions import ContestResults, EditionInfo, NewEdition
from qsojudge_api.logs import Receipt, ReceivedLog, Report
from qsojudge_api.protests import NewProtest, Protest
from qsojudge_api.results import EntryDetail
from qsojudge_api.rulings import Change, FlagInfo, Preview, RulingInfo
from qsojudge_api.statistics import Statistics
from qsojudge_domain.phases import EditionKind
from qsojudge_domain.rulings import Decision
from qsojudge_domain.text import Language

if TYPE_CHECKING:
    import httpx

__all__ = ["ApiProblem", "Change", "Client", "Decision", "NewProtest"]

T = TypeVar("T")
_MOST_TRIES = 5


class ApiProblem(Exception):
    """The server's problem document. Branch on `code`."""

    def __init__(self, answer: "httpx.Response") -> None:
        is_problem = answer.headers.get("content-type", "").startswith("application/problem+json")
        self.document: dict[str, Any] = answer.json() if is_problem else {}
        self.status = answer.status_code
        self.code: str = self.document.get("code", "http_error")
        self.detail: str = self.document.get("detail", f"HTTP {answer.status_code} {answer.reason_phrase}")
        super().__init__(f"{self.code}: {self.detail}")


class Client:
    def __init__(self, url: str, token: str | None = None, *, language: Language = "en", timeout: float = 120) -> None:
        import httpx  # it takes longer to import than all the rest

        local = httpx.URL(url).host in ("127.0.0.1", "localhost", "::1")
        headers = {"Accept-Language": language} | _bearer(token)
        self.http = httpx.Client(base_url=url, headers=headers, timeout=timeout, trust_env=not local)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.http.close()

    def request(self, method: str, path: str, *, repeatable: bool = False, **arguments: Any) -> "httpx.Response":
        """Any route. Waits out a 429, and a 503 if the request does no harm when repeated."""
        arguments["params"] = {
            name: value.isoformat() if isinstance(value, datetime) else value
            for name, value in arguments.get("params", {}).items()
            if value is not None
        }
        for tries_left in reversed(range(_MOST_TRIES)):
            answer = self.http.request(method, path, **arguments)
            worth_waiting = answer.status_code == 429 or (answer.status_code == 503 and (repeatable or method == "GET"))
            if not (worth_waiting and tries_left):
                break
            pause = answer.headers.get("retry-after", "")
            time.sleep(min(int(pause), 60) if pause.isdecimal() else 1)
        if not answer.is_success:
            raise ApiProblem(answer)
        return answer

    def upload(
        self,
        contest: str,
        log: bytes,
        name: str = "log",
        *,
        received_at: datetime | None = None,
        token: str | None = None,
        key: str | None = None,
        same_sender: bool = False,
    ) -> Receipt:
        """`token` is the entry's, where the client has none of its own.

        `key` is the `Idempotency-Key`. To get a token after a lost answer, give the same one again; keep it secret.
        """
        params = {"name": name[-300:], "received_at": received_at, "same_sender": same_sender or None}
        headers = _bearer(token) | {"Idempotency-Key": key or os.urandom(16).hex()}
        answer = self.request(
            "POST", _at(contest, "logs"), repeatable=True, content=log, params=params, headers=headers
        )
        return Receipt.model_validate_json(answer.content)

    def validate(self, contest: str, log: bytes, name: str = "log") -> Report:
        """A dry run, which stores nothing."""
        answer = self.request(
            "POST", _at(contest, "logs", "validate"), repeatable=True, content=log, params={"name": name}
        )
        return Report.model_validate_json(answer.content)

    def create_contest(
        self, contest: str, *, template: str | None = None, rules: str | None = None, start: datetime | None = None
    ) -> ContestInfo:
        body = {"id": contest, "template": template, "rules": rules, "start": start and start.isoformat()}
        return ContestInfo.model_validate_json(self.request("POST", "/v1/contests", json=body).content)

    def contests(self) -> list[ContestInfo]:
        return self._get(list[ContestInfo], "/v1/contests")

    def contest(self, contest: str) -> ContestInfo:
        return self._get(ContestInfo, _at(contest))

    def close_intake(self, contest: str) -> ContestInfo:
        return ContestInfo.model_validate_json(
            self.request("PATCH", _at(contest), repeatable=True, json={"closed": True}).content
        )

    def issue_token(
        self, contest: str, role: Literal["judge", "dashboard", "entrant"], name: str, call: str | None = None
    ) -> str:
        return str(
            self.request("POST", _at(contest, "tokens"), json={"role": role, "name": name, "call": call}).json()[
                "token"
            ]
        )

    def logs(self, contest: str) -> Iterator[ReceivedLog]:
        return self._paged(ReceivedLog, _at(contest, "logs"))

    def results(self, contest: str, *, wait: float = 0, edition: int | None = None) -> ContestResults:
        return self._get(ContestResults, _at(contest, "results"), wait=wait, edition=edition)

    def entry(
        self, contest: str, call: str, *, wait: float = 0, edition: int | None = None, part: str | None = None
    ) -> EntryDetail:
        return self._get(EntryDetail, _at(contest, "entries", call), wait=wait, edition=edition, part=part)

    def statistics(self, contest: str) -> Statistics:
        return self._get(Statistics, _at(contest, "statistics"))

    def flags(self, contest: str) -> Iterator[FlagInfo]:
        """The open ones."""
        return self._paged(FlagInfo, _at(contest, "flags"))

    def preview(self, contest: str, change: Change) -> Preview:
        answer = self.request("POST", _at(contest, "preview"), repeatable=True, json=change.model_dump(mode="json"))
        return Preview.model_validate_json(answer.content)

    def rule(self, contest: str, decision: Decision) -> RulingInfo:
        return self._post(RulingInfo, _at(contest, "rulings"), decision)

    def publish(
        self, contest: str, kind: EditionKind, *, protest_days: int | None = None, wait: float = 60
    ) -> EditionInfo:
        return self._post(
            EditionInfo, _at(contest, "editions"), NewEdition(kind=kind, protest_days=protest_days), wait=wait
        )

    def protest(self, contest: str, protest: NewProtest) -> Protest:
        return self._post(Protest, _at(contest, "protests"), protest)

    def archive(self, contest: str, edition: int) -> bytes:
        return self.request("GET", _at(contest, "editions", edition, "archive")).content

    def events(self, contest: str, *, after: int | None = None, follow: bool = True) -> Iterator[dict[str, Any]]:
        """The event feed. To resume after a break, pass the last event's `sequence` as `after`."""
        params = {"follow": follow} | ({} if after is None else {"after": after})
        with self.http.stream("GET", _at(contest, "events"), params=params) as answer:
            if not answer.is_success:
                answer.read()
                raise ApiProblem(answer)
            yield from (json.loads(line[5:]) for line in answer.iter_lines() if line.startswith("data:"))

    def _get(self, kind: type[T], path: str, **params: Any) -> T:
        patience = (self.http.timeout.read or 0) + params.get("wait", 0)
        return TypeAdapter(kind).validate_json(self.request("GET", path, params=params, timeout=patience).content)

    def _post(self, kind: type[T], path: str, body: BaseModel, **params: Any) -> T:
        return TypeAdapter(kind).validate_json(
            self.request("POST", path, json=body.model_dump(mode="json"), params=params).content
        )

    def _paged(self, kind: type[T], path: str) -> Iterator[T]:
        offset = 0
        while offset is not None:
            page = self.request("GET", path, params={"limit": 1000, "offset": offset}).json()
            yield from map(TypeAdapter(kind).validate_python, page["items"])
            offset = page["next_offset"]


def _at(contest: str, *steps: object) -> str:
    return "/".join(["/v1/contests", *(quote(str(each).replace("/", "_"), safe="") for each in (contest, *steps))])


def _bearer(token: str | None) -> dict[str, str]:
    return {"Authorization": f"Bearer {token}"} if token else {}

"""A typed client for the gateway."""

import time
from datetime import datetime
from typing import Any, Self
from urllib.parse import quote

import httpx

from qsojudge_domain.text import Language
from qsojudge_ingest.intake import Receipt

_MOST_TRIES = 5


class ApiProblem(Exception):
    """The server's problem document. Branch on `code`."""

    def __init__(self, answer: httpx.Response) -> None:
        is_problem = answer.headers.get("content-type", "").startswith("application/problem+json")
        self.document: dict[str, Any] = answer.json() if is_problem else {}
        self.status = answer.status_code
        self.code: str = self.document.get("code", "http_error")
        self.detail: str = self.document.get("detail", f"HTTP {answer.status_code} {answer.reason_phrase}")
        super().__init__(f"{self.code}: {self.detail}")


class Client:
    def __init__(self, url: str, token: str | None = None, *, language: Language = "en", timeout: float = 120) -> None:
        local = httpx.URL(url).host in ("127.0.0.1", "localhost", "::1")
        headers = {"Accept-Language": language} | _bearer(token)
        self.http = httpx.Client(base_url=url, headers=headers, timeout=timeout, trust_env=not local)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.http.close()

    def request(self, method: str, path: str, *, repeatable: bool = False, **arguments: Any) -> httpx.Response:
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
    ) -> Receipt:
        """`token` is the entry's, where the client has none of its own."""
        params = {"name": name[-300:], "received_at": received_at}
        answer = self.request(
            "POST", _at(contest, "logs"), repeatable=True, content=log, params=params, headers=_bearer(token)
        )
        return Receipt.model_validate_json(answer.content)


def _at(contest: str, *steps: object) -> str:
    return "/".join(["/v1/contests", *(quote(str(each).replace("/", "_"), safe="") for each in (contest, *steps))])


def _bearer(token: str | None) -> dict[str, str]:
    return {"Authorization": f"Bearer {token}"} if token else {}

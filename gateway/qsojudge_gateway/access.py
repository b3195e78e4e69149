"""Who a request comes from, and whether they may."""

import asyncio
import base64
import hashlib
import hmac
import secrets
from urllib.parse import quote

from fastapi import Request
from pydantic import JsonValue
from sqlmodel import Session, col, select

from qsojudge_api.tokens import Role
from qsojudge_chassis.callers import Caller, Ownership
from qsojudge_chassis.problems import ApiError, forbidden, unavailable
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_domain.events import Event, now
from qsojudge_domain.text import Text
from qsojudge_gateway.tables import Token
from qsojudge_gateway.upstream import Upstream

_BEARER = {"WWW-Authenticate": "Bearer"}
_TOKEN_NEEDED = Text(
    "This needs a token, sent as Authorization: Bearer.", "Нужен ключ доступа в заголовке Authorization: Bearer."
)
_BAD_TOKEN = Text("The token is unknown or has been revoked.", "Ключ доступа неизвестен или отозван.")


def hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def bearer_token(request: Request) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def is_organisers(settings: Settings, token: str) -> bool:
    return bool(settings.admin_token) and hmac.compare_digest(hashed(token), hashed(settings.admin_token or ""))


def access_changed(runtime: Runtime, session: Session, contest: str, actor: str | None, **data: JsonValue) -> None:
    """Judges read the data in the audit trail, so it must hold no secret."""
    runtime.outbox.add(session, Event(type="access.changed", contest=contest, actor=actor, data=data))


def token_changed(runtime: Runtime, session: Session, row: Token, change: str, actor: str | None) -> None:
    access_changed(
        runtime,
        session,
        row.contest or "",
        actor,
        change=change,
        token=row.id,
        role=row.role,
        name=row.name,
        call=row.call,
    )


def issue(runtime: Runtime, session: Session, row: Token, actor: str | None) -> str:
    """Gives the token itself, which is stored nowhere."""
    secret = grown(runtime.settings, row.seed) if row.seed else new_secret(row)
    row.sha256 = hashed(secret)
    session.add(row)
    session.flush()
    token_changed(runtime, session, row, "token_issued", actor)
    return secret


def grown(settings: Settings, seed: str) -> str:
    """The database alone does not give it: the key is the organiser's token, which could issue any other as well."""
    key = settings.admin_token or settings.internal_token or ""
    return f"qj_{base64.urlsafe_b64encode(hmac.digest(key.encode(), seed.encode(), 'sha256')[:30]).decode()}"


def new_secret(row: Token) -> str:
    secret = f"qj_{secrets.token_urlsafe(30)}"
    row.sha256 = hashed(secret)
    return secret


def revoke(runtime: Runtime, session: Session, row: Token, actor: str | None) -> None:
    if row.revoked_at is None:
        row.revoked_at = now()
        token_changed(runtime, session, row, "token_revoked", actor)


async def admitted(request: Request, roles: frozenset[Role]) -> Caller:
    """The caller, if their role in the contest that the path names is one of these."""
    runtime: Runtime = request.app.state.runtime
    if not request.headers.get("authorization"):
        if "public" not in roles:
            raise ApiError(401, "token_needed", _TOKEN_NEEDED, _BEARER)
        return Caller()
    token = bearer_token(request)
    contest = request.path_params.get("id")
    caller = await _identify(runtime, token, contest) if token else None
    if caller and caller.role == "entrant":
        caller = await _as_owner(
            request.app.state.upstream, contest or "", caller, "public" in roles and request.method == "GET"
        )
    if caller is None:
        raise ApiError(401, "bad_token", _BAD_TOKEN, _BEARER)
    if caller.role not in roles:
        raise forbidden()
    return caller


async def _identify(runtime: Runtime, token: str, contest: str | None) -> Caller | None:
    if is_organisers(runtime.settings, token):
        return Caller(role="organiser", name="organiser")

    def look_up() -> Token | None:
        with runtime.database.read() as session:
            return session.exec(
                select(Token).where(Token.sha256 == hashed(token), col(Token.revoked_at).is_(None))
            ).first()

    row = await asyncio.to_thread(look_up)
    if row is None:
        return None
    if row.contest not in (None, contest):
        return Caller()  # outside its own contest, a token is worth what no token is
    return Caller.model_validate(
        {"role": row.role, "name": row.name, "call": row.call, "owner": row.owner, "token": row.id}
    )


async def _as_owner(upstream: Upstream, contest: str, caller: Caller, anybody_may: bool) -> Caller | None:
    """None once the entry has gone to somebody else. While ingest cannot say, the token is worth what no token is."""
    try:
        answer = await upstream.send(
            "ingest", "GET", f"/internal/contests/{contest}/owned?owner={quote(caller.owner or '')}", seconds=10
        )
        if answer.status_code == 404:
            return None
        if not answer.is_success:
            raise unavailable("ingest")
    except ApiError:
        if anybody_may:
            return Caller()
        raise
    return caller.model_copy(update={"call": Ownership.model_validate_json(answer.content).call})

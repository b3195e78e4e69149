"""Who a request comes from, and whether they may."""

import asyncio
import hashlib
import hmac
import secrets

from fastapi import Request
from pydantic import JsonValue
from sqlmodel import Session, col, select

from qsojudge_api.tokens import Role
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import ApiError, forbidden
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_domain.events import Event, now
from qsojudge_domain.text import Text
from qsojudge_gateway.tables import Token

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


def issue(
    runtime: Runtime, session: Session, role: Role, name: str, contest: str, call: str | None, actor: str | None
) -> tuple[Token, str]:
    """A new token's row, and the token itself, which is stored nowhere."""
    secret = f"qj_{secrets.token_urlsafe(30)}"
    row = Token(sha256=hashed(secret), role=role, name=name, contest=contest, call=call, created_at=now())
    session.add(row)
    session.flush()
    token_changed(runtime, session, row, "token_issued", actor)
    return row, secret


def entry_token(runtime: Runtime, contest: str, call: str, replaced_by: str | None) -> str | None:
    """None if the entry was ever given one, unless a judge has it replaced: its holder may be an impostor."""
    with runtime.database.write() as session:
        runtime.database.lock(session, f"entry/{contest}/{call}")
        earlier = session.exec(select(Token).where(Token.contest == contest, Token.call == call)).all()
        if earlier and not replaced_by:
            return None
        for row in earlier:
            revoke(runtime, session, row, replaced_by)
        return issue(runtime, session, "entrant", call, contest, call, replaced_by)[1]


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
    caller = await _identify(runtime, token, request.path_params.get("id")) if token else None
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
    return Caller.model_validate({"role": row.role, "name": row.name, "call": row.call})

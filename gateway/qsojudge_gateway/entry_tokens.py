"""Entrants' tokens. Ingest decides who owns an entry; the gateway only hands out what proves it."""

import secrets
from typing import Any

from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Grant, Ownership
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event, now
from qsojudge_gateway.access import grown, hashed, issue, new_secret, revoke
from qsojudge_gateway.tables import Token

MOST_FOR_ONE_FILE = 5


def granted_token(runtime: Runtime, contest: str, grant: Grant, actor: str | None) -> str | None:
    """An owner gets one. A repeat of that very request gets another, since the first answer may have been lost."""
    with runtime.database.write() as session:
        earlier = [each for each in _tokens_of(runtime, session, contest, grant.owner) if not each.seed]
        same = [each for each in earlier if each.submission == grant.submission and each.revoked_at is None]
        if earlier and not (grant.repeated and same):
            return None
        if len(same) >= MOST_FOR_ONE_FILE:
            return new_secret(same[-1])
        given = grant.model_dump(exclude={"repeated"})
        return issue(
            runtime, session, Token(**given, role="entrant", name=grant.call, contest=contest, created_at=now()), actor
        )


def standing_token(
    runtime: Runtime, session: Session, contest: str, entry: Ownership, submission: int | None, actor: str
) -> str:
    """The same each time, until it is revoked. An owner has one that judges give out, with no `submission`, and one for letters."""
    for each in _tokens_of(runtime, session, contest, entry.owner):
        fits = each.revoked_at is None and (each.submission is None) == (submission is None)
        if each.seed and fits and hashed(secret := grown(runtime.settings, each.seed)) == each.sha256:
            return secret
    given: dict[str, Any] = dict(entry) | {"submission": submission, "seed": secrets.token_hex(16)}
    return issue(
        runtime, session, Token(**given, role="entrant", name=entry.call, contest=contest, created_at=now()), actor
    )


def end_claimed_tokens(runtime: Runtime, contest: str, used: int) -> None:
    """A log has come with a token that a judge gave out. Whoever got one by sending a file may be somebody else."""
    with runtime.database.read() as session:
        token = session.get_one(Token, used)
    if token.submission is None:
        with runtime.database.write() as session:
            for each in _tokens_of(runtime, session, contest, token.owner or ""):
                if each.submission is not None:
                    revoke(runtime, session, each, token.name)


def note_new_owner(runtime: Runtime, session: Session, event: Event) -> None:
    """The former owner's tokens are dead already. This makes the list of tokens and the audit trail say so."""
    if former := event.data.get("former_owner"):
        for each in _tokens_of(runtime, session, event.contest, str(former)):
            revoke(runtime, session, each, event.actor)


def _tokens_of(runtime: Runtime, session: Session, contest: str, owner: str) -> list[Token]:
    runtime.database.lock(session, f"owner/{contest}/{owner}")
    return list(session.exec(select(Token).filter_by(contest=contest, owner=owner).order_by(col(Token.id))))

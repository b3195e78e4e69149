"""Links that sign the organiser in once, so that the token itself reaches no command line and no browser's history."""

import secrets
from datetime import timedelta

from fastapi import APIRouter
from sqlmodel import col, delete

from qsojudge_api.tokens import OneTimeLink
from qsojudge_chassis.database import Database
from qsojudge_chassis.runtime import Running
from qsojudge_domain.events import now
from qsojudge_gateway.access import hashed
from qsojudge_gateway.guards import only
from qsojudge_gateway.routes import ORGANISER
from qsojudge_gateway.tables import SignInLink

router = APIRouter(tags=["tokens"])

_GOOD_FOR = timedelta(minutes=5)


@router.post("/v1/sign-in-links", status_code=201, **only(ORGANISER))
def make_sign_in_link(runtime: Running) -> OneTimeLink:
    """A link that works once, within five minutes."""
    code, expires_at = secrets.token_urlsafe(30), now() + _GOOD_FOR
    with runtime.database.write() as session:
        session.exec(delete(SignInLink).where(col(SignInLink.expires_at) < now()))
        session.add(SignInLink(sha256=hashed(code), expires_at=expires_at))
    return OneTimeLink(path=f"/sign-in/once/{code}", expires_at=expires_at)


def use_up(database: Database, code: str) -> bool:
    """Whether it was good."""
    link = delete(SignInLink).filter_by(sha256=hashed(code)).where(col(SignInLink.expires_at) > now())
    with database.write() as session:
        return bool(session.exec(link).rowcount)

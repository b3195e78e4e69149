"""Which letters are due. Each is noted in the transaction of its cause, and only while the contest can send."""

from datetime import timedelta
from functools import partial
from typing import Any

from sqlmodel import Session, select, update

from qsojudge_api.mail import NoticeKind
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.erasure import Erasure
from qsojudge_domain.events import Event, now
from qsojudge_gateway.mail.accounts import sender_of
from qsojudge_gateway.tables import Notice

STALE_AFTER = timedelta(days=7)


def add_notice(
    runtime: Runtime,
    session: Session,
    contest: str,
    kind: NoticeKind,
    cause: object,
    call: str | None,
    about: dict[str, Any],
) -> None:
    if sender_of(runtime.settings, session, contest):
        runtime.database.lock_contest(session, contest)
        if not session.exec(select(Notice.id).filter_by(contest=contest, cause=f"{kind}/{cause}")).first():
            session.add(
                Notice(
                    contest=contest,
                    kind=kind,
                    cause=f"{kind}/{cause}",
                    call=call,
                    about=about,
                    made_at=now(),
                    not_before=now(),
                )
            )


def follow_events(runtime: Runtime) -> None:
    runtime.consume("mail", ["entry.changed", "results.published", "protest.decided"], partial(_on_event, runtime))
    runtime.own_erasing = _forget_recipients


def _on_event(runtime: Runtime, session: Session, event: Event) -> None:
    if event.at < now() - STALE_AFTER:
        return
    add, said = partial(add_notice, runtime, session, event.contest), event.data
    if event.type == "results.published":
        add("report", said["edition"], None, {"edition": said["edition"]})  # with no call, it stands for all
    elif event.type == "protest.decided":
        if said["state"] != "withdrawn":
            add("protest", event.id, str(said["by"]), {key: said[key] for key in ("protest", "state", "reason")})
    else:
        about = {"submission": said.get("submission"), "at_once": said["change"] == "log_received"}
        if said.get("new_owner"):
            add("link", event.id, str(said["call"]), about)
        if said.get("replaced"):
            more = {"replaced": said["replaced"], "new_owner": bool(said.get("new_owner"))}
            add("replaced", event.id, str(said["call"]), about | more)


def _forget_recipients(session: Session, erasure: Erasure) -> None:
    session.exec(update(Notice).filter_by(contest=erasure.contest).values(recipient=None))

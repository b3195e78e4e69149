"""A contest's mail account, and its outbox."""

import asyncio
from datetime import datetime

from fastapi import APIRouter
from sqlmodel import Session, col, delete, select, update

from qsojudge_api.mail import MailArrangement, MailSetup, MailState, NewMailAccount, SentLetter
from qsojudge_api.pages import Page
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running, Runtime, until
from qsojudge_domain.events import now
from qsojudge_domain.text import Language, Text
from qsojudge_gateway.access import access_changed
from qsojudge_gateway.guards import Admitted, ExistingContest, PresumedContest, only
from qsojudge_gateway.limits import SmallBodyRoute
from qsojudge_gateway.mail import smtp
from qsojudge_gateway.mail.accounts import Sender, arrangement_of, note_check, sender_of, setup_of
from qsojudge_gateway.mail.connections import MailError
from qsojudge_gateway.mail.words import STATES, TROUBLES
from qsojudge_gateway.routes import ANYONE, JUDGES, ORGANISER
from qsojudge_gateway.tables import MailAccount, MailCheck, Notice

router = APIRouter(prefix="/v1/contests/{id}/mail", tags=["mail"], route_class=SmallBodyRoute)

_CHECK_SECONDS = 25
_PASSWORD_NEEDED = Text(
    "Give the password. A saved one is used only for the same servers and user.",
    "Введите пароль. Сохранённый пароль действует, только пока не меняются серверы и имя пользователя.",
)


@router.get("", **only(ANYONE))
def get_mail_state(contest: PresumedContest, runtime: Running) -> MailState:
    """Whether mail is on."""
    setup = setup_of(runtime, contest, "en")
    return MailState(reads=setup.reading is not None, sends=setup.sending is not None)


@router.get("/account", **only(JUDGES))
def get_mail_account(contest: PresumedContest, runtime: Running, language: RequestLanguage) -> MailSetup:
    """Without the password, and with how the last connections went."""
    return setup_of(runtime, contest, language)


@router.put("/account", **only(ORGANISER))
def set_mail_account(
    contest: ExistingContest, new: NewMailAccount, runtime: Running, caller: Admitted, language: RequestLanguage
) -> MailSetup:
    """Watch this mailbox for logs, and write to entrants from it. It is read from the beginning, and no letter counts twice."""
    arrangement = MailArrangement.model_validate(dict(new))
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, contest)
        row = session.get(MailAccount, contest)
        if new.password is None and not (row and _logins(arrangement) <= _logins(arrangement_of(row))):
            raise ApiError(422, "password_needed", _PASSWORD_NEEDED)
        row = row or MailAccount(contest=contest, arrangement="", password="", not_before=now())
        row.arrangement, row.worker, row.not_before = arrangement.model_dump_json(), None, now()
        row.numbering = ""
        row.password = row.password if new.password is None else new.password
        session.add(row)
        session.exec(delete(MailCheck).filter_by(contest=contest))
        _send_at_once(session, contest)
        access_changed(runtime, session, contest, caller.name, change="mail_set")
    return setup_of(runtime, contest, language)


def _logins(own: MailArrangement) -> set[str]:
    """Where the password goes."""
    return {f"{own.user or own.address} {each.model_dump_json()}" for each in (own.imap, own.smtp) if each}


def _send_at_once(session: Session, contest: str) -> None:
    session.exec(update(Notice).filter_by(contest=contest, state="waiting").values(not_before=now()))


@router.delete("/account", status_code=204, **only(ORGANISER))
def remove_mail_account(contest: PresumedContest, runtime: Running, caller: Admitted) -> None:
    """Forget the mailbox and its password. The logs that came from it stay."""
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, contest)
        session.exec(delete(MailCheck).filter_by(contest=contest))
        if session.exec(delete(MailAccount).filter_by(contest=contest)).rowcount:
            access_changed(runtime, session, contest, caller.name, change="mail_removed")


@router.post("/check", **only(JUDGES))
async def check_mail(contest: ExistingContest, runtime: Running, language: RequestLanguage) -> MailSetup:
    """Read the mailbox now, and try the SMTP server. The answer is held for the reading, for up to 25 seconds."""
    asked = now()

    def make_due() -> Sender | None:
        with runtime.database.write() as session:
            runtime.database.lock_contest(session, contest)
            session.exec(update(MailAccount).filter_by(contest=contest).values(not_before=asked))
            return sender_of(runtime.settings, session, contest)

    sender = await asyncio.to_thread(make_due)
    await asyncio.gather(
        _try_sending(runtime, contest, sender), until(lambda: _is_read(runtime, contest, asked), _CHECK_SECONDS)
    )
    return await asyncio.to_thread(setup_of, runtime, contest, language)


def _is_read(runtime: Runtime, contest: str, since: datetime) -> bool:
    with runtime.database.read() as session:
        row = session.get(MailAccount, contest)
        return row is None or (row.read_at is not None and row.read_at >= since)


async def _try_sending(runtime: Runtime, contest: str, sender: Sender | None) -> None:
    if sender is None:
        return
    trouble = None
    try:
        await smtp.send(sender, runtime.settings)
    except MailError as error:
        trouble = error.trouble

    def note() -> None:
        with runtime.database.write() as session:
            note_check(runtime, session, contest, "sending", trouble)
            if not trouble:
                _send_at_once(session, contest)

    await asyncio.to_thread(note)


@router.get("/outbox", **only(JUDGES))
def list_outbox(
    contest: PresumedContest, runtime: Running, paging: Paging, call: CallFilter, language: RequestLanguage
) -> Page[SentLetter]:
    """The letters to entrants, the latest first: sent, waiting, and those that could not go."""
    query = select(Notice).where(Notice.contest == contest, Notice.state != "needless", not call or Notice.call == call)
    with runtime.database.read() as session:
        return paging.of_query(session, query.order_by(col(Notice.id).desc()), lambda row: _described(row, language))


def _described(row: Notice, language: Language) -> SentLetter:
    message = " ".join(each(language) for each in (STATES[row.state], TROUBLES.get(row.trouble or "")) if each)
    sent_at = row.sent_at if row.state == "sent" else None
    return SentLetter.model_validate(row.model_dump() | {"message": message, "sent_at": sent_at})

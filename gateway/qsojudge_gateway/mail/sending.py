"""Sends what is in the outbox: within the limits, at least once, and again after a failure."""

import asyncio
import logging
import re
from contextlib import suppress
from datetime import timedelta
from functools import partial

from sqlalchemy.exc import OperationalError
from sqlmodel import Session, col, func, select, update

from qsojudge_api.mail import NoticeState, Trouble
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import now
from qsojudge_gateway.access import grown, hashed
from qsojudge_gateway.mail import smtp
from qsojudge_gateway.mail.accounts import Sender, note_check, sender_of
from qsojudge_gateway.mail.asking import Asker
from qsojudge_gateway.mail.composing import Composer, NoLetter
from qsojudge_gateway.mail.connections import MailError
from qsojudge_gateway.mail.drafts import as_message
from qsojudge_gateway.mail.outbox import STALE_AFTER
from qsojudge_gateway.mail.turns import serve_each
from qsojudge_gateway.tables import Notice
from qsojudge_gateway.upstream import Upstream

log = logging.getLogger(__name__)

MOST_TO_ONE_IN_AN_HOUR, MOST_TO_ONE_IN_A_DAY = 12, 40
_HOUR, _DAY, _LEASE = timedelta(hours=1), timedelta(days=1), timedelta(seconds=20)
_BY_THE_JUDGES = ("report", "protest")
"""Anybody can cause a letter of another kind, to any address."""


class Postman:
    def __init__(self, runtime: Runtime, upstream: Upstream) -> None:
        self._runtime, self._database, self._upstream = runtime, runtime.database, upstream

    async def run(self) -> None:
        await serve_each(self._due, self._serve)

    def _due(self) -> list[str]:
        with self._database.read() as session:
            contests = session.exec(select(Notice.contest).where(*_is_due()).distinct()).all()
            can_send = [each for each in contests if sender_of(self._runtime.settings, session, each)]
            return can_send if can_send and self._has_room(session) else []

    def _has_room(self, session: Session) -> bool:
        return _sent_within(session, _HOUR) < self._runtime.settings.mail_per_hour

    async def _serve(self, contest: str) -> None:
        while claimed := await asyncio.to_thread(self._claim, contest):
            notice, sender = claimed
            holding = asyncio.create_task(self._hold(notice))
            settle = partial(self._settle_in_a_thread, notice)
            try:
                draft = await Composer(self._runtime, Asker(self._upstream, contest), sender, notice).draft()
                if await asyncio.to_thread(self._reserve, notice, draft.to):
                    unique = hashed(f"{contest}/{notice.cause}/{notice.made_at.timestamp()}")[:32]
                    await smtp.send(sender, self._runtime.settings, draft.to, as_message(draft, sender, unique))
                    await settle("sent")
            except NoLetter as none:
                await settle(none.state)
            except ApiError as error:
                await (settle("needless") if error.status == 404 else settle("waiting", "service"))
            except smtp.Undeliverable as error:
                await settle("failed" if error.for_good else "waiting", error.trouble)
            except MailError as error:
                log.warning("A letter of %s could not be sent: %s", contest, error.trouble)
                await settle("waiting", error.trouble, True)
            finally:
                holding.cancel()

    async def _settle_in_a_thread(
        self, notice: Notice, state: NoticeState, trouble: Trouble | None = None, for_all: bool = False
    ) -> None:
        await asyncio.to_thread(self._settle, notice, state, trouble, for_all)

    async def _hold(self, notice: Notice) -> None:
        def renew() -> None:
            with self._database.write() as session:
                session.exec(update(Notice).filter_by(id=notice.id, state="sending").values(not_before=now() + _LEASE))

        while True:
            await asyncio.sleep(_LEASE.total_seconds() / 4)
            with suppress(OperationalError):
                await asyncio.to_thread(renew)

    def _claim(self, contest: str) -> tuple[Notice, Sender] | None:
        """Check reports go last, as somebody is waiting for each of the others."""
        query = select(Notice).filter_by(contest=contest).where(*_is_due())
        with self._database.write() as session:
            self._database.lock_contest(session, contest)
            sender = sender_of(self._runtime.settings, session, contest)
            notice = session.exec(query.order_by(col(Notice.kind) == "report", col(Notice.id)).limit(1)).first()
            if not (sender and notice and self._has_room(session)):
                return None
            notice.state, notice.not_before, notice.sent_at = "sending", now() + _LEASE, None
            return notice, sender

    def _reserve(self, claimed: Notice, address: str) -> bool:
        """Counts the letter against the limits, or puts it off."""
        recipient = hashed(grown(self._runtime.settings, re.sub(r"\+[^@]*", "", address.lower())))
        with self._database.write() as session:
            self._database.lock(session, "mail")
            if (notice := session.get(Notice, claimed.id)) is None:
                return False
            if notice.kind not in _BY_THE_JUDGES and _sent_within(session, _DAY, recipient) >= MOST_TO_ONE_IN_A_DAY:
                notice.state = "too_many"
            elif _sent_within(session, _HOUR, recipient) >= MOST_TO_ONE_IN_AN_HOUR or not self._has_room(session):
                notice.state, notice.not_before = "waiting", now() + _HOUR / 6
            else:
                notice.sent_at, notice.recipient = now(), recipient
            return notice.state == "sending"

    def _settle(self, claimed: Notice, state: NoticeState, trouble: Trouble | None, for_all: bool) -> None:
        """`for_all`: the server itself fails, so the contest's other letters wait as long."""
        with self._database.write() as session:
            self._database.lock_contest(session, claimed.contest)
            if (notice := session.get(Notice, claimed.id)) is None:
                return
            notice.state, notice.trouble = state, trouble
            if state == "waiting":
                notice.sent_at, notice.attempts = None, notice.attempts + 1
                notice.not_before = now() + min(timedelta(seconds=2 ** min(notice.attempts + 1, 12)), _HOUR)
                notice.state = "failed" if notice.made_at < now() - STALE_AFTER else state
            if for_all:
                others = update(Notice).filter_by(contest=notice.contest, state="waiting")
                session.exec(others.values(not_before=notice.not_before, trouble=trouble))
            if for_all or state == "sent":
                note_check(self._runtime, session, notice.contest, "sending", trouble)
            if state == "needless" and notice.call is None:
                session.delete(notice)


def _is_due() -> list[bool]:
    """One that is still `sending` when its lease ends was held by a process that died."""
    return [col(Notice.state).in_(("waiting", "sending")), Notice.not_before <= now()]  # type: ignore[list-item]


def _sent_within(session: Session, period: timedelta, recipient: str | None = None) -> int:
    query = select(func.count()).where(col(Notice.sent_at) > now() - period)
    return session.exec(query.where(Notice.recipient == recipient) if recipient else query).one()

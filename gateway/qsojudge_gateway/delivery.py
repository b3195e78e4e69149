"""Carries events to webhooks: signed, in order, and again after a failure."""

import asyncio
import base64
import hmac
import secrets
import time
import uuid
from datetime import timedelta

import httpx
from sqlmodel import col, exists, select

from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import now
from qsojudge_gateway import targets
from qsojudge_gateway.audit import newest_sequence
from qsojudge_gateway.feed import Announcement, Feed, announced
from qsojudge_gateway.tables import AuditRow, Webhook

_SECRET_PREFIX = "whsec_"
_ANSWER_SECONDS = 10
_LEASE = timedelta(seconds=2 * _ANSWER_SECONDS)
_LONGEST_PAUSE_SECONDS = 3600
_FAILURES_IN_A_DAY = 36


def new_secret() -> str:
    return _SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signed_headers(secret: str, message_id: str, timestamp: int, body: bytes) -> dict[str, str]:
    """As the Standard Webhooks specification has them."""
    key = base64.b64decode(secret.removeprefix(_SECRET_PREFIX))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": f"v1,{base64.b64encode(digest).decode()}",
    }


def note_outcome(hook: Webhook, event: Announcement, error: str | None) -> None:
    hook.worker, hook.not_before = None, now()
    if error is None:
        hook.position, hook.failures = event.sequence, 0
        return
    hook.failures, hook.last_error, hook.last_error_at = hook.failures + 1, error, now()
    # Failures are counted for the receiver, not the event, or a dead one's queue would shrink by one event a day.
    if hook.failures >= _FAILURES_IN_A_DAY and event.at < now() - timedelta(days=1):
        hook.position, hook.given_up = event.sequence, hook.given_up + 1
    else:
        hook.not_before += timedelta(seconds=min(2 ** (hook.failures - 1), _LONGEST_PAUSE_SECONDS))


class WebhookSender:
    """Each webhook is served by a task of its own, in whichever replica holds its lease."""

    def __init__(self, runtime: Runtime, feed: Feed) -> None:
        self._database, self._feed = runtime.database, feed
        self._private_too = runtime.settings.webhook_private_targets

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            while True:
                wait_for_news = self._feed.listen()
                for number in await asyncio.to_thread(self._due):
                    tasks.create_task(self._serve(number))
                await wait_for_news(1)

    def _due(self) -> list[int]:
        behind = exists().where(col(AuditRow.contest) == Webhook.contest, col(AuditRow.sequence) > Webhook.position)
        with self._database.read() as session:
            return list(session.exec(select(Webhook.id).where(Webhook.not_before <= now(), behind)))

    async def _serve(self, number: int) -> None:
        while claimed := await asyncio.to_thread(self._claim, number):
            hook, event = claimed
            await asyncio.to_thread(self._settle, hook, event, await self._send(hook, event))

    def _claim(self, number: int) -> tuple[Webhook, Announcement] | None:
        with self._database.write() as session:
            self._database.lock(session, f"webhook/{number}")
            hook = session.get(Webhook, number)
            if hook is None or hook.not_before > now():
                return None
            newest = newest_sequence(session)  # read first: an event recorded in between must not be stepped over
            row = session.exec(announced(hook.contest, hook.position, hook.types).limit(1)).first()
            if row is None:
                hook.position = newest
                return None
            hook.worker, hook.not_before = uuid.uuid4().hex, now() + _LEASE
            return hook, Announcement.of(row)

    async def _send(self, hook: Webhook, event: Announcement) -> str | None:
        """What went wrong, if anything did."""
        body = event.model_dump_json().encode()
        headers = {"content-type": "application/json", "user-agent": "qsojudge"}
        headers |= signed_headers(hook.secret, event.id, int(time.time()), body)
        try:
            async with asyncio.timeout(_ANSWER_SECONDS):
                status = await targets.post(httpx.URL(hook.url), headers, body, self._private_too)
        except TimeoutError:
            return f"No answer in {_ANSWER_SECONDS} s"
        except Exception as error:  # whatever one receiver provokes must not stop the deliveries to others
            return "".join(filter(str.isprintable, f"{type(error).__name__}: {error}"[:300]))
        return None if httpx.codes.is_success(status) else f"HTTP {status}"

    def _settle(self, claimed: Webhook, event: Announcement, error: str | None) -> None:
        with self._database.write() as session:
            self._database.lock(session, f"webhook/{claimed.id}")
            hook = session.get(Webhook, claimed.id)
            if hook and hook.worker == claimed.worker:
                note_outcome(hook, event, error)

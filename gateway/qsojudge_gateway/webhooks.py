"""The organiser's webhooks. `delivery` serves them."""

import asyncio
from contextlib import suppress

import httpx
from fastapi import APIRouter
from sqlmodel import Session, col, func, select

from qsojudge_api.events import CreatedWebhook, NewWebhook, WebhookInfo
from qsojudge_api.pages import Page
from qsojudge_chassis.callers import ContestId, Number
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Running
from qsojudge_domain.events import now
from qsojudge_domain.text import Text
from qsojudge_gateway.access import access_changed
from qsojudge_gateway.audit import newest_sequence
from qsojudge_gateway.delivery import new_secret
from qsojudge_gateway.feed import announced
from qsojudge_gateway.guards import Admitted, ExistingContest, PresumedContest, only
from qsojudge_gateway.limits import SmallBodyRoute
from qsojudge_gateway.routes import ORGANISER
from qsojudge_gateway.tables import Webhook
from qsojudge_gateway.targets import PrivateTarget, addresses_of

router = APIRouter(tags=["webhooks"], route_class=SmallBodyRoute)

_RESOLVE_SECONDS = 5
_PRIVATE = Text(
    "This URL leads to a loopback, private or link-local address. To allow those, set QSOJUDGE_WEBHOOK_PRIVATE_TARGETS.",
    "Этот адрес ведёт на сам сервер или во внутреннюю сеть. Такие адреса разрешает настройка QSOJUDGE_WEBHOOK_PRIVATE_TARGETS.",
)


@router.post("/v1/contests/{id}/webhooks", status_code=201, **only(ORGANISER))
async def add_webhook(contest: ExistingContest, new: NewWebhook, runtime: Running, caller: Admitted) -> CreatedWebhook:
    """From now on, post the contest's events to a URL, signed as in the Standard Webhooks specification."""
    if not runtime.settings.webhook_private_targets:
        await _demand_public(httpx.URL(str(new.url)))

    def keep() -> CreatedWebhook:
        with runtime.database.write() as session:
            hook = Webhook(
                contest=contest,
                url=str(new.url),
                types=sorted(set(new.types or ())),
                secret=new_secret(),
                created_at=now(),
                position=newest_sequence(session),
                not_before=now(),
            )
            session.add(hook)
            session.flush()
            # Without the URL, which often holds a secret of the receiver's.
            access_changed(runtime, session, contest, caller.name, change="webhook_added", webhook=hook.id)
            return CreatedWebhook(**_info(session, hook).model_dump(), secret=hook.secret)

    return await asyncio.to_thread(keep)


@router.get("/v1/contests/{id}/webhooks", **only(ORGANISER))
def list_webhooks(contest: PresumedContest, runtime: Running, paging: Paging) -> Page[WebhookInfo]:
    """With how their deliveries are going."""
    query = select(Webhook).where(Webhook.contest == contest).order_by(col(Webhook.id))
    with runtime.database.read() as session:
        return paging.of_query(session, query, lambda hook: _info(session, hook))


@router.delete("/v1/contests/{id}/webhooks/{number}", status_code=204, **only(ORGANISER))
def remove_webhook(contest: ContestId, number: Number, runtime: Running, caller: Admitted) -> None:
    """Its pending deliveries are dropped."""
    with runtime.database.write() as session:
        runtime.database.lock(session, f"webhook/{number}")
        hook = session.get(Webhook, number)
        if hook is None or hook.contest != contest:
            raise not_found("webhook", number)
        session.delete(hook)
        access_changed(runtime, session, contest, caller.name, change="webhook_removed", webhook=number)


async def _demand_public(url: httpx.URL) -> None:
    """A name that does not resolve just now may pass, since each delivery checks again."""
    try:
        with suppress(OSError):
            await asyncio.wait_for(addresses_of(url.raw_host, private_too=False), _RESOLVE_SECONDS)
    except PrivateTarget as error:
        raise ApiError(422, "private_target", _PRIVATE) from error


def _info(session: Session, hook: Webhook) -> WebhookInfo:
    waiting = announced(hook.contest, hook.position, hook.types).subquery()
    pending = session.exec(select(func.count()).select_from(waiting)).one()
    return WebhookInfo.model_validate(hook.model_dump() | {"pending": pending, "types": hook.types or None})

"""Publishing: an edition freezes the results, the panel and the protests as they are."""

import asyncio

from fastapi import APIRouter
from sqlmodel import Session, col, func, select

from qsojudge_api.editions import Blocker, BlockerCode, EditionInfo, EditionKind, NewEdition
from qsojudge_api.results import Results
from qsojudge_chassis.callers import Caller, ContestId, ContestState, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now
from qsojudge_domain.rules.schedule import Deadline
from qsojudge_domain.text import Language, Text, joined
from qsojudge_scoring import protests, runs
from qsojudge_scoring.core.archive import write_archive
from qsojudge_scoring.core.differences import differences
from qsojudge_scoring.tables import Edition, EditionFiles

router = APIRouter(tags=["editions"])

_BLOCKERS: dict[BlockerCode, Text] = {
    "taking_logs": Text(
        "Logs are still taken. Wait for the last deadline, or have the organiser close the intake.",
        "Приём отчётов ещё идёт. Дождитесь последнего срока или попросите организатора завершить приём.",
    ),
    "run_not_current": Text(
        "The latest logs or rulings are not judged yet.", "Последние отчёты или решения ещё не учтены."
    ),
    "open_protests": Text("Open protests: {count}.", "Нерассмотренных протестов: {count}."),
    "unsettled_files": Text("Files kept aside and not settled: {count}.", "Отложенных файлов без решения: {count}."),
}
_NO_WINDOW = Text(
    "The rules state no window for protests; give protest_days.",
    "Срок подачи протестов в правилах не задан; укажите protest_days.",
)


def _blockers(
    session: Session, contest: str, kind: EditionKind, state: ContestState, current: bool
) -> dict[BlockerCode, int]:
    counts: dict[BlockerCode, int] = {"taking_logs": state.taking_logs, "run_not_current": not current}
    if kind == "final":
        counts["open_protests"] = sum(each.state == "open" for each in protests.records(session, contest))
        counts["unsettled_files"] = state.unsettled_files
    return {code: int(count) for code, count in counts.items() if count}


def _said(blockers: dict[BlockerCode, int], language: Language) -> list[Blocker]:
    return [
        Blocker(code=code, count=count, message=_BLOCKERS[code](language, count=count))
        for code, count in blockers.items()
    ]


@router.get("/v1/contests/{id}/blockers")
async def list_blockers(
    contest: ContestId,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    kind: EditionKind = "final",
    wait: runs.Wait = 0,
) -> list[Blocker]:
    """What stands in the way of publishing."""
    _, current = await runs.awaited_revision(runtime, contest, caller, wait)

    def find() -> list[Blocker]:
        with runtime.database.read() as session:
            return _said(_blockers(session, contest, kind, caller.state, current), language)

    return await asyncio.to_thread(find)


@router.post("/v1/contests/{id}/editions", status_code=201)
async def publish_edition(
    contest: ContestId,
    new: NewEdition,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    wait: runs.Wait = 0,
) -> EditionInfo:
    """Publish the current results. If anything stands in the way, the answer is a 409 that lists the `blockers`."""
    _, current = await runs.awaited_revision(runtime, contest, caller, wait)
    return await asyncio.to_thread(_publish, runtime, contest, new, caller, current, language)


def _publish(
    runtime: Runtime, contest: str, new: NewEdition, caller: Caller, current: bool, language: Language
) -> EditionInfo:
    state = caller.state
    with runtime.database.write() as session:
        runtime.database.take_turn(session, f"contest/{contest}")
        if blockers := _blockers(session, contest, new.kind, state, current):
            text = joined(" ", [_BLOCKERS[code].fill(count=count) for code, count in blockers.items()])
            raise ApiError(409, "blocked", text, blockers=_said(blockers, language))
        revision, outcome = runs.latest_outcome(runtime.database, contest)
        window = outcome.contest.rules.protests.results or (
            None if new.protest_days is None else Deadline(days=new.protest_days)
        )
        if new.kind == "preliminary" and window is None:
            raise ApiError(422, "no_protest_window", _NO_WINDOW)
        number = (session.exec(select(func.max(Edition.number)).where(Edition.contest == contest)).one() or 0) + 1
        before, moment = session.get(Edition, (contest, number - 1)), now().replace(microsecond=0)
        archive, fingerprint = write_archive(outcome, number, new.kind, moment)
        info = EditionInfo(
            number=number,
            kind=new.kind,
            published_at=moment,
            revision=revision,
            protests_until=window.after(moment) if window and new.kind == "preliminary" else None,
            fingerprint=fingerprint,
            panel=state.panel,
            protests=protests.records(session, contest),
            changes=differences(Results.model_validate_json(before.results), outcome.results) if before else None,
        )
        session.add(
            Edition(
                contest=contest,
                number=number,
                revision=revision,
                info=info.model_dump_json(),
                results=outcome.results.model_dump_json(),
            )
        )
        session.add(EditionFiles(contest=contest, number=number, parcel=parcels.pack(outcome.contest), archive=archive))
        event = Event(
            type="results.published",
            contest=contest,
            revision=revision,
            actor=caller.name,
            data={"edition": number, "kind": new.kind},
        )
        runtime.outbox.add(session, event)
    return info


@router.get("/v1/contests/{id}/editions")
def list_editions(contest: ContestId, runtime: Running) -> list[EditionInfo]:
    """The published editions, oldest first, each with its difference from the one before."""
    with runtime.database.read() as session:
        found = session.exec(select(Edition.info).where(Edition.contest == contest).order_by(col(Edition.number)))
        return [EditionInfo.model_validate_json(each) for each in found]

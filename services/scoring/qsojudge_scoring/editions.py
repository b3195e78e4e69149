"""Publishing: an edition freezes the results, the panel and the protests as they are."""

from dataclasses import replace

from sqlmodel import Session, col, func, select, update

from qsojudge_api.editions import ArchiveWithdrawal, Blocker, BlockerCode, EditionInfo, NewEdition, Stamp
from qsojudge_api.results import Results
from qsojudge_chassis.callers import Caller, ContestState
from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import last_erasure
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.departures import Departure
from qsojudge_domain.events import Event, now
from qsojudge_domain.phases import EditionKind
from qsojudge_domain.rules.schedule import Deadline
from qsojudge_domain.text import Language, Text, joined
from qsojudge_scoring.core.archive import write_archive
from qsojudge_scoring.core.differences import differences
from qsojudge_scoring.departures import demand_confirmation, departures
from qsojudge_scoring.documents.protocol_pdf import protocol_pdf
from qsojudge_scoring.flags import flags_with_closings
from qsojudge_scoring.printing import printed_edition
from qsojudge_scoring.store.outcomes import Held, edition_outcome, latest_outcome, offer
from qsojudge_scoring.store.protests import protest_records, protests_of
from qsojudge_scoring.store.publishing import Reach, noting_progress
from qsojudge_scoring.store.tables import Edition, EditionFiles

_ENTRIES_TYPESET_ON_DEMAND = 1000
"""A longer protocol would keep its first reader waiting, so it is typeset in publishing."""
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
    "open_flags": Text(
        "Open flags on which a result hangs: {count}. Deal with each, or close it with a reason.",
        "Открытых замечаний, от которых зависят результаты: {count}. Устраните причину каждого или закройте его с обоснованием.",
    ),
}
_NO_WINDOW = Text(
    "The rules state no window for protests; give protest_days.",
    "Срок подачи протестов в правилах не задан; укажите protest_days.",
)


def blocker_counts(
    database: Database, contest: str, kind: EditionKind, state: ContestState, revision: int
) -> dict[BlockerCode, int]:
    """For publishing the run of this revision."""
    counts: dict[BlockerCode, int] = {"taking_logs": state.taking_logs, "run_not_current": revision < state.revision}
    if kind == "final":
        with database.read() as session:
            counts["open_protests"] = sum(each.state == "open" for each in protests_of(session, contest))
        counts["unsettled_files"] = state.unsettled_files
    counts["open_flags"] = sum(
        kind in each.blocks and not each.closed for each in flags_with_closings(database, contest, revision)
    )
    return {code: int(count) for code, count in counts.items() if count}


def described(blockers: dict[BlockerCode, int], language: Language) -> list[Blocker]:
    return [
        Blocker(code=code, count=count, message=_BLOCKERS[code](language, count=count))
        for code, count in blockers.items()
    ]


def publish(runtime: Runtime, contest: str, new: NewEdition, caller: Caller, language: Language) -> EditionInfo:
    with noting_progress(runtime.database, contest) as reach:
        info = None
        while info is None:
            info = _published(runtime, contest, new, caller, language, reach)
        if len(edition_outcome(runtime.database, contest, info.number).results.entries) > _ENTRIES_TYPESET_ON_DEMAND:
            reach("protocol", 0.7)
            printed_edition(runtime.database, contest, info.number, protocol_pdf, False, language)
    return info


def _next_number_and_erasure(session: Session, contest: str) -> tuple[int, int]:
    latest = session.exec(select(func.max(Edition.number)).where(Edition.contest == contest)).one()
    return (latest or 0) + 1, last_erasure(session, contest)


def _published(
    runtime: Runtime, contest: str, new: NewEdition, caller: Caller, language: Language, reach: Reach
) -> EditionInfo | None:
    """The files are made before the transaction, so as to hold up no other work. None if an edition or an erasure came between."""
    database, state = runtime.database, caller.state
    with database.read() as session:
        number, erasure = _next_number_and_erasure(session, contest)
    revision, outcome = latest_outcome(database, contest)
    window = outcome.contest.rules.protests.results or (
        None if new.protest_days is None else Deadline(days=new.protest_days)
    )

    def allowed() -> list[Departure]:
        if blockers := blocker_counts(database, contest, new.kind, state, revision):
            text = joined(" ", [_BLOCKERS[code].fill(count=count) for code, count in blockers.items()])
            raise ApiError(409, "blocked", text, blockers=described(blockers, language))
        if new.kind == "preliminary" and window is None:
            raise ApiError(422, "no_protest_window", _NO_WINDOW)
        departed = departures(database, contest, state, revision) if new.kind == "final" else []
        demand_confirmation(departed, new)
        return departed

    allowed()
    moment = now().replace(microsecond=0)
    archive, fingerprint = write_archive(outcome, number, new.kind, moment, lambda share: reach("archive", 0.6 * share))
    reach("reports", 0.6)
    files = EditionFiles(contest=contest, number=number, parcel=parcels.pack(outcome.contest), archive=archive)
    with database.write() as session:
        database.lock_contest(session, contest)
        if _next_number_and_erasure(session, contest) != (number, erasure):
            return None
        departed, before = allowed(), session.get(Edition, (contest, number - 1))
        info = EditionInfo(
            number=number,
            kind=new.kind,
            published_at=moment,
            revision=revision,
            protests_until=window.after(moment) if window and new.kind == "preliminary" else None,
            fingerprint=fingerprint,
            panel=state.panel,
            protests=protest_records(database, contest),
            departures=departed,
            reason=new.reason if departed else None,
            changes=differences(Results.model_validate_json(before.results), outcome.results) if before else None,
        )
        said = {"info": info.model_dump_json(), "results": outcome.results.model_dump_json()}
        session.add_all([Edition(contest=contest, number=number, revision=revision, **said), files])
        event = Event(type="results.published", contest=contest, revision=revision, actor=caller.name)
        event.data = {"edition": number, "kind": new.kind}
        runtime.outbox.add(session, event)
        offer(contest, Held(revision, replace(outcome, flags=[])), erasure, edition=number)
    return info


def withdraw_archive(runtime: Runtime, contest: str, number: int, reason: str, caller: Caller) -> EditionInfo:
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, contest)
        edition = session.get(Edition, (contest, number))
        if edition is None:
            raise not_found("edition", number)
        info = EditionInfo.model_validate_json(edition.info)
        if info.archive_withdrawn is None:
            info.archive_withdrawn = ArchiveWithdrawal(reason=reason, withdrawn_at=now())
            edition.info = info.model_dump_json()
            session.exec(update(EditionFiles).filter_by(contest=contest, number=number).values(archive=b""))
            event = Event(
                type="archive.withdrawn", contest=contest, actor=caller.name, data={"edition": number, "reason": reason}
            )
            runtime.outbox.add(session, event)
    runtime.database.compact()
    return info


def recall_editions(runtime: Runtime) -> None:
    """Ingest keeps each contest's phase. Release 0.1 did not tell it the kind of an edition, and a broker may lose events."""
    with runtime.database.write() as session:
        editions = session.exec(select(Edition.contest, Edition.info).order_by(col(Edition.number)))
        for contest, info in dict(editions.all()).items():
            stamp = Stamp.model_validate_json(info)
            runtime.outbox.add(
                session,
                Event(type="edition.noted", contest=contest, data={"edition": stamp.number, "kind": stamp.kind}),
            )

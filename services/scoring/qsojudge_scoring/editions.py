"""Publishing: an edition freezes the results, the panel and the protests as they are."""

from sqlmodel import Session, func, select

from qsojudge_api.editions import Blocker, BlockerCode, EditionInfo, EditionKind, NewEdition
from qsojudge_api.results import Results
from qsojudge_chassis.callers import Caller, ContestState
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now
from qsojudge_domain.rules.schedule import Deadline
from qsojudge_domain.text import Language, Text, joined
from qsojudge_scoring.core.archive import write_archive
from qsojudge_scoring.core.differences import differences
from qsojudge_scoring.store.protests import protest_records
from qsojudge_scoring.store.runs import latest_outcome
from qsojudge_scoring.store.tables import Edition, EditionFiles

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


def blocker_counts(
    session: Session, contest: str, kind: EditionKind, state: ContestState, current: bool
) -> dict[BlockerCode, int]:
    counts: dict[BlockerCode, int] = {"taking_logs": state.taking_logs, "run_not_current": not current}
    if kind == "final":
        counts["open_protests"] = sum(each.state == "open" for each in protest_records(session, contest))
        counts["unsettled_files"] = state.unsettled_files
    return {code: int(count) for code, count in counts.items() if count}


def described(blockers: dict[BlockerCode, int], language: Language) -> list[Blocker]:
    return [
        Blocker(code=code, count=count, message=_BLOCKERS[code](language, count=count))
        for code, count in blockers.items()
    ]


def publish(
    runtime: Runtime, contest: str, new: NewEdition, caller: Caller, current: bool, language: Language
) -> EditionInfo:
    state = caller.state
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, contest)
        if blockers := blocker_counts(session, contest, new.kind, state, current):
            text = joined(" ", [_BLOCKERS[code].fill(count=count) for code, count in blockers.items()])
            raise ApiError(409, "blocked", text, blockers=described(blockers, language))
        revision, outcome = latest_outcome(runtime.database, contest)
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
            protests=protest_records(session, contest),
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

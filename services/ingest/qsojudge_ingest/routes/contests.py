"""Contests and the versions of their rules."""

from typing import Annotated

from fastapi import APIRouter, Query
from sqlmodel import col, func, select

from qsojudge_api.contests import Arrangements, ContestInfo, NewContest, NewRules, RulesInfo
from qsojudge_chassis.callers import ContestId, ContestState, Number, WhoCalls
from qsojudge_chassis.erasing import last_erasure
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Running
from qsojudge_domain.events import Event, now
from qsojudge_domain.phases import INTAKE_PHASES, EditionKind
from qsojudge_domain.rules import RulesError
from qsojudge_domain.rules.files import bundled_source
from qsojudge_domain.text import Text
from qsojudge_ingest.contests import PANEL, checked_rules, contest_info
from qsojudge_ingest.core.packing import reader_version
from qsojudge_ingest.erasing import pending_erasures
from qsojudge_ingest.loading import demand_that_all_read, store_readings
from qsojudge_ingest.store.contests import changed, contest_row, contest_to_change, note_edition, phase_of, rules_of
from qsojudge_ingest.store.files import submissions_of
from qsojudge_ingest.store.readings import Parsed, parse_missing
from qsojudge_ingest.store.tables import ContestRow, RulesVersion, Submission

router = APIRouter(tags=["contests"])


_PUBLISHED = Text(
    "Results are published, so a log could now be corrected from them. A judge may still enter one.",
    "Итоги опубликованы, и отчёт теперь можно исправить по ним. Загрузить отчёт по-прежнему может судья.",
)
_CHANGED_MEANWHILE = Text(
    "Somebody has changed the rules meanwhile, so yours were not saved. Open them anew, and repeat your change.",
    "За это время правила изменил кто-то другой, поэтому ваши не сохранены. Откройте их заново и повторите изменение.",
)


@router.post("/v1/contests", status_code=201)
def create_contest(new: NewContest, runtime: Running, caller: WhoCalls, language: RequestLanguage) -> ContestInfo:
    """Start a contest from a bundled one, or from the text of a rules file."""
    try:
        source = new.rules if new.rules is not None else bundled_source(new.template or "")
    except RulesError as error:
        raise ApiError(422, "no_such_template", error.text) from error
    rules = checked_rules(source, new.id, language, new.start)
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, new.id)
        if session.get(ContestRow, new.id) or any(
            each.contest == new.id for each in pending_erasures(session).values()
        ):
            raise ApiError(
                409, "contest_exists", Text(f"There is a contest {new.id} already.", f"Соревнование {new.id} уже есть.")
            )
        # Revisions go on from those of a deleted contest of this id, so that nothing of it is taken for the new one's.
        row = ContestRow(
            reader=reader_version().hex(), id=new.id, created_at=now(), revision=last_erasure(session, new.id)
        )
        session.add(row)
        session.flush()
        session.add(RulesVersion(contest=row.id, number=1, source=rules.source, author=caller.name, made_at=now()))
        changed(runtime, session, row, "contest.changed", caller, change="created")
        return contest_info(session, row)


@router.get("/v1/contests")
def list_contests(runtime: Running) -> list[ContestInfo]:
    """All contests, the latest first."""
    with runtime.database.read() as session:
        contests = [
            contest_info(session, row) for row in session.exec(select(ContestRow).order_by(col(ContestRow.id))).all()
        ]
    return sorted(contests, key=lambda contest: contest.start, reverse=True)


@router.get("/v1/contests/{id}")
def get_contest(contest: ContestId, runtime: Running) -> ContestInfo:
    with runtime.database.read() as session:
        return contest_info(session, contest_row(session, contest))


@router.patch("/v1/contests/{id}")
def arrange_contest(contest: ContestId, new: Arrangements, runtime: Running, caller: WhoCalls) -> ContestInfo:
    """Name the panel, word the privacy notice, or close or reopen the intake of logs."""
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        if new.closed is False and row.edition_kind:
            raise ApiError(409, "results_published", _PUBLISHED)
        changes = []
        if new.closed is not None and new.closed != row.closed:
            row.closed = new.closed
            changes.append("intake_closed" if new.closed else "intake_reopened")
        if new.panel is not None:
            row.panel = PANEL.dump_json(new.panel).decode()
            changes.append("panel_named")
        if new.privacy_notice is not None:
            row.privacy_notice = new.privacy_notice.model_dump_json()
            changes.append("privacy_notice_set")
        for change in changes:
            event = Event(
                type="contest.arranged",
                contest=contest,
                revision=row.revision,
                actor=caller.name,
                data={"change": change},
            )
            runtime.outbox.add(session, event)
        return contest_info(session, row)


@router.get("/v1/contests/{id}/rules")
def get_rules(
    contest: ContestId,
    runtime: Running,
    version: Annotated[int | None, Query(ge=1, le=10**9, description="An earlier one.")] = None,
) -> RulesInfo:
    """The rules in force, or an earlier version."""
    with runtime.database.read() as session:
        row = contest_row(session, contest)
        found = session.get(RulesVersion, (contest, version or row.rules_version))
        if found is None:
            raise not_found("rules_version", version)
        return RulesInfo(version=found.number, made_at=found.made_at, rules=found.source)


@router.put("/v1/contests/{id}/rules")
def change_rules(
    contest: ContestId, new: NewRules, runtime: Running, caller: WhoCalls, language: RequestLanguage
) -> ContestInfo:
    """Put a new version of the rules in force. It is refused if an accepted log could not be read under it."""
    rules = checked_rules(new.rules, contest, language)
    with runtime.database.read() as session:
        parsed = parse_missing(session, submissions_of(session, contest, state="current"), Parsed(rules))
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        if rules.source != rules_of(session, row).source:
            if new.replaces not in (None, row.rules_version):
                raise ApiError(409, "rules_changed", _CHANGED_MEANWHILE)
            demand_that_all_read(session, submissions_of(session, contest, state="current"), parsed)
            row.rules_version += 1
            session.add(
                RulesVersion(
                    contest=contest, number=row.rules_version, source=rules.source, author=caller.name, made_at=now()
                )
            )
            store_readings(session, row, parsed)
            changed(runtime, session, row, "contest.changed", caller, change="rules_changed", version=row.rules_version)
        return contest_info(session, row)


@router.post("/v1/contests/{id}/rejudge", status_code=202)
def rejudge(contest: ContestId, runtime: Running, caller: WhoCalls) -> ContestInfo:
    """Judge again with nothing changed, as after an upgrade."""
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        changed(runtime, session, row, "contest.changed", caller, change="rejudged")
        return contest_info(session, row)


@router.get("/internal/contests/{id}", include_in_schema=False)
def contest_state(contest: ContestId, runtime: Running) -> ContestState:
    with runtime.database.read() as session:
        row = contest_row(session, contest)
        aside = select(func.count()).where(Submission.contest == contest, Submission.state == "kept_aside")
        rules = rules_of(session, row)
        return ContestState(
            revision=row.revision,
            results_revision=row.results_revision,
            taking_logs=phase_of(row, rules) in INTAKE_PHASES,
            recordings=rules.recordings,
            recording_due=rules.recording_due,
            unsettled_files=session.exec(aside).one(),
            panel=PANEL.validate_json(row.panel),
        )


@router.post("/internal/contests/{id}/editions/{number}", include_in_schema=False)
def hear_of_edition(contest: ContestId, number: Number, kind: EditionKind, runtime: Running) -> None:
    """The event says the same a moment later, in which the intake could have been reopened."""
    with runtime.database.write() as session:
        note_edition(runtime, session, contest, number, kind)

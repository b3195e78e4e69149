"""The intake rules: whether a file is taken, and whether it replaces the one before."""

import threading
from dataclasses import replace
from datetime import datetime

from sqlmodel import Session

from qsojudge_api.logs import AsideBecause, Receipt, Report
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import now
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language, Text
from qsojudge_ingest.core.entering import is_late, overlap, too_late
from qsojudge_ingest.core.receipt import problems_of_refusal, report_on
from qsojudge_ingest.formats.log import Log, LogFile
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import read_logs
from qsojudge_ingest.store.contests import contest_row, contest_to_change, rules_of
from qsojudge_ingest.store.files import keep_file, submission_changed, submissions_of
from qsojudge_ingest.store.tables import IdempotencyKey, Submission

_OUTCOMES = {
    "current": Text("The log is accepted.", "Отчёт принят."),
    "replaced": Text(
        "The file is stored, but a later log of this station counts.",
        "Файл сохранён, но учитывается более поздний отчёт этой станции.",
    ),
    "dismissed": Text(
        "The judges have seen this file and set it aside.", "Судьи рассмотрели этот файл и отклонили его."
    ),
    "no_token": Text(
        "This station has sent a log already, and replacing it needs its token. The file is kept for the judges to settle.",
        "Отчёт этой станции уже получен, и для замены нужен её ключ. Файл сохранён, решение примут судьи.",
    ),
    "late": Text(
        "The log sent in time still counts. This late file is kept for the judges to settle.",
        "В зачёте остаётся отчёт, присланный в срок. Опоздавший файл сохранён, решение примут судьи.",
    ),
    "broken": Text(
        "Most lines of this file are unreadable or outside the contest, so the earlier log still counts. Correct it and send it again.",
        "Большинство строк файла не читаются или не относятся к соревнованию, поэтому учитывается прежний отчёт. Исправьте файл.",
    ),
}
_CLOSED = Text("The judges have stopped taking logs.", "Судьи завершили приём отчётов.")
_KEY_REUSED = Text(
    "This Idempotency-Key was used for another file.", "Этот Idempotency-Key уже использован для другого файла."
)
_READERS = threading.Semaphore(2)  # more at once would only fight over the interpreter, and take more memory
_STATUS_OF_REFUSAL = {"too_large": 413, "too_many_lines": 413, "deadline_passed": 409}


def examined(file: LogFile, rules: Rules, language: Language) -> tuple[Log, Report]:
    with _READERS:
        reading = read_logs([file], rules)
        if reading.refused:
            raise refusal_of(file, reading.refused[0][1], language)
        return reading.logs[0], report_on(reading, rules, language)


def refusal_of(file: LogFile, refusal: Refused, language: Language) -> ApiError:
    problems = problems_of_refusal(refusal, language)
    return ApiError(
        _STATUS_OF_REFUSAL.get(refusal.code, 422), refusal.code, refusal.note.text, file=file.name, problems=problems
    )


def submit(
    runtime: Runtime, contest: str, file: LogFile, caller: Caller, language: Language, key: str | None = None
) -> Receipt:
    """A file with no time of its own has come now."""
    with runtime.database.read() as session:
        rules = rules_of(session, contest_row(session, contest))
    received_at = file.received_at or now()
    log, report = examined(replace(file, received_at=received_at), rules, language)
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        earlier = submissions_of(session, contest, log.call)
        twin = _same_submission(session, contest, log, file.received_at, key, earlier)
        submission = twin or _new_submission(contest, file, received_at, log, report, caller)
        if twin is None:
            _demand_an_open_intake(file, received_at, row.closed and not caller.judges, rules, language)
            keep_file(runtime, session, log.sha256, file.data)
            session.add(submission)
        # The same file again, this time with the token, needs no judge.
        if twin is None or (twin.aside_because == "no_token" and caller.speaks_for(log.call)):
            _place(submission, earlier, caller, rules)
            session.flush()
            submission_changed(runtime, session, row, caller, submission)
        if key:
            session.merge(IdempotencyKey(contest=contest, call=log.call, key=key, submission=submission.id or 0))
    if twin and twin.received_at != received_at:
        _, report = examined(replace(file, received_at=None if twin.excused else twin.received_at), rules, language)
    return _receipt(report, submission, language, duplicate=bool(twin), first=not earlier or submission is earlier[0])


def _new_submission(
    contest: str, file: LogFile, received_at: datetime, log: Log, report: Report, caller: Caller
) -> Submission:
    return Submission(
        contest=contest,
        call=log.call,
        part=log.part,
        name=file.name,
        sha256=log.sha256,
        size=len(file.data),
        claimed_qsos=log.claimed_qsos,
        category=report.category,
        received_at=received_at,
        author=caller.name,
        state="kept_aside",
        checklog=log.header.checklog,
        sound=2 * (report.qsos_in_period or 0) >= log.claimed_qsos,
    )


def _demand_an_open_intake(
    file: LogFile, received_at: datetime, closed: bool, rules: Rules, language: Language
) -> None:
    if refusal := too_late(received_at, rules):
        raise refusal_of(file, refusal, language)
    if closed:
        raise ApiError(409, "intake_closed", _CLOSED)


def _receipt(report: Report, submission: Submission, language: Language, *, duplicate: bool, first: bool) -> Receipt:
    return Receipt.model_validate(
        dict(report)
        | submission.model_dump(include={"state", "aside_because", "sha256", "received_at"})
        | {
            "submission": submission.id,
            "message": _OUTCOMES[submission.aside_because or submission.state](language),
            "duplicate": duplicate,
            "first": first,
        }
    )


def _same_submission(
    session: Session, contest: str, log: Log, dated: datetime | None, key: str | None, earlier: list[Submission]
) -> Submission | None:
    """An old version sent anew is a new submission, as the entrant is going back to it; imported anew, it is not."""
    if key and (used := session.get(IdempotencyKey, (contest, log.call, key))):
        submission = session.get_one(Submission, used.submission)
        if submission.sha256 != log.sha256:
            raise ApiError(409, "idempotency_key_reused", _KEY_REUSED)
        return submission
    twins = [
        each
        for each in earlier
        if each.sha256 == log.sha256 and (each.state != "replaced" or each.received_at == dated)
    ]
    if twins and dated and dated < twins[-1].received_at and not any(each.received_at == dated for each in twins):
        return None  # a judge shows that the same file had come earlier, which may put it in time
    return twins[-1] if twins else None


def _place(new: Submission, earlier: list[Submission], caller: Caller, rules: Rules) -> None:
    def late(submission: Submission) -> bool:
        return is_late(submission.received_at, rules) and not submission.excused

    current = [each for each in earlier if each.state == "current"]
    rivals = [each for each in current if overlap(each.part, new.part)]
    because: AsideBecause | None = None
    if current and not caller.speaks_for(new.call):
        because = "no_token"
    elif late(new) and not all(map(late, current)):
        because = "late"
    elif not new.sound and any(each.sound for each in rivals):
        because = "broken"
    superseded = any(
        each.received_at > new.received_at
        and each.sha256 != new.sha256
        and each.sound >= new.sound
        and late(each) <= late(new)
        for each in rivals
    )
    if because:
        new.state, new.aside_because = "kept_aside", because
    elif superseded:
        new.state, new.aside_because = "replaced", None
    else:
        make_current(new, earlier)


def make_current(submission: Submission, others: list[Submission]) -> None:
    for each in others:
        if each.state == "current" and overlap(each.part, submission.part):
            each.state = "replaced"
    submission.state, submission.aside_because = "current", None

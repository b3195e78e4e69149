"""Takes a file in, and answers with its receipt. What the file does is decided in `core.intake`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial

from sqlmodel import Session

from qsojudge_api.logs import Receipt, ReplacedFile, Report
from qsojudge_chassis import logs
from qsojudge_chassis.callers import Caller, Grant
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import now
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language, Text
from qsojudge_domain.threads import at_once
from qsojudge_ingest.core.contents import Content, contents
from qsojudge_ingest.core.intake import File, Holding, Placement, Sender, is_late, is_sound, place, too_late
from qsojudge_ingest.core.packing import Packed, pack
from qsojudge_ingest.core.receipt import problems_of_refusal, report_on, reports_on
from qsojudge_ingest.core.residues import Residue
from qsojudge_ingest.formats.log import Log, LogFile
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import read_logs
from qsojudge_ingest.placing import Placer
from qsojudge_ingest.store.contests import contest_row, contest_to_change, phase_of, rules_of
from qsojudge_ingest.store.files import has_room_aside, keep_file, prune_versions, submissions_of
from qsojudge_ingest.store.readings import reading_row
from qsojudge_ingest.store.refusals import note_refusal
from qsojudge_ingest.store.renaming import renaming_of
from qsojudge_ingest.store.tables import EntryRow, IdempotencyKey, Submission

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
        "A log under this call, or another spelling of it, has come already, and replacing it needs its token. "
        "The file is kept for the judges to settle.",
        "Отчёт с этим позывным или другим его написанием уже получен, и для замены нужен ключ участника. "
        "Файл сохранён, решение примут судьи.",
    ),
    "late": Text(
        "The deadline has passed, so the entry stays as it was. This late file is kept for the judges to settle.",
        "Срок приёма прошёл, поэтому учитывается то, что прислано раньше. Опоздавший файл сохранён, решение примут судьи.",
    ),
    "closed": Text(
        "The judges have stopped taking logs. The file is kept for them to settle.",
        "Судьи завершили приём отчётов. Файл сохранён, решение примут судьи.",
    ),
    "broken": Text(
        "Most lines of this file are unreadable or outside the contest, so the earlier log still counts. Correct it and send it again.",
        "Большинство строк файла не читаются или не относятся к соревнованию, поэтому учитывается прежний отчёт. Исправьте файл.",
    ),
}
_JOINED = Text(
    "It makes one entry with this station's files for other bands or modes.",
    "Он учитывается вместе с файлами этой станции для других диапазонов или видов работы.",
)
_KEY_REUSED = Text(
    "This Idempotency-Key was used for another file.", "Этот Idempotency-Key уже использован для другого файла."
)


_STATUS_OF_REFUSAL = {"too_large": 413, "too_many_lines": 413} | dict.fromkeys(
    ("deadline_passed", "intake_closed", "too_many_files_aside"), 409
)


@dataclass(frozen=True)
class Upload:
    file: LogFile
    """One with no time of its own has come now."""
    caller: Caller
    language: Language
    key: str | None = None
    same_sender: bool = False
    in_a_heap: bool = False
    letter: int | None = None
    came_at: datetime = field(default_factory=now)
    request_id: str | None = field(default_factory=logs.request_id.get)


Submitted = tuple[Receipt, Grant | None]
"""The receipt, and whom the gateway may give a token."""


@dataclass(frozen=True)
class _Read:
    upload: Upload
    file: LogFile
    log: Log
    report: Report
    packed: Packed
    content: Content


@dataclass(frozen=True)
class _Taken:
    submission: Submission
    """A copy, as a later file of the same transaction may replace it."""
    duplicate: bool
    first: bool
    new_sender: bool
    grant: Grant | None
    joined: bool = False
    replaced: Sequence[Submission] = ()


def outcome_in_words(state: str, aside_because: str | None) -> Text:
    return _OUTCOMES[aside_because or state]


def refusal_of(file: LogFile, refusal: Refused, language: Language) -> ApiError:
    problems = problems_of_refusal(refusal, language)
    return ApiError(
        _STATUS_OF_REFUSAL.get(refusal.code, 422), refusal.code, refusal.note.text, file=file.name, problems=problems
    )


def submit(runtime: Runtime, contest: str, upload: Upload) -> Submitted:
    if isinstance(answer := submit_all(runtime, contest, [upload])[0], ApiError):
        raise answer
    return answer


def submit_all(runtime: Runtime, contest: str, uploads: Sequence[Upload]) -> list[Submitted | ApiError]:
    """As if they came one after another. They are read together and stored in one transaction, which is far quicker."""
    files = [replace(each.file, received_at=each.file.received_at or each.came_at) for each in uploads]
    languages = {number: each.language for number, each in enumerate(uploads)}
    taken: dict[int, _Taken | ApiError] | None = None
    while taken is None:  # the rules may change while the files are read
        with runtime.database.read() as session:
            rules = rules_of(session, contest_row(session, contest))
        reading = read_logs(files, rules)
        reports, packed = at_once(partial(reports_on, reading, rules, languages), partial(pack, reading))
        held = contents(reading.lines, reading.logs, rules)
        read = {
            at: _Read(uploads[at], files[at], log, reports[at], packed[at], held[at])
            for at, log in reading.logs.items()
        }
        with runtime.database.write() as session:
            row = contest_to_change(runtime, session, contest)
            if rules_of(session, row).source != rules.source:
                continue
            taken = {}
            for at, upload in enumerate(uploads):
                logs.request_id.set(upload.request_id)
                if at in read:
                    taken[at] = _taken_or_refused(Placer(runtime, session, row, upload.caller, rules), read[at])
                    continue
                if (refusal := reading.refused[at][1]).call:
                    note_refusal(runtime, session, row, refusal.call, refusal.note.text, upload.caller)
                taken[at] = refusal_of(upload.file, refusal, upload.language)
            judged = renaming_of(session, contest).judged
    return [
        each if isinstance(each, ApiError) else (_receipt(read[at], each, judged, rules), each.grant)
        for at, each in taken.items()
    ]


def _taken_or_refused(placer: Placer, read: _Read) -> _Taken | ApiError:
    upload = read.upload
    try:
        with placer.session.begin_nested():
            return _take(placer, upload, _as_submission(placer.row.id, read), read.packed, read.content)
    except Refused as refusal:
        return refusal_of(upload.file, refusal, upload.language)
    except ApiError as error:
        return error


def _receipt(read: _Read, taken: _Taken, judged: Callable[[str], str], rules: Rules) -> Receipt:
    stored, report, language = taken.submission, read.report, read.upload.language
    if stored.received_at != read.file.received_at:
        as_stored = replace(read.file, received_at=None if stored.excused else stored.received_at)
        report = report_on(read_logs([as_stored], rules), rules, language)
    said = {
        "submission": stored.id,
        "call": judged(stored.call),
        "message": outcome_in_words(stored.state, stored.aside_because)(language)
        + (f" {_JOINED(language)}" if taken.joined else ""),
        "sha256": read.log.sha256,
        "replaces": [
            ReplacedFile(
                submission=each.id or 0, file=each.name, **each.model_dump(include={"received_at", "claimed_qsos"})
            )
            for each in taken.replaced
        ],
        **stored.model_dump(include={"state", "aside_because", "received_at"}),
        **{name: getattr(taken, name) for name in ("duplicate", "first", "new_sender")},
    }
    return Receipt.model_validate(dict(report) | said)


def _as_submission(contest: str, read: _Read) -> Submission:
    log, file = read.log, read.file
    return Submission(
        contest=contest,
        call=log.call,
        alias=log.alias,
        part=log.part,
        name=file.name,
        sha256=log.sha256,
        size=len(file.data),
        claimed_qsos=log.claimed_qsos,
        category=read.report.category,
        received_at=file.received_at or now(),
        author=read.upload.caller.name,
        state="kept_aside",
        checklog=log.header.checklog,
        sound=is_sound(read.report.qsos_in_period or 0, log.claimed_qsos),
    )


def _take(placer: Placer, upload: Upload, new: Submission, packed: Packed, content: Content) -> _Taken:
    session, caller, rules = placer.session, upload.caller, placer.rules
    file, entries = placer.sorted_out(new, content)
    earlier, sender = (
        submissions_of(session, new.contest, new.call),
        Sender(caller.judges, caller.owner, upload.same_sender, upload.in_a_heap, upload.letter is not None),
    )
    repeated = _with_the_same_key(session, new, upload.key)
    twin = repeated or _with_the_same_bytes(new, upload.file.received_at, earlier)
    first = not earlier or twin is earlier[0]
    if twin:
        placement = _second_chance(placer, twin, file, entries, sender)
        if placement is None:
            return _Taken(
                _copy(twin), True, first and twin.state == "current", False, _grant_again(placer, twin, bool(repeated))
            )
        twin.received_at = new.received_at if not caller.judges else min(twin.received_at, new.received_at)
    else:
        if refusal := too_late(new.received_at, rules):
            raise refusal
        placement = place(file, entries, sender, phase_of(placer.row, rules, new.received_at))
        new.owner = placement.entry.owner if placement.entry and sender.owns(placement.entry) else None
        if placement.state == "kept_aside" and not caller.judges and not has_room_aside(session, new):
            raise Refused("too_many_files_aside")
        _store(placer, upload, new, packed)
    submission = twin or new
    grant = placer.carry_out(placement, submission)
    joined = placement.state == "current" and len(placement.entry.files if placement.entry else ()) > len(
        placement.replaces
    )
    replaced = [_copy(session.get_one(Submission, each.number)) for each in placement.replaces]
    if earlier or placement.entry:
        prune_versions(placer.runtime.database, session, submissions_of(session, new.contest, submission.call))
    return _Taken(
        _copy(submission),
        bool(twin),
        first and placement.state == "current",
        bool(grant and placement.entry),
        grant,
        joined,
        replaced,
    )


def _copy(submission: Submission) -> Submission:
    return Submission(**{name: getattr(submission, name) for name in Submission.model_fields})


def _store(placer: Placer, upload: Upload, new: Submission, packed: Packed) -> None:
    keep_file(placer.runtime.database, placer.session, new.sha256, upload.file.data)
    new.letter = upload.letter
    placer.session.add(new)
    placer.session.flush()
    placer.session.add(reading_row(new, packed, placer.rules))
    # Only the request that brought the file may leave a key: a key can be exchanged for a token.
    if upload.key:
        placer.session.add(IdempotencyKey(contest=new.contest, call=new.call, key=upload.key, submission=new.id or 0))


def _second_chance(
    placer: Placer, twin: Submission, new: File, entries: list[Holding], sender: Sender
) -> Placement | None:
    """A file that lacked only the token needs no judge when it comes again with it."""
    phase = phase_of(placer.row, placer.rules, new.received_at)
    if twin.aside_because != "no_token" or not (sender.judge or (sender.owner and phase == "taking_logs")):
        return None
    received_at = min(twin.received_at, new.received_at or now()) if sender.judge else new.received_at
    file = replace(new, number=twin.id or 0, received_at=received_at, late=is_late(received_at, placer.rules))
    placement = place(file, entries, sender, phase)
    return placement if placement.state == "current" else None


def _grant_again(placer: Placer, twin: Submission, repeated: bool) -> Grant | None:
    """The first answer may have been lost. The gateway gives a second token only to a repeat with the same key."""
    entry = placer.session.get(EntryRow, (twin.contest, twin.call))
    if entry is None or twin.owner != entry.owner or not (placer.caller.judges or placer.caller.name == twin.author):
        return None
    return Grant(call=entry.call, owner=entry.owner, submission=twin.id or 0, repeated=repeated)


def _with_the_same_key(session: Session, new: Submission, key: str | None) -> Submission | None:
    used = session.get(IdempotencyKey, (new.contest, new.call, key)) if key else None
    if used is None:
        return None
    submission = session.get_one(Submission, used.submission)
    if _hash_as_sent(submission) != new.sha256:
        raise ApiError(409, "idempotency_key_reused", _KEY_REUSED)
    return submission


def _with_the_same_bytes(new: Submission, dated: datetime | None, earlier: list[Submission]) -> Submission | None:
    """An old version sent anew is a new submission, as the entrant is going back to it; imported anew, it is not."""
    twins = [
        each
        for each in earlier
        if _hash_as_sent(each) == new.sha256 and (each.state != "replaced" or each.received_at == dated)
    ]
    if twins and dated and dated < twins[-1].received_at and not any(each.received_at == dated for each in twins):
        return None  # a judge shows that the same file had come earlier, which may put it in time
    return twins[-1] if twins else None


def _hash_as_sent(submission: Submission) -> str:
    """So that importing a mailbox again does not bring back what was erased."""
    return Residue.model_validate_json(submission.erased).sha256 if submission.erased else submission.sha256

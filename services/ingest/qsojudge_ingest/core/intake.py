"""What a new file does to the entries. The service and the command line both decide by `place`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from qsojudge_api.logs import AsideBecause, State
from qsojudge_domain.callsigns import home_call
from qsojudge_domain.phases import INTAKE_PHASES, EditionKind, Phase
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.times import moment_in_words
from qsojudge_ingest.core.contents import Content
from qsojudge_ingest.formats.notes import Refused


@dataclass(frozen=True)
class File:
    number: int
    call: str
    alias: str | None
    part: str
    sha256: str
    received_at: datetime | None
    late: bool
    sound: bool
    content: Content = Content()  # noqa: RUF009 (it is frozen)


@dataclass(frozen=True)
class Holding:
    """An entry, as far as the intake is concerned."""

    call: str
    files: Sequence[File]
    owner: str = ""
    vouched_for: bool = False
    has_records: bool = False
    """It has no file, but rulings, screenshots or recordings, which its next owner would see."""


@dataclass(frozen=True)
class Sender:
    judge: bool = False
    owner: str | None = None
    """Whose token came with the file."""
    same_sender: bool = False
    """A judge says that the file is the owner's."""
    in_a_heap: bool = False
    """The file is one of many given at once, so their order tells nothing."""

    def owns(self, entry: Holding) -> bool:
        return self.same_sender or self.owner == entry.owner


@dataclass(frozen=True)
class Placement:
    state: State
    entry: Holding | None
    """The entry that the file is meant for; None for a new one."""
    aside_because: AsideBecause | None = None
    replaces: Sequence[File] = ()
    new_owner: bool = False
    """The entry goes to the file's sender, and whoever held it is shut out."""


def phase_at(moment: datetime, rules: Rules, closed: bool, latest_edition: EditionKind | None) -> Phase:
    if latest_edition:
        return latest_edition
    if closed or not in_time(moment, rules.due(rules.deadlines.checklog)):
        return "judging"
    return "taking_checklogs" if is_late(moment, rules) else "taking_logs"


def place(file: File, entries: Sequence[Holding], sender: Sender, phase: Phase) -> Placement:
    """`entries` must include all whose calls or aliases share a home call with the file's. Raises Refused."""
    entry = _entry_for(file, entries, sender)
    files = entry.files if entry else ()
    rivals = [each for each in files if overlap(each, file)]
    if not sender.judge:
        if phase not in INTAKE_PHASES:
            raise Refused("intake_closed")
        is_anothers = entry and (files or entry.has_records) and not sender.owns(entry)
        if is_anothers or any(_encroaches(file, entry, each) for each in entries):
            return Placement("kept_aside", entry, "no_token")
        if phase != "taking_logs" and entry and not _is_reserved(entry):
            return Placement("kept_aside", entry, "late")
    if file.late and not all(each.late for each in files):
        return Placement("kept_aside", entry, "late")
    if not file.sound and any(each.sound for each in rivals):
        return Placement("kept_aside", entry, "broken")
    if entry and (better := [each for each in rivals if _supersedes(each, file, sender)]):
        # The later file may be a stranger's, if nobody vouches for it and it has other QSOs.
        trusted = (
            entry.vouched_for or sender.owns(entry) or any(each.content.is_version_of(file.content) for each in better)
        )
        return Placement("replaced", entry) if trusted else Placement("kept_aside", entry, "no_token")
    return accept(file, entries, sender)


def accept(file: File, entries: Sequence[Holding], sender: Sender) -> Placement:
    """The file is to be judged, whatever speaks against it."""
    entry = _entry_for(file, entries, sender)
    if entry is None:
        return Placement("current", None, new_owner=True)
    same_bytes = any(each.sha256 == file.sha256 for each in entry.files)
    return Placement(
        "current",
        entry,
        replaces=[each for each in entry.files if overlap(each, file) and each.number != file.number],
        new_owner=not (sender.owns(entry) or same_bytes or _is_reserved(entry)),
    )


def _entry_for(file: File, entries: Sequence[Holding], sender: Sender) -> Holding | None:
    """That of its call; or the sender's own, if this file spells the call otherwise and replaces all that it has."""
    respelled = (
        each
        for each in entries
        if sender.owns(each)
        and home_call(each.call) == home_call(file.call)
        and all(overlap(held, file) for held in each.files)
    )
    return next((each for each in entries if each.call == file.call), None) or next(respelled, None)


def _is_reserved(entry: Holding) -> bool:
    """A judge has given out its token, and its first log is yet to come."""
    return entry.vouched_for and not entry.files


def _encroaches(file: File, entry: Holding | None, other: Holding) -> bool:
    """Whether the file newly answers to a call under which partners may have logged another entry."""
    if other is entry or not other.files:
        return False
    own = entry.files if entry else ()
    theirs = {home_call(call) for each in other.files for call in (each.call, each.alias) if call}
    takes_the_call = home_call(file.call) in theirs and all(each.call != file.call for each in own)
    takes_the_alias = any(each.alias == file.alias for each in other.files) and all(
        each.alias != file.alias for each in own
    )
    return takes_the_call or (file.alias is not None and takes_the_alias)


def _supersedes(held: File, new: File, sender: Sender) -> bool:
    """An older letter may be imported after a newer one. With no times to go by, the fuller file is the later."""
    if held.received_at and new.received_at and not (sender.in_a_heap and held.received_at == new.received_at):
        is_newer = held.received_at > new.received_at
    else:
        is_newer = held.content.qsos > new.content.qsos
    return is_newer and held.sha256 != new.sha256 and held.sound >= new.sound and held.late <= new.late


def is_late(received_at: datetime | None, rules: Rules) -> bool:
    return received_at is not None and not in_time(received_at, rules.due(rules.deadlines.ranked))


def too_late(received_at: datetime | None, rules: Rules) -> Refused | None:
    """The refusal of a file that came after the last deadline."""
    last = rules.due(rules.deadlines.checklog)
    if received_at is None or last is None or in_time(received_at, last):
        return None
    moments = {
        "received": received_at,
        "ranked": rules.due(rules.deadlines.ranked) or last,
        "last": last,
    }
    return Refused("deadline_passed", None, **{name: moment_in_words(moment) for name, moment in moments.items()})


def overlap(one: File, other: File) -> bool:
    """Whether two files of one station cover the same QSOs, so that one must replace the other."""
    for_other_bands = one.part and other.part and one.part != other.part
    return not (for_other_bands or (one.sound and other.sound and one.content.complements(other.content)))


def has_the_header_of(file: File, friends: File) -> bool:
    """Whether the file's CALLSIGN was copied from the other's sender: its lines have another call, and other QSOs."""
    return (
        file.call == friends.call
        and home_call(file.alias or file.call) != home_call(file.call)
        and home_call(friends.alias or friends.call) == home_call(friends.call)
        and not file.content.is_version_of(friends.content)
    )


def under_its_own_call(file: File) -> File:
    return replace(file, call=file.alias or file.call, alias=None)


def is_sound(qsos_in_period: int, claimed_qsos: int) -> bool:
    """Whether at least half of a file's lines are readable and within the contest's time."""
    return 2 * qsos_in_period >= claimed_qsos

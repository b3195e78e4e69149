"""Carries out what was decided on a file. Every route by which an entry's files or owner change goes through here."""

from dataclasses import dataclass, replace

from pydantic import JsonValue
from sqlmodel import Session

from qsojudge_chassis.callers import Caller, Grant
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event
from qsojudge_domain.file_actions import FileActionKind
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.contents import Content, contents
from qsojudge_ingest.core.intake import (
    File,
    Holding,
    Placement,
    Sender,
    accept,
    has_the_header_of,
    is_late,
    under_its_own_call,
)
from qsojudge_ingest.loading import demand_that_all_read, store_readings
from qsojudge_ingest.store.contests import changed
from qsojudge_ingest.store.entries import as_file, holdings_near, new_owner, rename_entry
from qsojudge_ingest.store.files import record_action, set_state, submissions_of
from qsojudge_ingest.store.readings import Parsed, parse_missing, reading_of
from qsojudge_ingest.store.tables import ContestRow, EntryRow, Submission


@dataclass
class Placer:
    """One caller's change to one contest, within a transaction that holds the contest's lock."""

    runtime: Runtime
    session: Session
    row: ContestRow
    caller: Caller
    rules: Rules

    def sorted_out(self, file: Submission, content: Content) -> tuple[File, list[Holding]]:
        """The file and the entries near it, once a header that was copied from a friend has been set right.

        The new file may be the copy. Or an entry's files are, and then only a judge's act moves them.
        """
        new, entries = (
            replace(as_file(file, self.rules), content=content),
            holdings_near(self.session, file, self.rules),
        )
        held = next((each.files for each in entries if each.call == file.call), ())
        own_calls = {under_its_own_call(each).call for each in held}
        if any(has_the_header_of(new, each) for each in held):
            new = under_its_own_call(new)
            file.call, file.alias = new.call, new.alias
        elif self.caller.judges and len(own_calls) == 1 and all(has_the_header_of(each, new) for each in held):
            self._move(own_calls.pop(), file)
        else:
            return new, entries
        return new, holdings_near(self.session, file, self.rules)

    def _move(self, call: str, new: Submission) -> None:
        """The entry of the new file's call takes its own, with its owner and rulings, unless that has a log already."""
        if not submissions_of(self.session, new.contest, call, "current"):
            files, friend = submissions_of(self.session, new.contest, new.call), new.call
            rename_entry(self.session, new.contest, friend, call)
            for each in files:
                each.call, each.alias = (call, None) if each.alias == call else (friend, each.alias)

    def carry_out(self, placement: Placement, file: Submission, reason: str | None = None) -> Grant | None:
        """Gives a grant if the entry has a new owner."""
        set_state(self.session, file, placement.state, placement.aside_because)
        if placement.state != "current":
            self._announce_aside(file, reason)
            return None
        replaced = [each.number for each in placement.replaces if each.sha256 != file.sha256]
        for each in placement.replaces:
            set_state(self.session, self.session.get_one(Submission, each.number), "replaced")
        entry = self._entry(placement, file)
        # A stranger's first log in an entry whose token a judge has given out is not thereby the owner's.
        if placement.new_owner or self.caller.judges or self.caller.owner == entry.owner:
            file.owner = entry.owner
        for action in self._actions(placement, file, settled=reason is not None) if self.caller.judges else ():
            record_action(self.session, file, action, reason)
        ended = placement.entry.owner if placement.entry and placement.new_owner else None
        more: dict[str, JsonValue] = {"new_owner": placement.new_owner, "replaced": max(replaced, default=None)}
        self._changed("file_settled" if reason else "log_received", file, reason, former_owner=ended, **more)
        return Grant(call=entry.call, owner=entry.owner, submission=file.id or 0) if placement.new_owner else None

    def accept(self, file: Submission, reason: str, in_time: bool, same_sender: bool, parsed: Parsed) -> Grant | None:
        parsed = parsed if parsed.rules.source == self.rules.source else Parsed(self.rules)
        demand_that_all_read(self.session, [file], parse_missing(self.session, [file], parsed))
        if packed := parsed.packed.get((file.id or 0, file.sha256)):  # it came under other rules
            file.call = file.call if file.state == "current" or file.call == packed.alias else packed.call
            file.alias = None if packed.alias == file.call else packed.alias
        file.excused = in_time
        content = contents(reading_of(self.session, [file], parsed).lines, [file.id or 0], self.rules)[file.id or 0]
        sender = Sender(True, file.owner, same_sender)
        grant = self.carry_out(accept(*self.sorted_out(file, content), sender), file, reason)
        store_readings(self.session, self.row, parsed)
        return grant

    def dismiss(self, file: Submission, reason: str) -> None:
        was = file.state
        set_state(self.session, file, "dismissed")
        if was == "current":
            record_action(self.session, file, "dismissed", reason)
            if not submissions_of(self.session, file.contest, file.call, "current"):
                self.session.get_one(EntryRow, (file.contest, file.call)).vouched_by = None
            self._changed("file_settled", file, reason)
            return
        self._announce_aside(file, reason)
        if was != "dismissed":
            record_action(self.session, file, "rejected", reason)
            self._changed("file_rejected", file, reason)

    def _entry(self, placement: Placement, file: Submission) -> EntryRow:
        if placement.entry and placement.entry.call != file.call:
            rename_entry(self.session, file.contest, placement.entry.call, file.call)
        entry = self.session.get(EntryRow, (file.contest, file.call))
        if entry is None:
            # Release 0.1 gave out tokens for calls that had no entry, and such a token names its owner.
            named = self.caller.owner if self.caller.call == file.call else None
            entry = EntryRow(contest=file.contest, call=file.call, owner=named or new_owner())
            self.session.add(entry)
        elif placement.new_owner:
            entry.owner = new_owner()
        if placement.new_owner or self.caller.judges:
            entry.vouched_by = self.caller.name if self.caller.judges else None
        return entry

    def _actions(self, placement: Placement, file: Submission, settled: bool) -> list[FileActionKind]:
        """Loading the mail is routine. It is recorded only where it changes an entry, or published results."""
        entry, actions = placement.entry, list[FileActionKind]()
        if any(each.sha256 != file.sha256 for each in placement.replaces):
            actions.append("replaced")
        elif settled or self.row.edition_kind or (entry and entry.files and not entry.vouched_for):
            actions.append("accepted")
        was_late = is_late(file.received_at, self.rules) or any(each.late for each in placement.replaces)
        return [*actions, "excused"] if was_late and not as_file(file, self.rules).late else actions

    def _changed(self, change: str, file: Submission, reason: str | None, **more: JsonValue) -> None:
        data = _said(file, reason) | {name: value for name, value in more.items() if value}
        changed(self.runtime, self.session, self.row, "entry.changed", self.caller, change=change, **data)

    def _announce_aside(self, file: Submission, reason: str | None) -> None:
        event = Event(type="file.set_aside", contest=self.row.id, revision=self.row.revision, actor=self.caller.name)
        self.runtime.outbox.add(self.session, event.model_copy(update={"data": _said(file, reason)}))


def _said(file: Submission, reason: str | None) -> dict[str, JsonValue]:
    return {"call": file.call, "submission": file.id, "state": file.state, "reason": reason}

"""Logs: how one was understood, its receipt, and the files that have come."""

from datetime import datetime
from typing import Literal

from pydantic import ConfigDict, Field

from qsojudge_domain.entries import Person
from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Prose

Severity = Literal["error", "warning", "repair"]
"""An error loses a line or the file. A warning needs the entrant's eye. A repair was of form only."""


Format = Literal["cabrillo", "edi", "adif", "json"]


MOST_LINES_LISTED = 1000


class LogProblem(Model):
    """Said once, however many lines it concerns. The message is that of the first."""

    code: str = Field(examples=["bad_time"])
    severity: Severity
    message: str = Field(examples=["“2561” is not a time."])
    advice: str | None = Field(examples=["Write it in UTC, like 1605."])
    clause: str | None
    lines: list[int] = Field(description=f"The first {MOST_LINES_LISTED}.", examples=[[14, 31]])
    count: int = Field(examples=[2])


class Report(Model):
    """A log as it was understood."""

    file: str = Field(examples=["UA9AAA.LOG"])
    call: str | None = Field(None, description="Null if the file was refused.", examples=["UA9AAA"])
    format: Format | None = None
    encoding: str | None = Field(None, examples=["cp1251"])
    part: str | None = Field(None, description="The band of an EDI file.")
    category: str | None = Field(None, examples=["SO-MIX"])
    checklog: bool = Field(False, description="Whether the header says CHECKLOG, or the log is late.")
    subject: str | None = Field(None, examples=["CB"])
    operators: list[Person] = []
    coaches: list[Person] = []
    claimed_qsos: int = Field(0, examples=[25])
    qsos_in_period: int | None = Field(
        None, description="The claimed QSOs that are readable and within the contest's time."
    )
    claimed_score: int | None = Field(
        None, description="If every QSO were confirmed, before penalties.", examples=[132]
    )
    declared_score: int | None = Field(None, description="The score in the log's header.")
    repairs: list[LogProblem] = []
    problems: list[LogProblem] = []


State = Literal["current", "replaced", "kept_aside", "dismissed"]


AsideBecause = Literal["no_token", "late", "broken", "closed"]


class ReplacedFile(Model):
    submission: int = Field(examples=[9])
    file: str = Field(examples=["UA9AAA.LOG"])
    received_at: datetime
    claimed_qsos: int


class Receipt(Report):
    submission: int = Field(examples=[17])
    state: State = Field(description="`current` is the file that is judged.")
    aside_because: AsideBecause | None
    message: str = Field(examples=["The log is accepted."])
    sha256: str
    received_at: datetime
    duplicate: bool = Field(description="The file had come before, and nothing new was stored.")
    first: bool = Field(description="Whether this is the entry's first file.")
    replaces: list[ReplacedFile] = Field([], description="The files that were judged until this one came.")
    new_sender: bool = Field(
        False, description="The entry has passed to this file's sender, so its earlier tokens are dead."
    )
    entry_token: str | None = Field(
        None,
        description="Given with the entry's first file, or with `new_sender`; again only to a repeat of that request with its "
        "`Idempotency-Key`. Replacing the log needs it.",
    )


class DryRun(Report):
    text: str | None = Field(description="As it was decoded, with the lines that problems refer to.")


class FileOutcome(Model):
    file: str = Field(examples=["mail.mbox#3/UA9AAA.LOG"])
    code: str | None = Field(description="Why the file was refused; null if it was not.")
    message: str
    receipt: Receipt | None


class ReceivedLog(Model):
    call: str = Field(examples=["UA9AAA"])
    part: str | None = Field(description="The band of an EDI file.")
    category: str | None = Field(description="As it was understood on receipt.", examples=["SO-MIX"])
    claimed_qsos: int = Field(examples=[25])
    received_at: datetime
    late: bool
    checklog: bool = Field(description="Declared so, or late.")


class SubmissionInfo(ReceivedLog):
    id: int = Field(examples=[17])
    file: str = Field(examples=["UA9AAA.LOG"])
    sha256: str
    size: int
    author: str = Field(examples=["public"])
    state: State
    aside_because: AsideBecause | None
    from_owner: bool = Field(description="Whether it came from the entry's present owner.")


class Settlement(Model):
    model_config = ConfigDict(extra="forbid")

    decision: Literal["accept", "dismiss"] = Field(
        description="`accept` makes the file the one that is judged. `dismiss` takes it out of judging, and keeps it."
    )
    reason: Prose = Field(description="Printed in the check report and the protocol, which become public.")
    in_time: bool = Field(False, description="Let a late file count as sent in time.")
    same_sender: bool = Field(False, description="The file came without the entry's token, but from whoever holds it.")


class Settled(SubmissionInfo):
    new_sender: bool = Field(description="Another sender's file was accepted, so the entry's earlier tokens are dead.")
    entry_token: str | None = Field(None, description="With `new_sender`: the token to give to that sender.")


class ScreenshotInfo(Model):
    id: int
    call: str = Field(examples=["RA4PAA"])
    media_type: str = Field(examples=["image/png"])
    sha256: str
    received_at: datetime


class EntryOwnership(Model):
    call: str = Field(examples=["UA9AAA"])
    vouched_by: str | None = Field(
        description="The judge who gave the entry to its owner; null if it was claimed by a first log."
    )
    files: list[int] = Field(description="The submissions that are judged.")

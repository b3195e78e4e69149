"""Recordings, listening to them, and the judges' marks."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from qsojudge_api.analyses import Analysis, FaultCount, FoundQso
from qsojudge_domain.entries import Remark
from qsojudge_domain.limits import MAX_RECORDING_HOURS
from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Name, Prose
from qsojudge_domain.sounds import AudioFormat

MarkKind = Literal["present", "absent", "call_not_heard", "second_operator", "two_signals", "cleared"]


MadeBy = Literal["entrant", "committee"]


State = Literal["analysing", "transcribing", "done", "failed"]


class RecordingInfo(Model):
    id: int
    call: str = Field(examples=["RA9WZZ"])
    made_by: MadeBy = Field(description="An entry's latest `entrant` recording is the one that is reported on.")
    format: AudioFormat
    channels: int
    size: int
    sha256: str
    received_at: datetime
    late: bool
    published: bool
    state: State
    progress: float = Field(description="Of the present state, from 0 to 1.")


class Publication(Model):
    model_config = ConfigDict(extra="forbid")

    published: bool = Field(description="Whether anybody may download it.")


LAST_SECOND = MAX_RECORDING_HOURS * 3600


class Review(RecordingInfo):
    file: str
    failure: str | None = Field(description="Why the analysis or the speech model failed.")
    has_log: bool = Field(description="Whether the entry's log has reached the audio service.")
    analysis: Analysis | None
    remarks: list[Remark]
    counts: list[FaultCount] = Field(description="The entry's marks against the rules' thresholds.")


class QueuedQso(FoundQso):
    why: Literal["doubtful", "sample", "other"]
    text: str = Field(description="The line of the log.")
    marks: list[MarkKind]
    mode: str | None = Field(None, examples=["CW"])


class Alignment(Model):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"line": 10, "at": 57}]})

    line: int = Field(ge=1, le=10_000_000)
    part: Name | None = None
    at: float = Field(ge=0, le=LAST_SECOND, description="The second at which that QSO is heard.")


class NewMark(Model):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"line": 17, "mark": "absent"}]})

    line: int = Field(ge=1, le=10_000_000)
    part: Name | None = None
    mark: MarkKind = Field(description="`cleared` takes back all of the QSO's marks.")
    note: Prose | None = Field(None, description="For `absent` it is the ruling's reason, which becomes public.")
    evidence: Annotated[int, Field(ge=1, le=2**31 - 1)] | None = Field(
        None, description="For `two_signals`: the committee's recording."
    )
    evidence_at: float | None = Field(None, ge=0, le=1e6, description="The second of it.")

    @model_validator(mode="after")
    def _has_its_evidence(self) -> Self:
        if (self.mark == "two_signals") != (self.evidence is not None):
            raise ValueError("`evidence` goes with the mark two_signals, which needs it")
        return self


class Mark(Model):
    id: int
    line: int | None = Field(description="In the current log; null if it no longer holds the QSO.")
    mark: MarkKind
    note: str | None
    evidence: int | None
    evidence_at: float | None
    author: str
    made_at: datetime


class MadeMark(Mark):
    standing: list[MarkKind] = Field(description="All that now stands for the QSO.")
    counts: list[FaultCount]

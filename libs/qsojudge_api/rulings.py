"""Rulings, previews, and flags as the judges deal with them."""

from collections import defaultdict
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from qsojudge_api.contests import RulesText
from qsojudge_api.differences import Differences
from qsojudge_api.results import Flag
from qsojudge_domain.model import Model
from qsojudge_domain.rulings import MOST_LINES, Decision, LineNumber, Name, Prose, Ruling

MOST_FILES = 500


class Why(Model):
    model_config = ConfigDict(extra="forbid")

    reason: Prose


class Withdrawal(Why):
    author: str
    made_at: datetime


class RulingInfo(Ruling):
    state: Literal["in_force", "withdrawn", "qso_gone", "lapsed"] = Field(
        description="`qso_gone`: the current log no longer holds the QSO. "
        "`lapsed`: the entry, or what a correction names, is gone; the mended lines have changed; or the new call is taken."
    )
    current_line: int | None = Field(None, description="Where the QSO stands in the current log.")
    withdrawal: Withdrawal | None


class NamedLine(Model):
    model_config = ConfigDict(extra="forbid")

    call: Name = Field(examples=["UA9AAA"])
    part: Name | None = Field(
        None, description="For an entry of several files: the file, as its QSOs' `part` names it."
    )
    line: LineNumber = Field(examples=[11])


class LinesDecision(Model):
    """One decision on lines of any entries. It becomes a ruling for each file, or none at all."""

    model_config = ConfigDict(extra="forbid")

    action: Literal["credit", "strike"]
    reason: Prose = Field(description="Printed in the check reports and the protocol, which become public.")
    lines: list[NamedLine] = Field(min_length=1, max_length=MOST_LINES, description=f"Of {MOST_FILES} files at most.")

    @model_validator(mode="after")
    def _is_not_too_wide(self) -> Self:
        if len({(each.call, each.part) for each in self.lines}) > MOST_FILES:
            raise ValueError(f"the lines may be of {MOST_FILES} files at most")
        return self

    def decisions(self) -> list[Decision]:
        by_file = defaultdict(set)
        for each in self.lines:
            by_file[each.call, each.part].add(each.line)
        return [
            Decision(action=self.action, reason=self.reason, call=call, part=part, lines=sorted(lines))
            for (call, part), lines in by_file.items()
        ]


class Change(Model):
    """Give at least one field."""

    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={
            "examples": [
                {"ruling": {"action": "strike", "call": "UA9AAA", "line": 11, "reason": "Not on the recording."}}
            ]
        },
    )

    ruling: Decision | None = None
    lines: LinesDecision | None = None
    withdraw: int | None = Field(None, ge=1, le=10**9, description="The id of a ruling to withdraw.")
    rules: RulesText | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.ruling is None and self.lines is None and self.withdraw is None and self.rules is None:
            raise ValueError("give ruling, lines, withdraw or rules")
        return self


class PreviewTicket(Model):
    preview: str


class Preview(Differences):
    revision: int


class Closing(Model):
    model_config = ConfigDict(extra="forbid")

    reason: Prose


class Closings(Closing):
    flags: list[Annotated[str, Field(max_length=40)]] = Field(min_length=1, max_length=1000, description="Their ids.")


class Closed(Closing):
    author: str
    closed_at: datetime


class FlagInfo(Flag):
    id: str = Field(description="Changes with the evidence, so that new evidence opens the flag again.")
    closed: Closed | None

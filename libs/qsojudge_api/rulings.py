"""Rulings, previews, and flags as the judges deal with them."""

from datetime import datetime
from typing import Literal, Self

from pydantic import ConfigDict, Field, model_validator

from qsojudge_api.contests import RulesText
from qsojudge_api.differences import Differences
from qsojudge_api.results import Flag
from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Decision, Prose, Ruling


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
    withdraw: int | None = Field(None, ge=1, le=10**9, description="The id of a ruling to withdraw.")
    rules: RulesText | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.ruling is None and self.withdraw is None and self.rules is None:
            raise ValueError("give ruling, withdraw or rules")
        return self


class PreviewTicket(Model):
    preview: str


class Preview(Differences):
    revision: int


class Closing(Model):
    model_config = ConfigDict(extra="forbid")

    reason: Prose


class Closed(Closing):
    author: str
    closed_at: datetime


class FlagInfo(Flag):
    id: str = Field(description="Changes with the evidence, so that new evidence opens the flag again.")
    closed: Closed | None

"""Protests."""

from datetime import datetime
from typing import Literal

from pydantic import AwareDatetime, ConfigDict, Field, field_validator

from qsojudge_domain.limits import YEARS
from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Name, Prose

ProtestState = Literal["open", "upheld", "rejected", "withdrawn"]


class ProtestRecord(Model):
    """What the protocol says of a protest. The protester's own words stay with the judges."""

    id: int
    by: str = Field(description="The protesting station.", examples=["UA9AAA"])
    about: Literal["results", "conduct"]
    call: str = Field(
        description="The entry that it is against, which may be the protester's own.", examples=["UA9AAA"]
    )
    line: int | None
    part: str | None
    filed_at: datetime
    state: ProtestState
    decision: str | None = Field(description="The judges' reasons.")
    rulings: list[int] | None = Field(
        None,
        description="If it is upheld: the rulings in force that answer it. Null in an entrant's list, and in editions of release 0.1.",
    )


class NewProtest(Model):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"call": "UA9AAA", "line": 11, "text": "I have a recording."}]}
    )

    call: Name = Field(description="The entry that it is against, which may be one's own.")
    line: int | None = Field(None, ge=1, le=10_000_000)
    part: Name | None = Field(None, description="With `line`, for an entry of several EDI files: that file's band.")
    about: Literal["results", "conduct"] = "results"
    text: Prose = Field(description="Only the judges read it.")
    by: Name | None = Field(None, description="For judges, entering a protest that came by other means: whose it is.")
    filed_at: AwareDatetime | None = Field(None, description="For judges: when it came.")

    @field_validator("filed_at")
    @classmethod
    def _can_be_printed(cls, moment: datetime | None) -> datetime | None:
        if moment and moment.year not in YEARS:
            raise ValueError(f"must lie between the years {YEARS[0]} and {YEARS[-1]}")
        return moment


class Protest(ProtestRecord):
    text: str
    edition: int | None = Field(description="The edition whose lines it refers to.")
    decided_by: str | None = None


class ProtestDecision(Model):
    model_config = ConfigDict(extra="forbid")

    state: Literal["upheld", "rejected"]
    decision: Prose = Field(description="The reasons, for the protocol. What is to change needs a ruling as well.")

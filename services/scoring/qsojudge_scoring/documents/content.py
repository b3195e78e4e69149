"""What a protocol and diplomas are made from."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from qsojudge_domain.panel import PanelMember
from qsojudge_scoring.core import Outcome

EditionKind = Literal["preliminary", "final"]
ProtestState = Literal["open", "upheld", "rejected", "withdrawn"]


class Stamp(BaseModel):
    number: int = Field(examples=[1])
    kind: EditionKind
    published_at: datetime


class ProtestRecord(BaseModel):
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


@dataclass(frozen=True)
class Protocol:
    outcome: Outcome
    edition: Stamp | None = None
    """None for a draft: results that have not been published."""
    panel: list[PanelMember] = field(default_factory=list)
    protests: list[ProtestRecord] = field(default_factory=list)
    names: bool = False
    """Whether operators' names and ranks are printed. Birth dates, addresses and e-mails never are."""

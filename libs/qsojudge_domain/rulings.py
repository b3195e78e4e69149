"""A judge's decisions. They are inputs of judging, as the rules and the logs are."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from qsojudge_domain.entries import Person
from qsojudge_domain.model import Model

Action = Literal["credit", "strike", "correct", "checklog", "remove", "reinstate", "penalty"]
Prose = Annotated[str, Field(min_length=1, max_length=4000, pattern=r"^[^\x00]*$")]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]


class Correction(Model):
    """What replaces the log's header. Fields left out stay as they are."""

    model_config = ConfigDict(extra="forbid")

    category: Name | None = Field(None, description="A category id or label of the contest.")
    subject: Name | None = None
    club: Name | None = None
    yl: bool | None = None
    watts: float | None = Field(None, gt=0, le=1e6)
    operators: list[Person] | None = Field(None, max_length=50)
    coaches: list[Person] | None = Field(None, max_length=50)


class Decision(Model):
    """What a judge asks for."""

    model_config = ConfigDict(extra="forbid")

    action: Action
    call: Name
    reason: Prose = Field(description="Printed in the check report and the protocol, which become public.")
    line: int | None = Field(None, ge=1, le=10_000_000, description="For `credit` and `strike`: the line in the file.")
    part: Name | None = Field(None, description="With `line`, for an entry of several EDI files: that file's band.")
    correction: Correction | None = Field(None, description="For `correct`.")
    points: int | None = Field(None, ge=1, le=10**9, description="For `penalty`: points to take off.")
    percent: int | None = Field(None, ge=1, le=100, description="For `penalty`: the share of the score to take off.")

    @model_validator(mode="after")
    def _has_what_its_action_needs(self) -> Self:
        if (self.action in ("credit", "strike")) != (self.line is not None):
            raise ValueError("`line` goes with the actions credit and strike, and they need it")
        if (self.action == "correct") != (self.correction is not None):
            raise ValueError("`correction` goes with the action correct, which needs it")
        if (self.points is not None) + (self.percent is not None) != (self.action == "penalty"):
            raise ValueError("the action penalty, and no other, takes either `points` or `percent`")
        return self


class QsoKey(Model):
    """Finds a QSO again in a new version of the log, where its line may have moved."""

    minute: int | None
    band: str | None
    mode: str | None
    call: str | None
    text: str | None = Field(None, description="Only for an unreadable line, which has nothing else to go by.")
    occurrence: int = Field(0, description="Tells apart lines that agree in all the rest.")


class QsoContext(Model):
    """What tells a QSO from its neighbours once its line has been edited."""

    exchange: str = Field(description="What was sent and received.")
    neighbours: list[str] = Field(description="The other lines that could then have been taken for it.")


class Ruling(Decision):
    id: int
    author: str
    made_at: datetime
    qso: QsoKey | None = None
    context: QsoContext | None = None

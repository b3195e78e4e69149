"""A judge's decisions. They are inputs of judging, as the rules and the logs are."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.entries import Person
from qsojudge_domain.model import Model

Action = Literal[
    "credit", "strike", "correct", "checklog", "remove", "reinstate", "penalty", "mend", "rename", "merge", "void"
]
MOST_LINES = 5000
LineNumber = Annotated[int, Field(ge=1, le=10_000_000)]
Prose = Annotated[str, Field(min_length=1, max_length=4000, pattern=r"^[^\x00]*$")]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]


class Correction(Model):
    """What replaces the log's header. Fields left out stay as they are."""

    model_config = ConfigDict(extra="forbid")

    category: Name | None = Field(None, description="A category id or label of the contest.")
    subject: Name | None = None
    club: Name | None = None
    locator: str | None = Field(None, pattern=r"^[A-R]{2}[0-9]{2}([A-X]{2})?$")
    yl: bool | None = None
    watts: float | None = Field(None, gt=0, le=1e6)
    operators: list[Person] | None = Field(None, max_length=50)
    coaches: list[Person] | None = Field(None, max_length=50)


class Mend(Model):
    """One change to what a log says of its own station. Give `field` with `value`, or one of the others."""

    model_config = ConfigDict(extra="forbid")

    minutes: int | None = Field(None, ge=-(10**8), le=10**8, description="To add to the time.")
    call: Name | None = Field(None, description="The call that was signed. For a whole log, the entry takes it.")
    field: Name | None = Field(None, description="A field of the sent exchange, by its name in the rules.")
    value: Name | None = None
    band: Band | None = None
    mode: Mode | None = None

    @model_validator(mode="after")
    def _is_one_change(self) -> Self:
        given = [each for each in (self.minutes, self.call, self.field, self.band, self.mode) if each]
        if len(given) != 1 or (self.field is None) != (self.value is None):
            raise ValueError("give one of `minutes`, `call`, `band`, `mode`, or `field` with `value`")
        return self


class Decision(Model):
    """What a judge asks for."""

    model_config = ConfigDict(extra="forbid")

    action: Action
    call: Name
    reason: Prose = Field(description="Printed in the check report and the protocol, which become public.")
    line: int | None = Field(None, ge=1, le=10_000_000, description="For `credit` and `strike`: the line in the file.")
    lines: list[LineNumber] | None = Field(
        None, min_length=1, max_length=MOST_LINES, description="For `credit`, `strike` and `mend`: these lines."
    )
    first_line: LineNumber | None = Field(None, description="In place of `lines`: from this line on.")
    last_line: LineNumber | None = Field(None, description="In place of `lines`: up to this line.")
    part: Name | None = Field(
        None,
        description="Of an entry's several files, the one that its QSOs' `part` names; of a call's several entries, the band.",
    )
    mend: Mend | None = Field(None, description="For `mend`. With no lines named, it changes the whole log.")
    counts: bool = Field(True, description="For `mend`. If false, the mended lines only confirm the partners.")
    to: Name | None = Field(
        None, description="For `rename`: the new call. For `merge`: the entry that takes the files."
    )
    correction: Correction | None = Field(None, description="For `correct`.")
    points: int | None = Field(None, ge=1, le=10**9, description="For `penalty`: points to take off.")
    percent: int | None = Field(None, ge=1, le=100, description="For `penalty`: the share of the score to take off.")

    protest: int | None = Field(None, ge=1, le=10**9, description="The protest that it answers.")

    @model_validator(mode="after")
    def _has_what_its_action_needs(self) -> Self:
        named = sum(map(bool, (self.line, self.lines, self.first_line or self.last_line)))
        if named > 1 or (self.first_line or 1) > (self.last_line or self.first_line or 1):
            raise ValueError("give `line`, or `lines`, or a range from `first_line` to `last_line`")
        if self.action != "mend" and (self.action in ("credit", "strike")) != bool(named):
            raise ValueError("`line` or `lines` goes with the actions credit, strike and mend; the first two need it")
        if (self.action == "mend") != (self.mend is not None) or not (self.counts or self.mend):
            raise ValueError("`mend` and `counts` go with the action mend, which needs `mend`")
        if (self.action in ("rename", "merge")) != (self.to is not None):
            raise ValueError("`to` goes with the actions rename and merge, and they need it")
        if (self.action == "correct") != (self.correction is not None):
            raise ValueError("`correction` goes with the action correct, which needs it")
        if (self.points is not None) + (self.percent is not None) != (self.action == "penalty"):
            raise ValueError("the action penalty, and no other, takes either `points` or `percent`")
        return self

    @property
    def on_the_whole_log(self) -> bool:
        return not (self.line or self.lines or self.first_line or self.last_line or self.part)

    @property
    def new_call(self) -> str | None:
        """The call that it gives the entry."""
        return self.to or (self.mend.call if self.mend and self.on_the_whole_log else None)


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
    qsos: list[QsoKey] = Field([], description="In place of `qso`, where it names several lines.")
    contexts: list[QsoContext | None] = []
    digest: str | None = Field(None, description="Of the lines that a mend was made for. It lapses if they change.")
    was: str | None = Field(None, description="The entry's call before this ruling changed it.")
    lapsed: bool = Field(False, description="What it was about is gone, so it has no effect.")

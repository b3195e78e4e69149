"""An entry's check report."""

from datetime import datetime

from pydantic import Field

from qsojudge_api.results import EntryResult, Qso
from qsojudge_domain.awards import AwardKind
from qsojudge_domain.file_actions import FileAction
from qsojudge_domain.model import Model
from qsojudge_domain.text import Text


class Subtotal(Model):
    tour: str | None = Field(description="Null for lines outside the period, and unreadable ones.", examples=["1"])
    band: str | None = Field(examples=["80m"])
    claimed_qsos: int
    credited_qsos: int
    points: int
    bonus: int
    multiplier: int = Field(description="What was added to the multiplier here.")


class BandTotal(Model):
    band: str | None = Field(examples=["80m"])
    claimed_qsos: int
    credited_qsos: int
    raw_points: int = Field(description="If every QSO were confirmed.")
    points: int
    raw_multiplier: int
    multiplier: int = Field(description="What was added to the multiplier here.")


class ErrorRate(Model):
    """The share of a log's QSOs that were lost to its own miscopy, or that the other log does not bear out."""

    errors: int
    percent: float = Field(examples=[3.2])
    median_percent: float = Field(description="Of all the contest's logs.", examples=[4.1])


class Unique(Model):
    """A credited QSO with a call that stands in no other log."""

    line: int
    part: str | None
    call: str = Field(examples=["UA9ABD"])
    likely: str | None = Field(description="A call one letter away that others worked on that band at about that time.")


class Hour(Model):
    at: datetime
    band: str
    credited: int
    lost: int


class Worked(Model):
    """Where a QSO's other station was."""

    call: str
    band: str | None
    bearing: int = Field(description="Degrees east of north.")
    km: int
    credited: bool


class Direction(Model):
    """An eighth of the compass."""

    name: Text
    credited: int
    lost: int
    farthest: Worked


class Placing(Model):
    standing: str = Field(examples=["SO-MIX"])
    title: Text
    place: int | None
    of: int
    score: int


class Miscopy(Model):
    """Another station's mistake in copying this one."""

    by: str = Field(examples=["UA9ABC"])
    line: int = Field(description="The line of this station's own log.")
    sent: str = Field(examples=["018 MO05"])
    logged: str = Field(examples=["017 MO05"])


class Version(Model):
    """One log's account of a QSO."""

    time: str = Field(examples=["16:14"])
    band: str | None
    mode: str | None
    own_call: str = Field(description="The call of the report's entry.")
    own_exchange: str
    other_call: str
    other_exchange: str


class LostQso(Qso):
    versions: tuple[Version, Version] | None = Field(description="This log's and the partner's, field for field.")


class MendReport(Model):
    """A ruling that mended this entry's log or a partner's."""

    ruling: int
    call: str = Field(description="Whose log it mended.")
    change: Text
    reason: str
    qsos: list[Qso] = Field(
        description="This entry's lines that it bears on. Each `text` is the line as it was written."
    )


class CheckReport(Model):
    entry: EntryResult
    placings: list[Placing]
    awards: list[AwardKind]
    subtotals: list[Subtotal]
    multipliers: list[str] = Field(description="What counted, in the order worked.")
    lost: list[LostQso] = Field(description="Every line that is not simply credited.")
    miscopied_by_others: list[Miscopy]
    mends: list[MendReport] = []
    file_actions: list[FileAction] = Field([], description="What the judges did to the entry's files.")
    other_parts: list[str] = Field([], description="The bands of the call's other entries.")
    multiplier_titles: list[Text] = Field([], description="The names of `multipliers`.")
    by_band: list[BandTotal] = []
    error_rate: ErrorRate | None = Field(None, description="Null for a listener, and where logs are not cross-checked.")
    uniques: list[Unique] = []
    hours: list[Hour] = Field([], description="QSOs in each hour of the clock, by band.")
    worked: list[Worked] = Field([], description="Empty unless locators are exchanged.")
    directions: list[Direction] = Field([], description="`worked`, added up.")

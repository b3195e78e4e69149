"""Results as users get them, from the command line and from the API alike."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import Field

from qsojudge_domain.awards import AwardKind
from qsojudge_domain.bands import band_name
from qsojudge_domain.entries import Person, Rank, Status
from qsojudge_domain.model import Model
from qsojudge_domain.phases import EditionKind
from qsojudge_domain.rulings import Decision
from qsojudge_domain.text import Language, Text
from qsojudge_domain.verdicts import Verdict

Part = Annotated[str | None, Field(description="Where a call has an entry for each band: that band.")]


class Reason(Model):
    """Why an entry is a check log or removed."""

    code: str = Field(examples=["removed_qsos"])
    clause: str | None = Field(examples=["5.1"])
    text: Text


class Deduction(Reason):
    points: int


class Tally(Model):
    score: int = Field(examples=[96])
    claimed_qsos: int = Field(description="Unreadable lines count, X-QSO lines do not.", examples=[25])
    credited_qsos: int = Field(examples=[18])
    points: int = Field(description="The sum of the QSOs' points.", examples=[72])
    bonus: int = Field(examples=[24])
    multiplier: int | None = Field(description="Null in a contest without multipliers.")
    penalty: int = Field(description="The score is (points + bonus) × multiplier − penalty.", examples=[0])


class EntryResult(Tally):
    call: str = Field(examples=["UA9AAA"])
    part: Part = None
    raw_score: int | None = Field(
        None,
        description="The score if every QSO were confirmed, with no limit and no penalty. Null in editions of release 0.1.",
        examples=[120],
    )
    status: Status
    category: str | None = Field(examples=["SO-MIX"])
    subject: str | None = Field(examples=["CB"])
    country: str | None = Field(examples=["Russia"])
    club: str | None
    removed_qsos: int = Field(description="As the removal thresholds count them.", examples=[4])
    reasons: list[Reason]
    penalties: list[Deduction]


class PartnerLine(Model):
    call: str = Field(examples=["UA9ABC"])
    line: int = Field(examples=[28])
    text: str = Field(examples=["QSO: 3620 PH 2026-04-25 1614 UA9ABC 018 MO05 UA9AAA 001 MO04"])


class Qso(Model):
    line: int = Field(description="The line in the file, from 1.", examples=[11])
    part: str | None = Field(
        description="The band of an EDI file; or, in an entry of several files, what tells this line's file from the others."
    )
    verdict: Verdict = Field(examples=["busted_exchange"])
    points: int = Field(description="Without bonuses and multipliers.", examples=[0])
    clause: str | None = Field(examples=["13.10"])
    explanation: str = Field(examples=["You logged 017; UA9ABC sent 018."])
    time: datetime | None
    band: str | None = Field(examples=["80m"])
    mode: str | None = Field(examples=["PH"])
    call: str | None = Field(examples=["UA9ABC"])
    tour: str | None = Field(examples=["1"])
    text: str = Field(examples=["QSO: 3620 PH 2026-04-25 1614 UA9AAA 001 MO04 UA9ABC 017 MO05"])
    partner: PartnerLine | None
    ruling: int | None = Field(description="The id of the ruling that decided the line.")


class ContestQso(Qso):
    entry: str = Field(description="The log that holds it.", examples=["UA9AAA"])


class EntryDetail(EntryResult):
    operators: list[Person] = Field(description="Empty for whoever may not see personal data.")
    qsos: list[Qso]


def label_of(call: str, part: str | None, language: Language) -> str:
    """Tells apart a call's entries."""
    return f"{call} ({band_name(part, language)})" if part else call


class Row(Model):
    place: int | None = Field(description="Null where none is given.", examples=[1])
    score: int = Field(examples=[96])
    awards: list[AwardKind] = []


class StandingRow(Row):
    call: str = Field(examples=["UA9AAA"])
    part: Part = None
    subject: str | None = Field(examples=["CB"])
    claimed_qsos: int = Field(examples=[25])
    credited_qsos: int = Field(examples=[18])
    multiplier: int | None
    sports_rank: Rank | None = Field(None, description="Earned by the organiser's norms.")


class Member(Model):
    call: str = Field(examples=["UA9AAA"])
    standing: str = Field(examples=["SO-MIX"])
    score: int = Field(examples=[96])


class TeamRow(Row):
    subject: str = Field(description="Or whatever else the team stands for, such as a district.", examples=["CB"])
    name: str = Field(examples=["Челябинская область"])
    title: Text | None = Field(None, description="Its name in both languages. Null in editions of release 0.1.")
    members: list[Member] = Field(description="The stations that counted.")

    def name_in(self, language: Language, subjects: str | None = None) -> str:
        """`subjects` is the rules' own table of them, if they have one."""
        from qsojudge_domain.places import subject_title  # the client seldom needs it

        return (self.title or subject_title(self.subject, subjects))(language)


class Table(Model):
    id: str = Field(examples=["SO-MIX"])
    title: Text
    clause: str | None


class StandingTable(Table):
    rows: list[StandingRow]


class TeamTable(Table):
    rows: list[TeamRow]


class GivenAward(Model):
    kind: AwardKind
    table: str = Field(examples=["SO-MIX"])
    call: str | None = Field(description="Null for a team.", examples=["UA9AAA"])
    part: Part = None
    subject: str | None = Field(examples=["CB"])
    place: int | None
    score: int
    title: Text | None
    clause: str | None


class Cost(Model):
    call: str = Field(examples=["UA9AAA"])
    qsos: int = Field(description="The QSOs that it loses.", examples=[2])
    removed: bool = Field(description="Whether its removal hangs on such losses.")


class Flag(Model):
    """Something for the judges to look at. It changes no result, and is never public."""

    call: str = Field(examples=["UA9AAA"])
    kind: str = Field(examples=["forbidden_frequency"])
    clause: str | None = Field(examples=["6.4"])
    text: Text
    lines: list[int] = Field([], description="The lines that are the evidence.")
    costs: list[Cost] = Field([], description="What the flagged log costs other entries.")
    blocks: list[EditionKind] = Field([], description="The editions that cannot be published while the flag is open.")
    suggests: dict[str, int | str] | None = Field(
        None, description="For a diagnosis: the change that would mend the log."
    )
    evidence: Text | None = Field(None, description="For a diagnosis: what the partners logged.")
    ruling: Decision | None = Field(None, description="For a diagnosis: the decision that mends it, for both sides.")

    def in_language(self, language: Language) -> Self:
        """With the reason of its ruling in that language."""
        if not (self.ruling and self.evidence):
            return self
        return self.model_copy(update={"ruling": self.ruling.model_copy(update={"reason": self.evidence(language)})})


class CountryFile(Model):
    own: bool = Field(description="Whether the organiser gave it. It then stands in the rules, and so in the archive.")
    version: str | None = Field(examples=["VER20230502"])
    sha256: str

    @property
    def words(self) -> Text:
        whose = Text("the organiser's", "файл организатора") if self.own else Text("the bundled one", "встроенный файл")
        return Text("{whose}, {version}", "{whose}, {version}").fill(
            whose=whose, version=self.version or self.sha256[:12]
        )


class Results(Model):
    contest: str = Field(examples=["ural-2026"])
    title: Text
    entries: list[EntryResult]
    standings: list[StandingTable]
    teams: list[TeamTable]
    awards: list[GivenAward]
    country_file: CountryFile | None = Field(
        None, description="The one that was used. Null in editions of release 0.1."
    )

"""An entry: one station's part in a contest, as its log and the judges describe it."""

from datetime import date, datetime
from typing import Annotated, Literal, get_args

from pydantic import Field

from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.model import Model
from qsojudge_domain.phases import EditionKind
from qsojudge_domain.text import Text

Kind = Literal["single", "multi", "listener"]
Power = Literal["HIGH", "LOW", "QRP"]
Transmitters = Literal["one", "two", "unlimited"]
Status = Literal["ranked", "checklog", "removed"]
Rank = Literal["none", "III-youth", "II-youth", "I-youth", "III", "II", "I", "KMS", "MS", "MSMK", "ZMS"]
"""Russian sports ranks, lowest first."""

RANKS: tuple[Rank, ...] = get_args(Rank)
RANK_NAMES: dict[Rank, Text] = {
    "none": Text("no rank", "б/р"),
    "III-youth": Text("III youth", "III юн."),
    "II-youth": Text("II youth", "II юн."),
    "I-youth": Text("I youth", "I юн."),
    "III": Text("III", "III"),
    "II": Text("II", "II"),
    "I": Text("I", "I"),
    "KMS": Text("Candidate Master", "КМС"),
    "MS": Text("Master of Sport", "МС"),
    "MSMK": Text("International Master", "МСМК"),
    "ZMS": Text("Honoured Master", "ЗМС"),
}
KIND_NAMES: dict[Kind, Text] = {
    "single": Text("one operator", "один оператор"),
    "multi": Text("several operators", "несколько операторов"),
    "listener": Text("listeners", "наблюдатели"),
}
POWER_NAMES: dict[Power, Text] = {
    "QRP": Text("up to 5 W", "до 5 Вт"),
    "LOW": Text("up to 100 W", "до 100 Вт"),
    "HIGH": Text("over 100 W", "более 100 Вт"),
}
TRANSMITTER_NAMES: dict[Transmitters, Text] = {
    "one": Text("one transmitter", "один передатчик"),
    "two": Text("two transmitters", "два передатчика"),
    "unlimited": Text("any number of transmitters", "число передатчиков не ограничено"),
}
ASSISTED_NAMES = {True: Text("assisted", "с кластером"), False: Text("not assisted", "без кластера")}
STATUS_NAMES: dict[Status, Text] = {
    "ranked": Text("ranked", "в зачёте"),
    "checklog": Text("check log", "для контроля"),
    "removed": Text("removed", "снят с зачёта"),
}

Word = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f]*$")]


class Person(Model):
    """An operator or a coach. Never public."""

    surname: Word | None = None
    given_name: Word | None = None
    patronymic: Word | None = None
    birth_year: int | None = Field(None, ge=1900, le=2100)
    birth_date: date | None = None
    age: int | None = Field(None, ge=1, le=120, description="Where the log states an age and no year of birth.")
    rank: Rank | None = None
    call: Word | None = None
    licence: int | None = Field(None, ge=1, le=4, description="The category of the operator's own licence.")

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.surname, self.given_name, self.patronymic)))

    @property
    def year(self) -> int | None:
        return self.birth_date.year if self.birth_date else self.birth_year

    def age_in(self, year: int) -> int | None:
        """The regulations count age as the contest's year less the year of birth."""
        return year - self.year if self.year else self.age


class Personal(Model):
    """What a log tells about people. It feeds flags and diplomas, and scoring sees only `Facts`."""

    operators: list[Person] = []
    coaches: list[Person] = []
    email: str | None = None
    erased: bool = Field(False, description="Somebody's data was erased, and an empty person stands in their place.")


class Facts(Model):
    """All that scoring needs to know about the operators, cut down so that it may be published."""

    woman: bool = False
    no_older_than: list[int] = Field(
        [], description="The rules' upper age limits that every operator is known to meet."
    )
    breaks_age_limits: list[int] = Field([], description="The eligibility rules, by index, whose age limit is broken.")
    incomplete: bool = Field(False, description="Some operator lacks a surname, name, patronymic or year of birth.")
    licence: int | None = Field(None, description="A single operator's licence category, where the rules ask for it.")


class SourceFile(Model):
    name: str
    part: str = Field(description="The band of an EDI file, or empty for a whole log.")
    sha256: str
    received_at: datetime | None = None


class Remark(Model):
    """A flag that is raised outside the judging of logs, and joins the judges' one list."""

    kind: str = Field(examples=["recording_mono"])
    clause: str | None = Field(examples=["11.2"])
    text: Text
    lines: list[int] = []


class Notice(Remark):
    """A flag that is raised while the entries are made. Its call may have no entry."""

    call: str
    blocks: list[EditionKind] = []


REFUSED_KINDS = ("log_refused", "log_unreadable")
"""Of the notices that a station's file could not be read."""


def refused_calls(notices: list[Notice]) -> list[str]:
    return [each.call for each in notices if each.kind in REFUSED_KINDS]


class Entry(Model):
    call: str
    alias: str | None = Field(None, description="The call that the lines say was sent, if the header has another.")
    kind: Kind = "single"
    category: str | None = None
    declared_checklog: bool = False
    late: bool = False
    mode: Mode | None = Field(None, description="The one mode declared; none for mixed.")
    band: Band | None = Field(None, description="The one band declared; none for all.")
    power: Power | None = None
    watts: float | None = None
    yl: bool = False
    assisted: bool = False
    transmitters: Transmitters | None = None
    overlays: list[str] = []
    sends: dict[str, str] = Field({}, description="The value most often sent in each exchange field that is no serial.")
    subject: str | None = None
    district: str | None = None
    local_district: str | None = Field(None, description="A district of its subject, where the rules go by those.")
    country: str | None = None
    entity: str | None = Field(None, description="Its row of the country file.")
    continent: str | None = None
    cq_zone: str | None = None
    foreign: bool = False
    locator: str | None = Field(None, description="The header's, where the rules measure distance by it.")
    club: str | None = None
    facts: Facts = Field(default_factory=Facts)
    personal: Personal = Field(default_factory=Personal)
    files: list[SourceFile] = []
    evidence: dict[str, list[datetime]] = Field({}, description="When each `screenshot` and `recording` came.")
    remarks: list[Remark] = []
    part: str | None = Field(None, description="For one of a call's `band_entries`: its band.")
    band_entries: "list[Entry]" = Field(
        [], description="Where the call has an entry for each band: those, lowest first."
    )

    @property
    def scored(self) -> "list[Entry]":
        """What gets a result and a place: the entries of its bands, or else itself."""
        return self.band_entries or [self]

    @property
    def key(self) -> tuple[str, str]:
        return self.call, self.part or ""

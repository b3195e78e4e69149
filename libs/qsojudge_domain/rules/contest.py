"""The whole rules file."""

from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field, field_validator

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.limits import ID_PATTERN
from qsojudge_domain.rules.base import Band, Key, Mode, Section, Title
from qsojudge_domain.rules.checking import Checking, Frequencies, Listeners, Repeats
from qsojudge_domain.rules.entrants import Assumed, Category, Eligibility, Label, Places
from qsojudge_domain.rules.examples import Example, Simulation
from qsojudge_domain.rules.exchange import ExchangeField, FieldType, HeaderDemand, Serials
from qsojudge_domain.rules.flags import Flag, Owed
from qsojudge_domain.rules.limits import BandChanges, BandStay, Limit
from qsojudge_domain.rules.official import Official
from qsojudge_domain.rules.recordings import Recordings
from qsojudge_domain.rules.schedule import Deadline, Deadlines, Period, Protests, Tour, periods
from qsojudge_domain.rules.scoring import Bonus, Counted, Distance, Penalty, PointsTable, PointsTerm, Removal
from qsojudge_domain.rules.standings import Award, Ranking, SportsRanks, Standing, Team, Zone
from qsojudge_domain.text import Text
from qsojudge_domain.verdicts import Verdict

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def minute_of(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(minutes=1)


def moment_of(minute: int) -> datetime:
    return EPOCH + timedelta(minutes=minute)


class Rules(Section):
    """The rules of one contest."""

    format: Literal[1] = 1
    """The version of this schema."""
    id: Annotated[str, Field(pattern=ID_PATTERN)]
    """Lower-case letters, digits and hyphens."""
    title: Title
    """The contest's name, without its year."""
    organiser: Title | None = None
    """Who holds it, for the protocol and diplomas."""
    official: Official = Official()
    """The rest of the protocol's head."""
    start: AwareDatetime
    """The first minute, such as `2026-04-25T16:00:00Z`. No other date is written in the file."""
    log_names: tuple[str, ...] = ()
    """What a log's CONTEST line should say. Another name gets a warning."""
    bands: Annotated[tuple[Band, ...], Field(min_length=1)]
    """The contest's bands."""
    modes: Annotated[tuple[Mode, ...], Field(min_length=1)]
    """The contest's modes. PH is phone other than FM, RY is RTTY, DG other digital modes, XM cross-mode."""
    tours: Annotated[tuple[Tour, ...], Field(min_length=1, max_length=100)]
    """The tours, in order. Together they make the contest's period."""
    exchange: Annotated[tuple[ExchangeField, ...], Field(min_length=1, max_length=6)]
    """The fields that stations send, in the order logs write them."""
    deadlines: Deadlines = Deadlines()
    """When logs are due."""
    protests: Protests = Protests()
    """When protests are due."""
    header: tuple[HeaderDemand, ...] = ()
    """What a log's header must hold."""
    repeats: Repeats = Repeats()
    """When a station may be worked again."""
    band_changes: BandChanges | None = None
    """A limit on band changes. It is short for one of `limits`."""
    limits: Annotated[tuple[Annotated[Limit, Field(discriminator="kind")], ...], Field(max_length=50)] = ()
    """Limits on band changes and on operating time, counted over the lines inside the period."""
    serials: tuple[Serials, ...] = ()
    """Where serials do not run through the whole log."""
    frequencies: Frequencies = Frequencies()
    """Allowed and forbidden frequencies."""
    checking: Checking = Checking()
    """How two logs are compared."""
    listeners: Listeners | None = None
    """How listeners' logs are scored."""
    clauses: dict[Verdict, Annotated[str, Field(max_length=100, pattern=r"^[^\x00-\x1f]*$")]] = {}
    """The clause cited with each verdict. A `partner_` verdict falls back on its twin."""
    points: tuple[PointsTerm, ...] = ()
    """Points for a QSO."""
    points_tables: tuple[PointsTable, ...] = ()
    """Further points, from a table."""
    distance: tuple[Distance, ...] = ()
    """Further points for a QSO's distance."""
    bonuses: tuple[Bonus, ...] = ()
    """Points for things worked the first time."""
    multipliers: tuple[Counted, ...] = ()
    """Their counts are added up, and points and bonuses are multiplied by the sum."""
    penalties: tuple[Penalty, ...] = ()
    """What is taken off the score, which never falls below zero."""
    removals: tuple[Removal, ...] = ()
    """What removes an entry."""
    eligibility: tuple[Eligibility, ...] = ()
    """Who may be ranked."""
    places: Places = Places()
    """The tables of subjects and countries."""
    categories: Annotated[tuple[Category, ...], Field(min_length=1)] = (Category(id="ALL"),)
    """The categories. Each entry has one."""
    assumed: Assumed = Assumed()
    """What is taken of a category where a header does not say."""
    entry_per_band: bool = False
    """Whether a call has an entry of its own, with a category, score and place, on each band that it worked."""
    most_single_bands: Annotated[int, Field(ge=1, le=10)] = 1
    """A log that declares up to so many single bands makes an entry for each. With more, it is all-band."""
    labels: dict[Key, Label] = {}
    """Labels other than category ids that a CATEGORY or PSect line may hold. Cyrillic spellings match too."""
    zones: tuple[Zone, ...] = ()
    """Zones, for standings split by zone."""
    ranking: Ranking = Ranking()
    """How places are given."""
    standings: Annotated[tuple[Standing, ...], Field(min_length=1)] = (
        Standing(id="overall", title=Text("Overall", "Общий зачёт")),
    )
    """The tables of entries."""
    teams: tuple[Team, ...] = ()
    """The tables of teams."""
    awards: tuple[Award, ...] = ()
    """Titles, medals, prizes, diplomas and certificates."""
    sports_ranks: SportsRanks | None = None
    """Where sports ranks are earned, and the organiser's norms."""
    recordings: Recordings = Recordings()
    """What is asked of an entrant's recording. Who owes one, and by when, is the flag `recording_owed`."""
    flags: tuple[Flag, ...] = ()
    """What the judges are asked to look at."""
    examples: tuple[Example, ...] = ()
    """Worked examples."""
    simulation: Simulation = Simulation()
    """How it is made up for trials."""

    _source: str = ""

    @field_validator("start")
    @classmethod
    def _whole_minute_in_utc(cls, start: datetime) -> datetime:
        if start.second or start.microsecond or not 1970 <= start.year <= 2099:
            raise Invalid(
                "must be a whole minute between the years 1970 and 2099",
                "нужны дата с 1970 по 2099 год и время без секунд",
            )
        return start.astimezone(UTC)

    @property
    def source(self) -> str:
        """The text of the file, comments and all."""
        return self._source

    @cached_property
    def periods(self) -> list[Period]:
        return periods(minute_of(self.start), self.tours, self.modes, self.bands)

    @property
    def end(self) -> datetime:
        """The last minute of the contest."""
        return moment_of(self.periods[-1].last)

    def due(self, deadline: Deadline | None) -> datetime | None:
        """The last minute of a deadline that counts from the end of the contest."""
        return deadline.after(self.end) if deadline else None

    @property
    def recording_due(self) -> datetime | None:
        owed = (each for each in self.flags if isinstance(each, Owed) and each.kind == "recording_owed")
        return next((self.due(each.by) for each in owed), None)

    @cached_property
    def all_limits(self) -> list[Limit]:
        return [*filter(None, [self.band_changes]), *self.limits]

    @cached_property
    def counts_transmitters(self) -> bool:
        """Whether any rule goes by a line's last column."""
        repeats = self.repeats
        pers = [
            getattr(each, "per", ()) for each in (*self.all_limits, *self.serials, *self.bonuses, *self.multipliers)
        ]
        named = {unit for per in (*pers, repeats.once_per, repeats.interval_per) for unit in per}
        has_signals = any(isinstance(each, BandStay) and each.signals != "one" for each in self.limits)
        return has_signals or "transmitter" in named

    @property
    def needs_header_locators(self) -> bool:
        counts_squares = any(each.of == "square" for each in (*self.bonuses, *self.multipliers))
        return bool(self.distance or counts_squares) and not self.field_of_type("locator")

    @property
    def compared(self) -> list[ExchangeField]:
        return [field for field in self.exchange if field.compared]

    def field(self, key: str) -> ExchangeField:
        return next(field for field in self.exchange if field.key == key)

    def field_of_type(self, kind: FieldType) -> ExchangeField | None:
        return next((field for field in self.exchange if field.type == kind), None)

    def category(self, category_id: str | None) -> Category | None:
        return next((category for category in self.categories if category.id == category_id), None)

    def category_title(self, category_id: str) -> Text:
        """Its own title, or else its conditions in words."""
        category = self.category(category_id)
        return category.in_words() if category else Text(category_id, category_id)

    def clause(self, verdict: Verdict) -> str | None:
        return self.clauses.get(verdict) or self.clauses.get(Verdict(verdict.removeprefix("partner_")))

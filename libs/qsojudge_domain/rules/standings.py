"""The tables of results, and who gets what."""

from typing import Annotated, Literal

from pydantic import Field

from qsojudge_domain.awards import AwardKind
from qsojudge_domain.entries import Rank
from qsojudge_domain.rules.base import Cited, Count, Key, Mode, Percent, Section, Title, each_once
from qsojudge_domain.rules.conditions import Qsos
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.limits import TimeOnAir

TableIds = Annotated[tuple[Key, ...], Field(min_length=1)]
Split = Literal[
    "category", "subject", "district", "local_district", "zone", "country", "entity", "continent", "band", "tour"
]


class Zone(Section):
    """An entry is in the first zone that it fits."""

    id: Key
    """Follows the slash in the id of a standing that is split by zone."""
    title: Title
    """Its name for readers."""
    when: Selector = Selector()
    """The entries in it."""


class Ranking(Cited):
    tie_break: tuple[Literal["confirmed_share", "credited_qsos", "multiplier"], ...] = ()
    """What decides between equal scores, higher first. Entries still level share a place."""
    gaps: bool = True
    """Whether a shared place uses up the next: 1, 1, 3. If false: 1, 1, 2."""
    least_entries: Count = 1
    """A standing with fewer ranked entries gives no places."""


class Standing(Cited):
    """A ranked entry stands in every standing that it fits."""

    id: Key
    """The standing's name in results."""
    title: Title
    """Its name for readers."""
    when: Selector = Selector()
    """The entries in it."""
    split: Split | Annotated[tuple[Split, ...], Field(max_length=3)] | None = None
    """Makes one table for each value, named `<id>/<value>`; with a list, for each combination. `district` is a federal district,
    and `local_district` one of a subject, such as MO-01. In a table of a `band` or `tour`, only its QSOs score."""
    also_whole: bool = False
    """With `split`: also keep the whole table. The bare id then names that one, and not all the parts."""
    mode: Mode | None = None
    """A discipline: a mixed entry is scored here from its lines in this mode alone."""
    qsos: Qsos = Qsos()
    """Only these QSOs score here. An entry with none is left out."""
    operating_time: TimeOnAir | None = None
    """Only the QSOs within this much operating time score here."""
    best_tours: Count | None = None
    """Each tour is scored by itself, and so many of the best are added up."""
    places: bool = True
    """Whether places are given at all."""
    least_entries: Count | None = None
    """Overrides `ranking.least_entries`."""

    @property
    def splits(self) -> tuple[Split, ...]:
        return (self.split,) if isinstance(self.split, str) else each_once(self.split or ())


class TeamMembers(Section):
    standings: TableIds
    """The standings from which members come. A station counts once."""
    best: Count
    """How many of a team's best stations count."""


class Team(Cited):
    """One team for each subject, or whatever `by` names."""

    id: Key
    """The table's name in results."""
    title: Title
    """Its name for readers."""
    by: Literal["subject", "local_district", "district", "country", "club"] = "subject"
    """What a team stands for. `district` is a federal district, and `local_district` one of a subject, such as MO-01."""
    members: Annotated[tuple[TeamMembers, ...], Field(min_length=1)]
    """The groups whose scores are added up."""
    least_teams: Count = 1
    """With fewer teams, no places are given."""


class Award(Cited):
    kind: AwardKind
    """What is given."""
    tables: TableIds | None = None
    """The standings and team tables in which it is given. Without it: all standings."""
    places: Count | None = None
    """It goes to places 1 to this. Without it, to everyone in the table."""
    least_entries: Count = 1
    """A table with fewer rows gives no such award."""
    title: Title | None = None
    """The award's own name, such as a champion's title."""
    only_if_no_other: bool = False
    """It goes only to those who have no other award."""


class Norm(Section):
    """One row of the organiser's table. A row of a standing earns the highest rank whose every condition it meets."""

    rank: Rank
    """The rank earned."""
    standings: TableIds | None = None
    """The standings in which this norm holds, if not all of `sports_ranks.standings`."""
    worst_place: Count | None = None
    """Condition: this place or a better one."""
    least_entries: Count | None = None
    """Condition: the standing has this many entries."""
    least_subjects: Count | None = None
    """Condition: its entries come from this many subjects."""
    least_score: Count | None = None
    """Condition: this score."""
    least_percent_of_winner: Percent | None = None
    """Condition: this share of the best score."""
    least_credited_qsos: Count | None = None
    """Condition: this many credited QSOs."""
    when: Selector = Selector()
    """Condition: the entry fits."""


class SportsRanks(Cited):
    standings: TableIds
    """The standings in which sports ranks (ЕВСК) can be earned."""
    when: Selector = Selector()
    """The entries that can earn them."""
    norms: tuple[Norm, ...] = ()
    """The organiser's table of norms. None is bundled."""

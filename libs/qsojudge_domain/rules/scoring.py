"""How credited QSOs become a score, and what takes it away."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Cited, Per, Percent, Points
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.exchange import FieldName
from qsojudge_domain.verdicts import Verdict

Rounding = Literal["up", "down", "half_up"]


class PointsTerm(Cited):
    """A QSO is worth the sum of every term whose conditions it meets."""

    value: Points
    """The points."""
    modes: tuple[Mode, ...] | None = None
    """Condition: one of these modes."""
    bands: tuple[Band, ...] | None = None
    """Condition: one of these bands."""
    received: dict[FieldName, tuple[str, ...]] = {}
    """Condition: one of these values in each named exchange field."""


class Distance(Cited):
    """Points for the great circle between the centres of the sent and the received locator, at 111.2 km a degree."""

    km_per_point: Annotated[float, Field(ge=0.1, le=100_000)]
    """The distance worth one point."""
    rounding: Rounding
    """How each QSO's share is rounded."""
    least: Points = 0
    """The least that distance gives, also inside one's own square."""
    bands: tuple[Band, ...] | None = None
    """The bands it applies to, if not all."""


class Counted(Cited):
    """Something that counts the first time it is worked."""

    of: Literal["subject", "country", "foreign_country", "station", "field"]
    """What is counted. A station's subject is that of its own log, or else of its callsign block."""
    field: FieldName | None = None
    """With `of = "field"`: the exchange field whose received values are counted."""
    per: Per = ()
    """It counts anew for each combination of these. `[]` is once in the contest."""
    own: bool = True
    """Whether the entrant's own subject, country or sent value counts."""

    @model_validator(mode="after")
    def _field_goes_with_field(self) -> Self:
        if (self.of == "field") != (self.field is not None):
            raise Invalid(
                'the key field goes with of = "field", which needs it',
                'ключ field обязателен при of = "field", а без этого не пишется',
            )
        return self


class Bonus(Counted):
    points: Points
    """Added to the QSO points, before the multiplier."""


class IncompleteOperators(Cited):
    """Some operator's surname, name, patronymic or year of birth is missing."""

    kind: Literal["incomplete_operators"]
    percent: Percent
    """The share of the score that is taken off."""
    rounding: Rounding = "half_up"
    """How the penalty is rounded."""
    when: Selector = Selector()
    """The entries to which it applies."""


class PerLine(Cited):
    """Points taken off the final score for each line with certain verdicts."""

    kind: Literal["per_line"]
    verdicts: tuple[Verdict, ...]
    """The verdicts that cost points."""
    points: Points
    """What each such line costs."""
    when: Selector = Selector()
    """The entries to which it applies."""


Penalty = Annotated[IncompleteOperators | PerLine, Field(discriminator="kind")]


class Removal(Cited):
    """Listeners and check logs are never removed."""

    kind: Literal["removed_qsos", "bad_serials"]
    """`removed_qsos` leaves out QSOs with stations that sent no log. `bad_serials` are skipped or repeated ones."""
    percent: Percent
    """The threshold, as a share of the claimed QSOs."""
    inclusive: bool = False
    """Whether reaching the threshold is enough. Otherwise it must be exceeded."""
    count_no_log_as_claimed: bool = True
    """Whether QSOs with stations that sent no log count among the claimed ones."""

"""How credited QSOs become a score, and what takes it away."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Cited, FieldName, Per, Percent, Points, Value
from qsojudge_domain.rules.base import Rounding as Rounding
from qsojudge_domain.rules.conditions import PlaceKey, Qsos, Selector
from qsojudge_domain.verdicts import Verdict


class PointsTerm(Qsos, Cited):
    """A QSO is worth the sum of every term whose conditions it meets."""

    value: Points
    """The points."""
    otherwise: bool = False
    """Whether it is only for QSOs that meet no earlier term."""


class PointsTable(Qsos, Cited):
    """Points by a sent value against a received one. A value that the table lacks gives none."""

    sent_field: FieldName
    """Its sent value picks the row."""
    received_field: FieldName
    """Its received value picks the column."""
    columns: Annotated[tuple[Value, ...], Field(min_length=1, max_length=100)]
    """The received values."""
    rows: Annotated[dict[str, tuple[Points, ...]], Field(min_length=1, max_length=100)]
    """For each sent value, the points in the order of `columns`."""

    @model_validator(mode="after")
    def _rows_are_whole(self) -> Self:
        for name, row in self.rows.items():
            if len(row) != len(self.columns):
                raise Invalid(
                    f"the row {name} has {len(row)} numbers under {len(self.columns)} columns",
                    f"в строке {name} чисел {len(row)}, а столбцов {len(self.columns)}",
                )
        return self


class Distance(Qsos, Cited):
    """Points for the distance between two locators: the sent and the received one, or with none in the exchange, those of
    the two logs' headers. Where either is not known, it gives none."""

    measure: Literal["km", "rings"] = "km"
    """`km` is the great circle between their centres, at 111.2 km a degree. `rings` counts the rings of big squares around one's own."""
    km_per_point: Annotated[float, Field(ge=0.1, le=100_000)] = 1
    """The distance worth one point."""
    rounding: Rounding = "down"
    """How each QSO's share is rounded."""
    plus: Points = 0
    """Added after rounding."""
    least: Points = 0
    """The least that distance gives, also inside one's own square."""
    times: Annotated[int, Field(ge=1, le=1000)] = 1
    """What all that is multiplied by, as for a higher band."""


class Counted(Qsos, Cited):
    """Something that counts the first time it is worked, in a QSO that meets the conditions."""

    of: PlaceKey | Literal["foreign_country", "station", "square", "field"]
    """What is counted. A station's subject is that of its own log, or else of its callsign block. `square` is the big square."""
    field: FieldName | None = None
    """With `of = "field"`: the exchange field whose received values are counted. Values of its `or_type` are not."""
    values: tuple[Value, ...] | None = None
    """Only these count, such as a list of calls."""
    per: Per = ()
    """It counts anew for each combination of these. `[]` is once in the contest."""
    own: bool | Literal["always"] = True
    """Whether the entrant's own subject, country or sent value counts. With `always`, it does even if it was not worked."""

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


class TimesPoints(Cited):
    """A multiple of a lost QSO's points, taken off before multiplying. A line that repeats an earlier one costs nothing."""

    kind: Literal["times_points"]
    verdicts: tuple[Verdict, ...]
    """The verdicts that cost points."""
    times: Annotated[int, Field(ge=1, le=100)]
    """How many times the points that the QSO claims."""
    when: Selector = Selector()
    """The entries to which it applies."""


Penalty = Annotated[IncompleteOperators | PerLine | TimesPoints, Field(discriminator="kind")]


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

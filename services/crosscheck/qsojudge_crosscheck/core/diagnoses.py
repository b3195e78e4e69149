"""Asks of each log: is there one change under which many of its failed lines would agree with its partners' logs?

A difference between two lines can be laid to either. So the log with the most votes is dealt with first, and the pairs of
lines that its change explains count for no other.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from statistics import median_low
from typing import NamedTuple

import polars as pl

from qsojudge_crosscheck.core.scopes import LEAST_PARTNERS, Line, Scope, Stance, best_scope
from qsojudge_crosscheck.core.votes import changes_that_count, votes, with_agreement
from qsojudge_domain.bands import mode_name
from qsojudge_domain.callsigns import is_callsign
from qsojudge_domain.changes import BAND, CLOCK, MODE, OWN_CALL, Change, Value
from qsojudge_domain.diagnoses import Diagnosis
from qsojudge_domain.lines import Contest, readable
from qsojudge_domain.ruling_words import band_words, duration, field_words
from qsojudge_domain.rulings import Decision
from qsojudge_domain.text import Text

_MOST_OF_A_KIND = 5
_DENSE_WITHIN_LINES = 8
_NOTABLE_SHARE = 10

_LATER = Text(
    "{n} of {of} partners logged these QSOs {value} later.",
    "У корреспондентов ({n} из {of}) эти связи записаны на {value} позже.",
)
_EARLIER = Text(
    "{n} of {of} partners logged these QSOs {value} earlier.",
    "У корреспондентов ({n} из {of}) эти связи записаны на {value} раньше.",
)
_RECEIVED = Text(
    "{n} of {of} partners received the {field} {value}; the log has {written}.",
    "У корреспондентов ({n} из {of}) в принятом номере {field} {value}, а в отчёте — {written}.",
)
_EVIDENCE = {
    OWN_CALL: Text(
        "{n} of {of} partners logged this station as {value}.",
        "У корреспондентов ({n} из {of}) эта станция записана как {value}.",
    ),
    BAND: Text(
        "{n} of {of} partners logged these QSOs on {value}.",
        "У корреспондентов ({n} из {of}) эти связи записаны на диапазоне {value}.",
    ),
    MODE: Text(
        "{n} of {of} partners logged these QSOs in {value}.",
        "У корреспондентов ({n} из {of}) у этих связей вид работы {value}.",
    ),
}


class _Vote(NamedTuple):
    row: int
    other: int
    minutes: int


@dataclass(frozen=True)
class _Suspicion:
    call: str
    change: Change
    value: str
    votes: list[_Vote]


@dataclass(frozen=True)
class _Finding:
    value: Value
    scope: Scope
    votes: list[_Vote]


def diagnose(checked: Contest) -> list[Diagnosis]:
    lines, tolerance = with_agreement(checked), checked.rules.checking.tolerance
    suspicions = _suspicions(lines, checked)
    if not suspicions:
        return []
    lines = lines.with_columns(gap=pl.col("minute").gather("partner") - pl.col("minute"))
    logs = lines.filter(readable, pl.col("entry").is_in([each.call for each in suspicions])).partition_by(
        "entry", as_dict=True
    )
    explained: set[int] = set()
    alike = defaultdict(list)
    for each in suspicions:
        alike[each.call, each.change].append(each)

    @cache
    def finding(number: int, open_votes: tuple[_Vote, ...]) -> _Finding | None:
        one = suspicions[number]
        return _finding(one, list(open_votes), alike[one.call, one.change], logs[(one.call,)], tolerance)

    def still_found(number: int) -> _Finding | None:
        return finding(number, tuple(each for each in suspicions[number].votes if explained.isdisjoint(each[:2])))

    strength = {number: found.scope.gain for number in range(len(suspicions)) if (found := still_found(number))}
    diagnoses = []
    for number in sorted(strength, key=lambda number: -strength[number]):
        for _ in range(_MOST_OF_A_KIND):
            if found := still_found(number):
                explained.update(row for each in found.votes for row in each[:2])
                diagnoses.append(_diagnosis(suspicions[number], found, lines))
    return sorted(diagnoses, key=lambda each: each.ruling.call)


def _suspicions(lines: pl.DataFrame, checked: Contest) -> list[_Suspicion]:
    """Votes that are too few or too far apart to convince are dropped here, in columns, as nearly all are."""
    cast, kinds = votes(lines, checked), changes_that_count(checked.rules)
    checkable = lines.select(pl.col("without_log").not_().cum_sum().cast(pl.Int64)).to_series()
    place = pl.col("place")
    found = (
        cast.with_columns(place=checkable.gather(cast["row"]))
        .sort("row", "other")
        .group_by("entry", "change", "value")
        .agg(
            pl.struct(*_Vote._fields).alias("votes"),
            voters=pl.n_unique("voter"),
            nearest=(place.shift(1 - LEAST_PARTNERS) - place).min(),
        )
        .filter(pl.col("voters") >= LEAST_PARTNERS)
        .join(lines.group_by("entry").len(), "entry")
        .filter((pl.col("nearest") <= _DENSE_WITHIN_LINES) | (pl.col("voters") * _NOTABLE_SHARE >= pl.col("len")))
        .sort("entry", "change", "value")
    )
    return [
        _Suspicion(call, kinds[number], value, [_Vote(**each) for each in cast])
        for call, number, value, cast in found.select("entry", "change", "value", "votes").iter_rows()
        if kinds[number] == CLOCK or (is_callsign(value) if kinds[number] == OWN_CALL else value)
    ]


def _finding(
    suspicion: _Suspicion, cast: list[_Vote], alike: list[_Suspicion], log: pl.DataFrame, tolerance: int
) -> _Finding | None:
    if len(cast) < LEAST_PARTNERS:
        return None
    change, value = suspicion.change, suspicion.value
    alters = pl.col(change.column).ne_missing(value)
    # A few partners who miscopy a call or an exchange alike make no second slip.
    rivals = [
        each.votes
        for each in alike
        if each is not suspicion and (change in (BAND, MODE) or 2 * len(each.votes) >= len(cast))
    ]
    if change == CLOCK:
        offset = _offset(cast, tolerance)
        cast = [each for each in cast if abs(each.minutes - offset) <= tolerance]
        alters = ((pl.col("gap") - offset).abs() > tolerance) | ~pl.col("agrees")
        rivals = _clusters([each for each in suspicion.votes if abs(each.minutes - offset) > 2 * tolerance], tolerance)
    # Lines that need another value, as after a second jump of the clock, would be no better off.
    otherwise = [each.row for rival in rivals for each in rival]
    stances: dict[Stance, pl.Expr] = {
        "for": pl.col("row").is_in([each.row for each in cast]),
        "against": (alters & pl.col("agrees")) | pl.col("row").is_in(otherwise),
        "failed": alters & pl.col("failed") & ~pl.col("without_log") & ~pl.col("other_day"),
        "untouched": pl.lit(True),
    }
    stance = pl.coalesce(pl.when(holds).then(pl.lit(name)) for name, holds in stances.items())
    described = log.select("row", "line", "part", "band", "mode", "call", stance=stance)
    scope = best_scope([Line(*each) for each in described.iter_rows()], change)
    if scope is None:
        return None
    rows = {each.row for each in scope.lines}
    return _Finding(offset if change == CLOCK else value, scope, [each for each in cast if each.row in rows])


def _clusters(cast: list[_Vote], tolerance: int) -> list[list[_Vote]]:
    found: list[list[_Vote]] = []
    while len(cast) >= LEAST_PARTNERS and len(found) < _MOST_OF_A_KIND:
        offset = _offset(cast, tolerance)
        found.append([each for each in cast if abs(each.minutes - offset) <= tolerance])
        cast = [each for each in cast if abs(each.minutes - offset) > tolerance]
    return [each for each in found if len(each) >= LEAST_PARTNERS]


def _offset(cast: list[_Vote], tolerance: int) -> int:
    """The middle of the largest cluster. Whole hours are preferred if they do as well, as partners' clocks err too."""
    counts = Counter(each.minutes for each in cast)

    def near(offset: int) -> list[int]:
        return [each for each in range(offset - tolerance, offset + tolerance + 1) for _ in range(counts[each])]

    middle = median_low(near(max(sorted(counts), key=lambda each: (len(near(each)), counts[each]))))
    hours = round(middle / 60) * 60
    return hours if hours and abs(hours - middle) <= 1 and len(near(hours)) >= len(near(middle)) else middle


def _diagnosis(suspicion: _Suspicion, found: _Finding, lines: pl.DataFrame) -> Diagnosis:
    change, scope, mend = suspicion.change, found.scope, suspicion.change.mend(found.value)
    values: dict[str, object] = {"value": band_words(mend.band) if mend.band else found.value}
    words = _EVIDENCE.get(change, _RECEIVED)
    if mend.minutes:
        words, values = _LATER if mend.minutes > 0 else _EARLIER, {"value": duration(mend.minutes)}
    elif mend.mode:
        values = {"value": mode_name(mend.mode)}
    elif mend.field:
        values |= {"field": field_words(mend.field), "written": lines[change.column][found.votes[0].row] or "—"}
    evidence = words.fill(n=scope.partners("for"), of=scope.partners_asked, **values)
    return Diagnosis(
        kind=change.kind,
        suggests=change.suggests(mend),
        evidence=evidence,
        lines=[each.line for each in scope.with_stance("for")],
        ruling=Decision(action="mend", call=suspicion.call, reason=evidence.en, mend=mend, **scope.named),
    )

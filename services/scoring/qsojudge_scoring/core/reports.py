"""An entrant's check report: how the score adds up, what was lost and why, and how others miscopied this station."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import polars as pl

from qsojudge_api.reports import CheckReport, MendReport, Version
from qsojudge_domain import places
from qsojudge_domain.judging.counting import SCORED, firsts
from qsojudge_domain.judging.mends import mends_in_force, named_by
from qsojudge_domain.judging.points import credited
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import Contest, claimed, has_verdict, is_listening, readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.contest import moment_of
from qsojudge_domain.ruling_words import particulars
from qsojudge_domain.text import Language, Text
from qsojudge_domain.verdicts import Verdict
from qsojudge_scoring.core import activity
from qsojudge_scoring.core.explanations import explained
from qsojudge_scoring.core.outcome import Outcome
from qsojudge_scoring.core.public import Audience
from qsojudge_scoring.core.tallies import Key


def check_reports(
    outcome: Outcome,
    language: Language,
    only: str | None = None,
    audience: Audience = "judges",
    part: str | None = None,
    with_worked: bool = True,
) -> Iterator[CheckReport]:
    """For every entry, or for one. `worked` has an item for each QSO, and only the site's chart shows it."""
    contest = outcome.around(only) if only else outcome.contest
    wanted = [outcome.entry(only, part)] if only else list(outcome.scored.values())
    lines = outcome.lines_of(only).filter(scored_as=wanted[0][0].part or "") if only else contest.lines
    stations = Stations.of(replace(contest, lines=lines))
    extras = firsts(lines, stations, whole=contest.lines)
    subtotals = _by_entry(_subtotals(lines, extras, outcome))
    by_band = _by_entry(activity.by_band(lines, extras, stations))
    multipliers = _by_entry(extras.filter(pl.col("multiplier") > 0).sort("row", "value"))
    notable = lines.filter(~credited | pl.col("ruling").is_not_null())
    lost = _by_entry(explained(notable, contest, language, audience).with_columns(notable.select(SCORED)))
    versions = _versions(notable, outcome)
    miscopies = _by_entry(_miscopies(lines, outcome))
    mends = _mends(lines, contest, outcome, language, audience)
    file = pl.when(pl.col("part") != "").then("part")
    uniques = _by_entry(outcome.background.uniques(lines).select(*SCORED, "line", "call", "likely", part=file))
    hours, located = _by_entry(activity.hours(lines)), activity.worked(lines, stations)
    worked, directions = _by_entry(located if with_worked else located.clear()), _by_entry(activity.directions(located))
    title_of = cache(lambda of, value: multiplier_title(of, value, contest.rules))
    parts_of = {entry.call: [each.part for each in entry.band_entries] for entry in contest.entries}
    actions = defaultdict(list)
    for action in contest.file_actions:
        actions[action.call].append(action)
    for entry, result in wanted:
        call, key = entry.call, entry.key
        yield CheckReport.model_validate(
            {
                "entry": result,
                "placings": outcome.listing.placings.get(key, []),
                "awards": list(dict.fromkeys(outcome.listing.awards.get(key, []))),
                "subtotals": subtotals[key],
                "multipliers": [each["value"] for each in multipliers[key]],
                "multiplier_titles": [title_of(each["of"], each["value"]) for each in multipliers[key]],
                "lost": [
                    each | {"versions": versions.get((call, each["part"] or "", each["line"]))} for each in lost[key]
                ],
                "miscopied_by_others": miscopies[key],
                "mends": mends[key],
                "file_actions": actions[call],
                "other_parts": [each for each in parts_of[call] if each != entry.part],
                "by_band": by_band[key],
                "error_rate": outcome.background.error_rates.get(key),
                "uniques": uniques[key],
                "hours": hours[key],
                "worked": worked[key],
                "directions": directions[key],
            }
        )


def multiplier_title(of: str, value: str, rules: Rules) -> Text:
    """Places are named; calls and exchanges stay as they are."""
    return places.title_of(of, value, rules.places.subjects)


def _by_entry(table: pl.DataFrame) -> dict[Key, list[dict[str, Any]]]:
    found = defaultdict(list)
    for row in table.iter_rows(named=True):
        found[row["entry"], row["scored_as"]].append(row)
    return found


def _mends(
    lines: pl.DataFrame, contest: Contest, outcome: Outcome, language: Language, audience: Audience
) -> dict[Key, list[MendReport]]:
    found = defaultdict(list)
    mends = mends_in_force(contest.rulings)
    involved = {*lines["entry"].unique(), *contest.lines["entry"].gather(lines["partner"]).unique()} if mends else ()
    for ruling in (each for each in mends if each.call in involved):
        mended = outcome.lines_of(ruling.call).filter(named_by(ruling), readable)["row"].implode()
        both_sides = lines.filter(pl.col("row").is_in(mended) | pl.col("partner").is_in(mended))
        said = {
            "ruling": ruling.id,
            "call": ruling.call,
            "change": particulars(ruling, ruling.was),
            "reason": ruling.reason,
        }
        qsos = explained(both_sides, contest, language, audience).with_columns(both_sides.select(SCORED))
        for key, own in _by_entry(qsos).items():
            found[key].append(MendReport.model_validate(said | {"qsos": own}))
    return found


def _subtotals(lines: pl.DataFrame, extras: pl.DataFrame, outcome: Outcome) -> pl.DataFrame:
    labels = dict(enumerate(period.label for period in outcome.contest.rules.periods))
    return (
        lines.filter(~has_verdict(Verdict.EXCLUDED))
        .join(extras.group_by("row").agg(pl.sum("bonus", "multiplier")), on="row", how="left")
        .group_by(*SCORED, "tour", "band")
        .agg(pl.sum("points", "bonus", "multiplier"), claimed_qsos=claimed.sum(), credited_qsos=credited.sum())
        .sort("tour", activity.band_order, nulls_last=True)
        .with_columns(pl.col("tour").replace_strict(labels, default=None, return_dtype=pl.String))
    )


def _versions(lines: pl.DataFrame, outcome: Outcome) -> dict[tuple[str, str, int], tuple[Version, Version]]:
    """By entry, part and line."""
    contest = outcome.contest

    def exchange(line: dict[str, Any], side: str) -> str:
        fields = contest.rules.compared
        return " ".join(line[getattr(each, side)] or "" for each in fields)

    def version(line: dict[str, Any], is_own: bool) -> Version:
        sides = [(line["entry"], exchange(line, "sent")), (line["call"], exchange(line, "received"))]
        (own_call, own_exchange), (other_call, other_exchange) = sides if is_own else reversed(sides)
        return Version(
            time=f"{moment_of(line['minute']):%H:%M}",
            band=line["band"],
            mode=line["mode"],
            own_call=own_call,
            own_exchange=own_exchange,
            other_call=other_call,
            other_exchange=other_exchange,
        )

    ours = lines.filter(pl.col("partner").is_not_null(), ~is_listening(contest.entries))
    pairs = zip(ours.iter_rows(named=True), contest.lines[ours["partner"]].iter_rows(named=True), strict=True)
    return {
        (own["entry"], own["part"], own["line"]): (version(own, True), version(other, False)) for own, other in pairs
    }


def _miscopies(lines: pl.DataFrame, outcome: Outcome) -> pl.DataFrame:
    """Whoever pays for it under the rules."""
    fields = outcome.contest.rules.compared
    ours = lines.filter(pl.col("partner").is_not_null())
    theirs = outcome.contest.lines.select("entry", "call", *(field.received for field in fields))[ours["partner"]]
    both = ours.select(*SCORED, "line", *(field.sent for field in fields)).hstack(theirs.rename({"entry": "by"}))
    wrong_call = pl.col("call") != pl.col("entry")

    def written(call: str, columns: list[str]) -> pl.Expr:
        return pl.when(wrong_call).then(pl.col(call).cast(pl.String)).otherwise(pl.concat_str(columns, separator=" "))

    return both.filter(wrong_call | pl.any_horizontal(pl.col(f.sent) != pl.col(f.received) for f in fields)).select(
        *SCORED,
        "by",
        "line",
        sent=written("entry", [field.sent for field in fields]),
        logged=written("call", [field.received for field in fields]),
    )

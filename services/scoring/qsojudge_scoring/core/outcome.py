"""Scores a checked contest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from qsojudge_api.results import CountryFile, EntryDetail, EntryResult, Flag, Results
from qsojudge_domain.atlas import atlas_of
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.mends import with_rows
from qsojudge_domain.judging.points import with_points
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import Contest, in_slices, spans_of
from qsojudge_domain.text import Language
from qsojudge_domain.threads import at_once
from qsojudge_scoring.core.awards import give_awards, note_sports_ranks
from qsojudge_scoring.core.background import Background
from qsojudge_scoring.core.error_rates import error_rate_flags
from qsojudge_scoring.core.explanations import explained
from qsojudge_scoring.core.flags import raise_flags
from qsojudge_scoring.core.listing import Listing
from qsojudge_scoring.core.public import Audience
from qsojudge_scoring.core.slips import slip_flags
from qsojudge_scoring.core.standings import Ranker, team_table
from qsojudge_scoring.core.statuses import statuses
from qsojudge_scoring.core.tallies import Accountant, Key
from qsojudge_scoring.core.unconfirmed import unconfirmed_logs


@dataclass(frozen=True)
class Outcome:
    contest: Contest
    """With every line's verdict and points."""
    results: Results
    flags: list[Flag]

    @cached_property
    def scored(self) -> dict[Key, tuple[Entry, EntryResult]]:
        """In the order of the results."""
        entries = (each for entry in self.contest.entries for each in entry.scored)
        return {entry.key: (entry, result) for entry, result in zip(entries, self.results.entries, strict=True)}

    @cached_property
    def entries(self) -> dict[str, tuple[Entry, EntryResult]]:
        """By call. Of a call's several entries, the lowest band's."""
        return {entry.call: self.scored[entry.scored[0].key] for entry in self.contest.entries}

    def entry(self, call: str, part: str | None = None) -> tuple[Entry, EntryResult]:
        """`part` means nothing for a call with one entry. Raises KeyError."""
        first = self.entries[call]
        return self.scored[call, part] if part and first[0].part else first

    @cached_property
    def listing(self) -> Listing:
        return Listing(self.results, self.contest.rules.places.subjects)

    @cached_property
    def background(self) -> Background:
        return Background(self.contest)

    @cached_property
    def spans(self) -> dict[str, tuple[int, int]]:
        return spans_of(self.contest.lines)

    def lines_of(self, call: str) -> pl.DataFrame:
        return self.contest.lines.slice(*self.spans[call])

    def in_parts(self) -> Iterator[tuple[int, pl.DataFrame, list[Entry]]]:
        """Whole logs, few enough to be put into words at once: their first row, their lines and their entries."""
        first = 0
        for lines in in_slices(self.contest.lines):
            yield first, lines, [self._entered[call] for call in lines["entry"].unique(maintain_order=True)]
            first += lines.height

    def around(self, call: str) -> Contest:
        """With only the entries that this one's lines name, so that telling of it takes no longer in a larger contest."""
        lines = self.lines_of(call)
        named = sorted({call, *lines["call"].drop_nulls(), *lines["own"].drop_nulls()} & self._entered.keys())
        return replace(self.contest, entries=[self._entered[each] for each in named])

    @cached_property
    def _entered(self) -> dict[str, Entry]:
        return {entry.call: entry for entry in self.contest.entries}

    def detail(
        self, call: str, language: Language, personal: bool, partners: bool = True, part: str | None = None
    ) -> EntryDetail:
        """`personal` shows all of the entry's own log; `partners` then also shows its partners' lines as written."""
        audience: Audience = "public" if not personal else "judges" if partners else "entrant"
        entry, result = self.entry(call, part)
        qsos = explained(self.lines_of(call).filter(scored_as=entry.part or ""), self.around(call), language, audience)
        operators = entry.personal.operators if personal else []
        return EntryDetail.model_validate(dict(result) | {"operators": operators, "qsos": qsos.to_dicts()})


def score(checked: Contest) -> Outcome:
    outcome = mended = _scored(replace(checked, diagnoses=[], trial=None))
    if checked.trial is not None:
        mended = _scored(replace(checked, lines=with_rows(checked.lines, checked.trial["row"], checked.trial)))
    slips = (
        slip_flags(checked.diagnoses, *((each.contest, each.results) for each in (outcome, mended)))
        if checked.diagnoses
        else []
    )
    # A log that a diagnosis explains needs no second flag, and nor do those who lose by it.
    doubted = {flag.call for flag in mended.flags if flag.kind == "unconfirmed_log"}
    flags = [*slips, *(flag for flag in outcome.flags if flag.kind != "unconfirmed_log" or flag.call in doubted)]
    flags += error_rate_flags(mended.contest, doubted)
    return replace(outcome, flags=sorted(flags, key=lambda flag: (not flag.blocks, flag.call)))


def results_of(checked: Contest) -> Results:
    """With no flags, which change none."""
    return _scored(checked, with_flags=False).results


def _scored(checked: Contest, with_flags: bool = True) -> Outcome:
    rules, stations = checked.rules, Stations.of(checked)
    contest = replace(checked, lines=with_points(checked.lines, stations))
    scored, accountant = [each for entry in contest.entries for each in entry.scored], Accountant(contest, stations)
    account_of, raw_scores = at_once(lambda: accountant.accounts(scored), accountant.raw_scores)
    status_of = statuses(contest, stations, account_of)
    ranked = {entry.key: entry for entry in scored if status_of[entry.key][0] == "ranked"}
    tables = Ranker(contest, stations, accountant, account_of).standings(list(ranked.values()))
    teams = [table for rule in rules.teams if (table := team_table(rule, tables, ranked, rules)).rows]
    note_sports_ranks(tables, ranked, rules)
    awards = give_awards(tables, teams, rules)
    entries = [
        EntryResult(
            **dict(account_of[entry.key].tally),
            call=entry.call,
            part=entry.part,
            raw_score=raw_scores.get(entry.key, 0),
            status=status_of[entry.key][0],
            category=entry.category,
            subject=entry.subject,
            country=entry.country,
            club=entry.club,
            removed_qsos=account_of[entry.key].removed_qsos,
            reasons=status_of[entry.key][1],
            penalties=account_of[entry.key].penalties,
        )
        for entry in scored
    ]
    file = atlas_of(rules.places).file
    results = Results(
        contest=rules.id,
        title=rules.title,
        entries=entries,
        standings=[each.table for each in tables],
        teams=teams,
        awards=awards,
        country_file=CountryFile(own=rules.places.countries is not None, version=file.version, sha256=file.sha256),
    )
    if not with_flags:
        return Outcome(contest, results, [])
    competing = [
        entry for entry in contest.entries if any(status_of[each.key][0] != "checklog" for each in entry.scored)
    ]
    # Of a call's several entries, a removed one is what another's log may be to blame for.
    worst = {
        entry.call: max(entry.scored, key=lambda each: status_of[each.key][0] == "removed").key
        for entry in contest.entries
    }
    flags, doubts = at_once(
        lambda: raise_flags(contest, competing, list(ranked.values()), tables),
        lambda: unconfirmed_logs(
            contest,
            {call: account_of[key] for call, key in worst.items()},
            {call: status_of[key] for call, key in worst.items()},
        ),
    )
    return Outcome(contest, results, flags + doubts)

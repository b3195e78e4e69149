"""Scores a checked contest."""

from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from qsojudge_api.results import EntryDetail, EntryResult, Flag, Results
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.mends import with_rows
from qsojudge_domain.judging.points import with_points
from qsojudge_domain.lines import Contest
from qsojudge_domain.text import Language
from qsojudge_scoring.core.awards import give_awards, note_sports_ranks
from qsojudge_scoring.core.error_rates import error_rate_flags
from qsojudge_scoring.core.explanations import explained
from qsojudge_scoring.core.flags import raise_flags
from qsojudge_scoring.core.public import Audience
from qsojudge_scoring.core.slips import slip_flags
from qsojudge_scoring.core.standings import standings, team_table
from qsojudge_scoring.core.statuses import statuses
from qsojudge_scoring.core.tallies import accounts
from qsojudge_scoring.core.unconfirmed import unconfirmed_logs


@dataclass(frozen=True)
class Outcome:
    contest: Contest
    """With every line's verdict and points."""
    results: Results
    flags: list[Flag]

    @cached_property
    def entries(self) -> dict[str, tuple[Entry, EntryResult]]:
        return {
            entry.call: (entry, result)
            for entry, result in zip(self.contest.entries, self.results.entries, strict=True)
        }

    @cached_property
    def spans(self) -> dict[str, tuple[int, int]]:
        """Each entry's first row, and its number of rows."""
        spans = self.contest.lines.group_by("entry").agg(pl.col("row").min(), pl.len())
        return {call: (first, length) for call, first, length in spans.iter_rows()}

    def lines_of(self, call: str) -> pl.DataFrame:
        return self.contest.lines.slice(*self.spans[call])

    def detail(self, call: str, language: Language, personal: bool, partners: bool = True) -> EntryDetail:
        """`personal` shows all of the entry's own log; `partners` then also shows its partners' lines as written."""
        audience: Audience = "public" if not personal else "judges" if partners else "entrant"
        entry, result = self.entries[call]
        qsos = explained(self.lines_of(call), self.contest, language, audience).to_dicts()
        operators = entry.personal.operators if personal else []
        return EntryDetail.model_validate(dict(result) | {"operators": operators, "qsos": qsos})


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


def _scored(checked: Contest) -> Outcome:
    rules = checked.rules
    contest = replace(checked, lines=with_points(checked.lines, checked.entries, rules))
    account_of = accounts(contest)
    status_of = statuses(contest, account_of)
    ranked = [entry for entry in contest.entries if status_of[entry.call][0] == "ranked"]
    tables = standings(contest, ranked, account_of)
    teams = [table for rule in rules.teams if (table := team_table(rule, tables, rules)).rows]
    note_sports_ranks(tables, {entry.call: entry for entry in ranked}, rules)
    awards = give_awards(tables, teams, rules)
    entries = [
        EntryResult(
            **dict(account_of[entry.call].tally),
            call=entry.call,
            status=status_of[entry.call][0],
            category=entry.category,
            subject=entry.subject,
            country=entry.country,
            club=entry.club,
            removed_qsos=account_of[entry.call].removed_qsos,
            reasons=status_of[entry.call][1],
            penalties=account_of[entry.call].penalties,
        )
        for entry in contest.entries
    ]
    results = Results(
        contest=rules.id,
        title=rules.title,
        entries=entries,
        standings=[each.table for each in tables],
        teams=teams,
        awards=awards,
    )
    competing = [entry for entry in contest.entries if status_of[entry.call][0] != "checklog"]
    flags = raise_flags(contest, competing, ranked, tables) + unconfirmed_logs(contest, account_of, status_of)
    return Outcome(contest, results, flags)

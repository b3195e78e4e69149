"""Awards, and sports ranks by the organiser's norms."""

from qsojudge_api.results import GivenAward, StandingRow, StandingTable, TeamRow, TeamTable
from qsojudge_domain.entries import RANKS, Entry
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.standings import Award, Norm
from qsojudge_scoring.core.standings import Ranked


def give_awards(tables: list[Ranked], teams: list[TeamTable], rules: Rules) -> list[GivenAward]:
    """Also notes each award on its row."""
    given: list[GivenAward] = []
    for rule in sorted(rules.awards, key=lambda rule: rule.only_if_no_other):
        where: list[StandingTable | TeamTable] = [
            each.table for each in tables if rule.tables is None or each.is_among(rule.tables)
        ]
        where += [team for team in teams if team.id in (rule.tables or ())]
        passed_over = {award.call for award in given if award.call and rule.only_if_no_other}
        for table in where:
            for row in table.rows if len(table.rows) >= rule.least_entries else ():
                call = row.call if isinstance(row, StandingRow) else None
                if call in passed_over or (rule.places and not (row.place and row.place <= rule.places)):
                    continue
                given.append(_award(rule, table.id, row, call))
                row.awards = [*row.awards, rule.kind]
                if call and rule.kind == "certificate":
                    passed_over.add(call)  # one for taking part, however many standings the entry is in
    return given


def _award(rule: Award, table: str, row: StandingRow | TeamRow, call: str | None) -> GivenAward:
    return GivenAward(
        kind=rule.kind,
        table=table,
        call=call,
        part=row.part if isinstance(row, StandingRow) else None,
        subject=row.subject,
        place=row.place,
        score=row.score,
        title=rule.title,
        clause=rule.clause or None,
    )


def note_sports_ranks(tables: list[Ranked], entries: dict[tuple[str, str], Entry], rules: Rules) -> None:
    ranks = rules.sports_ranks
    if not ranks or not ranks.norms:
        return
    for each in tables:
        if not each.is_among(ranks.standings):
            continue
        rows = each.table.rows
        subjects = len({row.subject for row in rows if row.subject})
        norms = [
            norm
            for norm in ranks.norms
            if (norm.standings is None or each.is_among(norm.standings))
            and len(rows) >= (norm.least_entries or 0)
            and subjects >= (norm.least_subjects or 0)
        ]
        for row in rows:
            entry = entries[row.call, row.part or ""]
            met = [norm.rank for norm in norms if ranks.when.fits(entry) and _meets(norm, row, entry, rows[0].score)]
            row.sports_rank = max(met, key=RANKS.index, default=None)


def _meets(norm: Norm, row: StandingRow, entry: Entry, best_score: int) -> bool:
    return (
        (norm.worst_place is None or (row.place is not None and row.place <= norm.worst_place))
        and row.score >= (norm.least_score or 0)
        and 100 * row.score >= (norm.least_percent_of_winner or 0) * best_score
        and row.credited_qsos >= (norm.least_credited_qsos or 0)
        and norm.when.fits(entry)
    )

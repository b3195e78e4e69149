"""The protocol's sections on who won what."""

from collections import defaultdict

from qsojudge_api.results import StandingRow, StandingTable, TeamRow
from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.entries import RANK_NAMES
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.head import discipline_in_words
from qsojudge_scoring.documents.layout import Block, Cell, Head, Heads, Section, section
from qsojudge_scoring.documents.sportsmen import station_cells, station_heads
from qsojudge_scoring.documents.words import COLUMN_NAMES

_PLACE, _SCORE = Head(COLUMN_NAMES["place"], "place"), Head(COLUMN_NAMES["score"], "number")
_TALLY: Heads = (
    Head(COLUMN_NAMES["claimed"], "number"),
    Head(COLUMN_NAMES["credited"], "number"),
    Head(Text("Mult.", "Множ."), "place"),
    _SCORE,
)
_TEAMS: Heads = (
    _PLACE,
    Head(Text("Team", "Команда"), "text"),
    Head(Text("Stations that counted", "В зачёт пошли"), "prose"),
    _SCORE,
)
_AWARDS: Heads = (
    Head(COLUMN_NAMES["standing"], "prose"),
    _PLACE,
    Head(Text("Awarded to", "Награждается"), "text"),
    Head(COLUMN_NAMES["awards"], "text"),
)
_RANKS: Heads = (
    Head(COLUMN_NAMES["call"], "call"),
    Head(COLUMN_NAMES["standing"], "prose"),
    _PLACE,
    Head(COLUMN_NAMES["rank"], "text"),
)
_NAMED = Text("{kind} “{title}”", "{kind} «{title}»")
_CERTIFICATES = Text("Certificates: {names}.", "Сертификаты: {names}.")
_DISCIPLINE = Text("Discipline: {which}", "Дисциплина: {which}")


def _discipline(table: StandingTable, rules: Rules, language: Language) -> str | None:
    """As in awards, the id of a standing that is split names all its parts, unless the whole is kept too."""
    split = {each.id for each in rules.standings if each.split and not each.also_whole}
    is_part = all(each.id != table.id for each in rules.standings)
    names = {table.id, *(each for each in split if is_part and table.id.startswith(f"{each}/"))}
    found = [discipline_in_words(each, language) for each in rules.official.disciplines if names & set(each.standings)]
    return _DISCIPLINE(language, which="; ".join(found)) if found else None


def standings(protocol: Protocol, language: Language) -> Section:
    outcome = protocol.outcome

    def cells(row: StandingRow) -> list[Cell | list[Cell]]:
        who = station_cells(outcome.entry(row.call, row.part)[0], protocol, language)
        earned = RANK_NAMES[row.sports_rank](language) if row.sports_rank and protocol.names else None
        return [row.place, *who, row.claimed_qsos, row.credited_qsos, row.multiplier, row.score, earned]

    blocks = [
        Block(list(map(cells, table.rows)), table.title(language), _discipline(table, outcome.contest.rules, language))
        for table in outcome.results.standings
    ]
    heads = _PLACE, *station_heads(protocol), *_TALLY, Head(COLUMN_NAMES["rank"], "rank", always=protocol.names)
    return section(Text("Standings", "Результаты"), heads, blocks, language)


def _team(row: TeamRow, protocol: Protocol, language: Language) -> str:
    return row.name_in(language, protocol.outcome.contest.rules.places.subjects)


def teams(protocol: Protocol, language: Language) -> Section:
    def cells(row: TeamRow) -> list[Cell]:
        members = ", ".join(f"{each.call}\u00a0({each.score})" for each in row.members)
        return [row.place, _team(row, protocol, language), members, row.score]

    blocks = [Block(list(map(cells, table.rows)), table.title(language)) for table in protocol.outcome.results.teams]
    return section(Text("Teams", "Командный зачёт"), _TEAMS, blocks, language)


def awards(protocol: Protocol, language: Language) -> Section:
    """Certificates often go to everyone, so they get one paragraph and not a row each."""
    results = protocol.outcome.results
    won: dict[str, dict[tuple[int | None, str], list[str]]] = defaultdict(lambda: defaultdict(list))
    certified, team_rows = set(), {(table.id, row.subject): row for table in results.teams for row in table.rows}
    for award in results.awards:
        who, kind = (
            award.call or _team(team_rows[award.table, award.subject or ""], protocol, language),
            AWARD_NAMES[award.kind],
        )
        if award.kind == "certificate":
            certified.add(who)
        else:
            name = _NAMED(language, kind=kind, title=award.title) if award.title else kind(language)
            won[award.table][award.place, who].append(name)
    rows = [
        (table.title(language), place, who, ", ".join(names))
        for table in (*results.standings, *results.teams)
        for (place, who), names in sorted(won[table.id].items(), key=lambda each: each[0][0] or 0)
    ]
    note = _CERTIFICATES(language, names=", ".join(sorted(certified))) if certified else None
    return section(COLUMN_NAMES["awards"], _AWARDS, [Block(rows)], language, note)


def sports_ranks(protocol: Protocol, language: Language) -> Section:
    rows = [
        (row.call, table.title(language), row.place, RANK_NAMES[row.sports_rank](language))
        for table in protocol.outcome.results.standings
        for row in table.rows
        if row.sports_rank
    ]
    return section(Text("Sports ranks earned", "Выполнение разрядных норм"), _RANKS, [Block(rows)], language)

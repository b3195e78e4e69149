"""The protocol's sections on who won what."""

from collections import defaultdict

from qsojudge_api.results import Table
from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.entries import RANK_NAMES, Entry
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents.captions import home
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.layout import Block, Cell, Heads, Section, section
from qsojudge_scoring.documents.words import COLUMN_NAMES

_PLACE, _CALL, _SCORE = COLUMN_NAMES["place"], COLUMN_NAMES["call"], COLUMN_NAMES["score"]
_STANDINGS: Heads = (
    (_PLACE, "place"),
    (_CALL, "call"),
    (Text("Operators, sports rank", "Участники, разряд"), "prose"),
    (Text("Subject or country", "Субъект РФ, страна"), "text"),
    (COLUMN_NAMES["claimed"], "number"),
    (COLUMN_NAMES["credited"], "number"),
    (Text("Mult.", "Множ."), "number"),
    (_SCORE, "number"),
)
_TEAMS: Heads = (
    (_PLACE, "place"),
    (COLUMN_NAMES["subject"], "text"),
    (Text("Stations that counted", "В зачёт пошли"), "prose"),
    (_SCORE, "number"),
)
_AWARDS: Heads = (
    (COLUMN_NAMES["standing"], "prose"),
    (_PLACE, "place"),
    (Text("Awarded to", "Награждается"), "text"),
    (COLUMN_NAMES["awards"], "text"),
)
_RANKS: Heads = (
    (_CALL, "call"),
    (COLUMN_NAMES["standing"], "prose"),
    (_PLACE, "place"),
    (COLUMN_NAMES["rank"], "text"),
)
_NAMED = Text("{kind} “{title}”", "{kind} «{title}»")
_CERTIFICATES = Text("Certificates: {names}.", "Сертификаты: {names}.")


def _heading(table: Table, language: Language) -> str:
    return f"{table.title(language)} ({table.id})"


def _operators(entry: Entry, language: Language) -> str:
    return "\n".join(
        f"{each.name},\u00a0{RANK_NAMES[each.rank](language)}" if each.rank else each.name
        for each in entry.personal.operators
        if each.name
    )


def standings(protocol: Protocol, language: Language) -> Section:
    outcome = protocol.outcome
    blocks = []
    for table in outcome.results.standings:
        rows: list[list[Cell]] = []
        for row in table.rows:
            entry, _ = outcome.entries[row.call]
            who = _operators(entry, language) if protocol.names else None
            where = home(entry, outcome.contest.rules)
            rows.append(
                [row.place, row.call, who, where, row.claimed_qsos, row.credited_qsos, row.multiplier, row.score]
            )
        blocks.append(Block(rows, _heading(table, language)))
    return section(Text("Standings", "Результаты"), _STANDINGS, blocks, language)


def teams(protocol: Protocol, language: Language) -> Section:
    blocks = [
        Block(
            [
                (row.place, row.name, ", ".join(f"{each.call}\u00a0({each.score})" for each in row.members), row.score)
                for row in table.rows
            ],
            _heading(table, language),
        )
        for table in protocol.outcome.results.teams
    ]
    return section(Text("Teams", "Командный зачёт"), _TEAMS, blocks, language)


def awards(protocol: Protocol, language: Language) -> Section:
    """Certificates often go to everyone, so they get one paragraph and not a row each."""
    results = protocol.outcome.results
    team_names = {row.subject: row.name for table in results.teams for row in table.rows}
    won: dict[str, dict[tuple[int | None, str], list[str]]] = defaultdict(lambda: defaultdict(list))
    certified = set()
    for award in results.awards:
        who, kind = award.call or team_names[award.subject or ""], AWARD_NAMES[award.kind]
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

"""What the protocol says, in whichever format."""

from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents import captions, decision_sections, head, result_sections
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.layout import Block, Head, Heads, Layout, Section, section
from qsojudge_scoring.documents.words import COLUMN_NAMES

_TITLE = Text("Protocol", "Протокол")
_CAUTION = Text("Copy for signing: holds personal data", "Экземпляр на подпись: содержит персональные данные")
_TOTALS = Text("Totals", "Сводные данные")
_SEAL = Text("Seal", "М.П.")
_PANEL: Heads = (
    Head(Text("Position", "Должность"), "text"),
    Head(COLUMN_NAMES["name"], "text"),
    Head(Text("Category", "Судейская категория"), "short"),
    Head(Text("Region", "Субъект РФ"), "text"),
    Head(Text("Signature", "Подпись"), "short"),
)
_LINE_TO_SIGN = "_" * 16


def _panel(protocol: Protocol, language: Language) -> Section:
    """Those for whose signatures the last page has no room sign here."""
    at_the_foot = captions.signing_at_the_foot(protocol.panel)
    rows = [
        (each.position, each.name, each.category, each.region, _LINE_TO_SIGN * (each.signs and each not in at_the_foot))
        for each in protocol.panel
    ]
    return section(Text("Panel of judges", "Судейская коллегия"), _PANEL, [Block(rows)], language)


_SECTIONS = (
    _panel,
    decision_sections.departures,
    result_sections.standings,
    result_sections.teams,
    result_sections.awards,
    result_sections.sports_ranks,
    decision_sections.removed,
    decision_sections.check_logs,
    decision_sections.penalties,
    decision_sections.rulings,
    decision_sections.file_actions,
    decision_sections.protests,
)


def laid_out(protocol: Protocol, language: Language) -> Layout:
    rules = protocol.outcome.contest.rules
    sections = (make(protocol, language) for make in _SECTIONS)
    return Layout(
        title=_TITLE(language),
        contest=rules.title(language),
        organiser=rules.organiser(language) if rules.organiser else None,
        dates=captions.dates(rules.start, rules.end, language),
        edition=captions.edition(protocol, language),
        caution=_CAUTION(language) if protocol.names else None,
        wide=protocol.names,
        facts=head.facts(rules, language),
        sections=[each for each in sections if each.blocks or each.note],
        totals_title=_TOTALS(language),
        totals=head.totals(protocol, language),
        signers=captions.signers(protocol, language),
        seal=_SEAL(language),
    )

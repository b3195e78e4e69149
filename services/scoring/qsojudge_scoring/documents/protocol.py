"""What the protocol says, in whichever format."""

from collections import Counter

from qsojudge_domain.bands import band_name
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents import captions, decision_sections, result_sections
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.decision_sections import moment
from qsojudge_scoring.documents.layout import Block, Heads, Layout, Section, section

_TITLE = Text("Protocol", "Протокол")
_FACTS = Text("Period|Bands|Modes|Logs|QSOs", "Время проведения|Диапазоны|Виды работы|Отчёты|Связи")
_LOGS = Text(
    "{total} in all: {ranked} ranked, {checklog} for checking, {removed} removed",
    "всего {total}: в зачёте {ranked}, для контроля {checklog}, снято с зачёта {removed}",
)
_QSOS = Text("{claimed} claimed, {credited} credited", "заявлено {claimed}, засчитано {credited}")
_PANEL: Heads = (
    (Text("Position", "Должность"), "text"),
    (Text("Name", "Фамилия, имя, отчество"), "text"),
    (Text("Qualification", "Судейская категория"), "text"),
)


def _panel(protocol: Protocol, language: Language) -> Section:
    rows = [(each.position, each.name, each.category) for each in protocol.panel]
    return section(Text("Panel of judges", "Судейская коллегия"), _PANEL, [Block(rows)], language)


_SECTIONS = (
    _panel,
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


def _facts(protocol: Protocol, language: Language) -> list[tuple[str, str]]:
    rules, entries = protocol.outcome.contest.rules, protocol.outcome.results.entries
    count = Counter(each.status for each in entries)
    claimed, credited = sum(each.claimed_qsos for each in entries), sum(each.credited_qsos for each in entries)
    values = (
        f"{moment(rules.start, language)} – {moment(rules.end, language)} UTC",
        ", ".join(band_name(band, language) for band in rules.bands),
        ", ".join(rules.modes),
        _LOGS(
            language, total=len(entries), ranked=count["ranked"], checklog=count["checklog"], removed=count["removed"]
        ),
        _QSOS(language, claimed=claimed, credited=credited),
    )
    return list(zip(_FACTS(language).split("|"), values, strict=True))


def laid_out(protocol: Protocol, language: Language) -> Layout:
    rules = protocol.outcome.contest.rules
    sections = (make(protocol, language) for make in _SECTIONS)
    return Layout(
        title=_TITLE(language),
        contest=rules.title(language),
        organiser=rules.organiser(language) if rules.organiser else None,
        dates=captions.dates(rules.start, rules.end, language),
        edition=captions.edition(protocol, language),
        facts=_facts(protocol, language),
        sections=[each for each in sections if each.blocks or each.note],
        signers=captions.signers(protocol, language),
    )

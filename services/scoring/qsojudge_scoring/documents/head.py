"""What the protocol says of the contest at its head, and the totals above its signatures."""

from collections import Counter

from qsojudge_domain.bands import band_name, mode_name
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.conditions import Qsos, Where
from qsojudge_domain.rules.consistency import sections
from qsojudge_domain.rules.official import Discipline
from qsojudge_domain.text import Language, Text
from qsojudge_domain.times import moment_in_words
from qsojudge_scoring.documents.content import Protocol

_DISCIPLINE = Text("{title} (VRVS code {code})", "{title} (код ВРВС {code})")
_LOGS = Text(
    "{total} in all: {ranked} ranked, {checklog} for checking, {removed} removed",
    "всего {total}: в зачёте {ranked}, для контроля {checklog}, снято с зачёта {removed}",
)
_QSOS = Text("{claimed} claimed, {credited} credited", "заявлено {claimed}, засчитано {credited}")
_PROTESTS = Text("{filed} filed, {upheld} upheld", "подано {filed}, удовлетворено {upheld}")


def discipline_in_words(discipline: Discipline, language: Language) -> str:
    return _DISCIPLINE(language, title=discipline.title, code=discipline.code)


def _stated(facts: dict[Text, Text | str | None], language: Language) -> list[tuple[str, str]]:
    return [(name(language), each if isinstance(each, str) else each(language)) for name, each in facts.items() if each]


def facts(rules: Rules, language: Language) -> list[tuple[str, str]]:
    """What the rules file does not state is left out."""
    official = rules.official
    end = moment_in_words(rules.end, "time" if rules.start.date() == rules.end.date() else "year")
    disciplines = [discipline_in_words(each, language) for each in official.disciplines]
    return _stated(
        {
            Text("Status", "Статус соревнования"): official.status,
            Text("Calendar (EKP) number", "Номер в ЕКП"): official.ekp,
            Text("Conducted by", "Проводящая организация"): official.host,
            Text("Venue", "Место проведения"): official.venue,
            Text("Period", "Сроки проведения"): f"{moment_in_words(rules.start)(language)} – {end(language)}",
            Text("Disciplines", "Спортивные дисциплины"): "\n".join(disciplines),
            Text("Bands", "Диапазоны"): ", ".join(band_name(band, language) for band in rules.bands),
            Text("Modes", "Виды работы"): ", ".join(mode_name(mode)(language) for mode in rules.modes),
        },
        language,
    )


def totals(protocol: Protocol, language: Language) -> list[tuple[str, str]]:
    entries = protocol.outcome.results.entries
    count = Counter(each.status for each in entries)
    claimed, credited = sum(each.claimed_qsos for each in entries), sum(each.credited_qsos for each in entries)
    subjects = {each.subject for each in entries if each.subject and each.status == "ranked"}
    file = protocol.outcome.results.country_file
    upheld = sum(each.state == "upheld" for each in protocol.protests)
    return _stated(
        {
            Text("Logs", "Отчёты"): _LOGS.fill(
                total=len(entries), ranked=count["ranked"], checklog=count["checklog"], removed=count["removed"]
            ),
            Text("Subjects ranked", "Субъектов РФ в зачёте"): str(len(subjects)) if subjects else None,
            Text("Country file", "Справочник стран"): file.words
            if file and (file.own or _goes_by_countries(protocol))
            else None,
            Text("QSOs", "Связи"): _QSOS.fill(claimed=claimed, credited=credited),
            Text("Judges' rulings", "Решений судейской коллегии"): str(len(protocol.outcome.contest.rulings)),
            Text("Protests", "Протесты"): _PROTESTS.fill(filed=len(protocol.protests), upheld=upheld),
        },
        language,
    )


def _goes_by_countries(protocol: Protocol) -> bool:
    rules = protocol.outcome.contest.rules
    named: set[str] = {each.of for each in (*rules.bonuses, *rules.multipliers)}
    named |= {key for each in rules.standings for key in each.splits}
    named |= {key for _, each in sections(rules, Qsos) for key in (*each.same, *each.different)}
    named |= {key for _, each in sections(rules, Where) for key in each.lists}
    return not named.isdisjoint(("country", "foreign_country", "entity", "continent", "cq_zone"))

"""Russian documents hold no English, and English ones name places in English."""

import csv
import io
import re
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import pytest

from contests import Played, all_work_all, bundled, rules_with
from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge.simulator.slips import slip_kinds
from qsojudge_api.editions import Stamp
from qsojudge_domain import places
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.standings_csv import standings_csv

FIVE = ["north-caucasus-2017", "region-2019", "tatarstan-vhf-2026", "ural-2026", "vogel-2025"]
NO_WORD = re.compile(r"UTC|I{1,3}[0-9]*|[A-Z]{1,2}[0-9][A-Z]{2,4}|[A-R]{2}[0-9]{2}(?:[A-X]{2})?")
"""Roman numerals, calls and locators. A rank is read back from a PDF with the next row's place stuck to it."""
QUOTED_LINE = re.compile(r"^    \S+:[0-9]+ .*$", re.MULTILINE)


def foreign_to_russian(text):
    latin = {word for word in re.findall("[A-Za-z0-9]+", text) if not (word.isdigit() or NO_WORD.fullmatch(word))}
    return latin | set(re.findall("[0-9]{4}-[0-9]{2}-[0-9]{2}(?![0-9])", text))


@cache
def judged(contest):
    """With every kind of slip, and a foreigner. Gives the flags before the slips are mended, and the outcome after."""
    rules = bundled(contest)
    files = simulate(rules, logs=16, qsos=30, slips=slip_kinds(rules)).files
    sent = " ".join({"rst": "59", "locator": "JO62QM"}.get(field.type, "1") for field in rules.exchange)
    files = [
        *files,
        example_file(rules, "DL1ABC", [], [f"-1440 3620 PH {sent} UA9AAA {sent}", f"+0 14200 RY {sent} UA9AAA {sent}"]),
    ]
    flags = judge(rules, files).outcome.flags
    return flags, judge(
        rules, files, decisions=[each.in_language("ru").ruling for each in flags if each.ruling]
    ).outcome


def documents(contest, language, printed):
    _, outcome = judged(contest)
    protocol = Protocol(outcome, Stamp(number=1, kind="preliminary", published_at=datetime(2026, 6, 1, tzinfo=UTC)))
    one_of_each = {(each.kind, each.call is None, each.place is None): each for each in outcome.results.awards}
    few_awards = replace(outcome, results=outcome.results.model_copy(update={"awards": list(one_of_each.values())}))
    reports = (as_text(each, outcome.contest.rules, language) for each in check_reports(outcome, language))
    table = csv.reader(io.StringIO(standings_csv(outcome.results, language).decode("utf-8-sig")), delimiter=";")
    return {
        "public": printed.pdf(protocol, language),
        "for signing": printed.pdf(replace(protocol, names=True), language),
        "workbook": printed.xlsx(replace(protocol, names=True), language),
        "diplomas": " ".join(printed.diplomas(replace(protocol, outcome=few_awards), language)),
        "reports": QUOTED_LINE.sub("", "\n".join(reports)),
        "csv, less the codes that programs read": " ".join(" ".join(row[1:4] + row[5:]) for row in table),
    }


@pytest.mark.parametrize("contest", FIVE)
def test_russian_documents_hold_no_english(contest, printed):
    texts = documents(contest, "ru", printed)
    flags, outcome = judged(contest)
    texts["flags"] = " ".join(each.text.ru for each in flags)
    texts["categories"] = " ".join(each.title.ru for each in outcome.contest.rules.categories)
    assert outcome.contest.rulings
    assert "Германия" in texts["public"]
    texts = {name: re.sub("VER[0-9]{8}", "", text) for name, text in texts.items()}  # the country file's own mark
    assert {name: found for name, text in texts.items() if (found := foreign_to_russian(text))} == {}


@pytest.mark.parametrize("contest", ["region-2019", "ural-2026"])
def test_english_documents_name_subjects_in_english(contest, printed):
    texts = documents(contest, "en", printed)
    assert "Oblast" in texts["public"]
    names = [each.name for each in places.subjects().by_code.values()]
    assert [(which, name) for which, text in texts.items() for name in names if name in text] == []


def test_a_report_names_the_subjects_and_countries_that_multiply():
    rules = rules_with('multipliers = [{ of = "subject" }, { of = "foreign_country" }]')
    outcome = Played(rules, all_work_all(["UA9AAA", "UA3AAA", "DL1AAA"])).outcome
    [report] = check_reports(outcome, "ru", "UA9AAA")
    assert report.multipliers == ["MA", "Fed. Rep. of Germany"]
    assert "Множители: Москва, Германия" in as_text(report, rules, "ru")


def test_an_explanation_gives_moscow_time_and_the_day_only_where_it_is_the_trouble():
    logs = {"UA9AAA": ["+0 3520 CW 1 UA9BBB 1", "-5 3520 CW 2 UA9CCC 1"], "UA9BBB": ["+9 3520 CW 1 UA9AAA 1"]}
    late, early = (" ".join(each.explanation.split()) for each in Played(rules_with(), logs).entry("UA9AAA", "ru").qsos)
    assert late.startswith("У вас время 16:00 UTC (19:00 МСК), у UA9BBB — 16:09 UTC (19:09 МСК).")
    assert early == "Время 25 апр. 2026, 15:55 UTC (18:55 МСК) не входит в зачётное."

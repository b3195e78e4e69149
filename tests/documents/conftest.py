import io
from dataclasses import replace
from datetime import UTC, datetime

import openpyxl
import pypdf
import pytest

from air import Air, field_of, operator
from contests import rules_with
from qsojudge_api.editions import Stamp
from qsojudge_api.protests import ProtestRecord
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.rulings import Ruling
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.diplomas import diplomas_pdf
from qsojudge_scoring.documents.protocol_pdf import protocol_pdf
from qsojudge_scoring.documents.protocol_xlsx import protocol_xlsx

RULES = """
organiser = { en = "Radio Union", ru = "Союз радиолюбителей" }
teams = [{ id = "teams", title = "Subjects", members = [{ standings = ["overall"], best = 2 }] }]
awards = [
    { kind = "title", places = 1, title = { en = "Champion", ru = "Чемпион" } },
    { kind = "diploma", places = 2 },
    { kind = "diploma", tables = ["teams"], places = 1 },
    { kind = "certificate", only_if_no_other = true },
]
sports_ranks = { standings = ["overall"], norms = [{ rank = "KMS", worst_place = 1 }] }
"""
DAY = datetime(2026, 5, 10, 12, tzinfo=UTC)


@pytest.fixture(scope="session")
def protocol():
    """UA9AAA wins, UA9AAB is second, UA9AAC and DL1ABC get certificates, and UA9AAD is removed."""
    air = Air(rules_with(RULES), "#", "3520 CW")
    field_of(air, "UA9A", 4, "LOCATION: CB", operator(1987), "EMAIL: op@example.org")
    air.station("UA9AAA", "CLUB: Клуб «Волна»", operator(1961, names="Тренеров, Иван, Ильич") + ", тренер")
    air.run("UA9AAA", 2, on="7020 CW").run("DL1ABC", 1)
    decisions = [
        {"action": "remove", "call": "UA9AAD", "reason": "Two signals at once."},
        {"action": "penalty", "call": "UA9AAA", "points": 1, "reason": "A wide signal."},
        {
            "action": "correct",
            "call": "UA9AAB",
            "correction": {"operators": [{"surname": "Исправленов"}]},
            "reason": "Asked.",
        },
    ]
    rulings = [Ruling(id=number, author="judge", made_at=DAY, **each) for number, each in enumerate(decisions, 1)]
    protest = ProtestRecord(
        id=1,
        by="UA9AAB",
        about="results",
        call="UA9AAA",
        line=9,
        part=None,
        filed_at=DAY,
        state="rejected",
        decision="Logs agree.",
    )
    panel = [
        PanelMember(position="Главный судья", name="Судейкин П. П.", category="ССВК", region="Курганская область"),
        PanelMember(position="Судья", name="Запасной А. А.", signs=False),
    ]
    return Protocol(
        air.judged(rulings).outcome, Stamp(number=2, kind="final", published_at=DAY), panel, [protest], True
    )


@pytest.fixture
def renamed(protocol):
    """The protocol, with one text in every place that a user can write to."""

    def rename(text):
        outcome = protocol.outcome
        entries = [entry.model_copy(deep=True, update={"club": text}) for entry in outcome.contest.entries]
        for entry in entries:
            for person in (*entry.personal.operators, *entry.personal.coaches):
                person.surname, person.given_name, person.patronymic, person.rank = text, None, None, None
        rulings = [each.model_copy(update={"reason": text * 20}) for each in outcome.contest.rulings]
        contest = replace(outcome.contest, entries=entries, rulings=rulings)
        panel = [PanelMember(position=text, name=text, category=text)]
        return replace(protocol, outcome=replace(outcome, contest=contest), panel=panel)

    return rename


class Printed:
    """Documents, read back as text."""

    @staticmethod
    def pages(pdf):
        return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]

    def diplomas(self, protocol, language="en", only=None):
        return self.pages(diplomas_pdf(protocol, language, only))

    def pdf(self, protocol, language="en"):
        return " ".join(self.pages(protocol_pdf(protocol, language)))

    def book(self, protocol, language="en"):
        return openpyxl.load_workbook(io.BytesIO(protocol_xlsx(protocol, language)))

    def xlsx(self, protocol, language="en"):
        values = (value for sheet in self.book(protocol, language) for row in sheet.values for value in row)
        return " ".join(" ".join(str(value) for value in values if value is not None).split())


@pytest.fixture
def printed():
    return Printed()


@pytest.fixture(params=["pdf", "xlsx"])
def text_of(request, printed):
    return getattr(printed, request.param)

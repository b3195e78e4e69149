"""One QSO, priced by the functions that judge a contest."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from qsojudge_domain import locators, places
from qsojudge_domain.callsigns import latin
from qsojudge_domain.columns import ENTERING, ROW, line_schema
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.own_log import with_own_verdicts
from qsojudge_domain.judging.points import firsts, subtotal, with_points
from qsojudge_domain.lines import verdict
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.text import Text
from qsojudge_domain.verdicts import Verdict
from qsojudge_gateway.site.rule_terms import field_title

OWN_CALL, OTHER_CALL = "UA9AAA", "RA3AAA"
_USUAL = {"rst": "59", "serial": "1", "number": "1", "age": "15", "class": "1", "region": "MA", "locator": "KO85TS"}
_OWN = {"locator": "MO05QE", "region": "CB"}


@dataclass(frozen=True)
class Sample:
    band: str
    mode: str
    inputs: list[tuple[str, Text, str]]
    """The column, label and value of each part of the exchange on which points can depend."""
    verdict: Verdict
    km: float | None
    points: int
    bonus: int
    multiplier: int
    score: int
    own_call: str = OWN_CALL
    other_call: str = OTHER_CALL


def sample_qso(rules: Rules, typed: Callable[[str], str]) -> Sample:
    """`typed` gives what the visitor has put in place of a column's usual value."""
    first = rules.periods[0]
    band = typed("band") if typed("band") in rules.bands else first.bands[0]
    mode = typed("mode") if typed("mode") in rules.modes else first.modes[0]
    period = next((each for each in rules.periods if band in each.bands and mode in each.modes), first)
    line = {"line": 1, "excluded": False, "band": band, "mode": mode, "minute": period.first, "call": OTHER_CALL}
    values, inputs = {}, []
    for field in rules.exchange:
        usual = field.values[0] if field.values else _USUAL[field.type]
        values[field.sent] = _value(field, typed(field.sent), _OWN.get(field.type, usual))
        values[field.received] = _value(field, typed(field.received), usual)
        sides = [(field.sent, Text("Sent: {part}", "Передано: {part}"))] if field.type == "locator" else []
        sides += (
            [(field.received, Text("Received: {part}", "Принято: {part}"))]
            if field.type not in ("rst", "serial")
            else []
        )
        inputs += [(column, label.fill(part=field_title(rules, field.key)), values[column]) for column, label in sides]
    subject = places.subjects(rules.places.subjects).of_call(OWN_CALL)
    entries = [Entry(call=OWN_CALL, subject=subject.code if subject else None, country=places.RUSSIA)]
    schema = line_schema(rules) | ENTERING
    lines = pl.DataFrame([dict.fromkeys(schema) | line | values | {"own": OWN_CALL, "entry": OWN_CALL}], schema)
    lines = with_own_verdicts(lines, entries, rules).with_columns(
        verdict=pl.coalesce("own_verdict", verdict(Verdict.OK)),
        partner=pl.lit(None, ROW),
        partial=pl.lit(None, pl.Int32),
        first_scores=pl.lit(None, pl.Boolean),
        second_scores=pl.lit(None, pl.Boolean),
    )
    lines = with_points(lines, entries, rules)
    extras, row = firsts(lines, entries, rules), lines.row(0, named=True)
    worth = row["points"], int(extras["bonus"].sum()), int(extras["multiplier"].sum())
    return Sample(band, mode, inputs, Verdict(row["verdict"]), row["km"], *worth, subtotal(*worth, rules))


def _value(field: ExchangeField, typed: str, usual: str) -> str:
    """As the reader would keep it. What is no such value gives way to the usual one."""
    word = latin(typed.strip())[:12]
    if field.type == "locator":
        return (word if locators.is_locator(word) else usual)[: field.length]
    if not (word.isascii() and word.isalnum()):
        return usual
    return str(int(word)) if word.isdigit() else word

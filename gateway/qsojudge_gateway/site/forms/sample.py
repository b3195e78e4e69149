"""One QSO, priced by the functions that judge a contest."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from qsojudge_domain import callsigns, locators
from qsojudge_domain.atlas import atlas_of
from qsojudge_domain.callsigns import latin
from qsojudge_domain.columns import ENTERING, line_schema
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.claims import unchecked
from qsojudge_domain.judging.counting import firsts, subtotal
from qsojudge_domain.judging.own_log import with_own_verdicts
from qsojudge_domain.judging.points import with_points
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import verdict
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.conditions import PLACE_KEYS, Qsos
from qsojudge_domain.rules.consistency import sections
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.rules.words import field_title
from qsojudge_domain.text import Text
from qsojudge_domain.verdicts import Verdict

OWN_CALL, OTHER_CALL = "UA9AAA", "RA3AAA"
_USUAL = {
    "rst": "59",
    "serial": "1",
    "number": "1",
    "age": "15",
    "class": "1",
    "region": "MA",
    "locator": "KO85TS",
    "code": "A1",
    "call": "UA3XYZ",
}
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
    conditions = [each for _, each in sections(rules, Qsos)]
    priced = {
        key for each in conditions for key in (*each.sent, *each.same, *each.different, getattr(each, "sent_field", ""))
    }
    priced |= {each.key for each in rules.exchange if each.type == "locator"}
    values, inputs = {}, []
    for field in rules.exchange:
        usual = field.values[0] if field.values else _USUAL[field.type]
        values[field.sent] = _value(field, typed(field.sent), _OWN.get(field.type, usual))
        values[field.received] = _value(field, typed(field.received), usual)
        sides = [(field.sent, Text("Sent: {part}", "Передано: {part}"))] if field.key in priced else []
        sides += (
            [(field.received, Text("Received: {part}", "Принято: {part}"))]
            if field.type not in ("rst", "serial")
            else []
        )
        inputs += [(column, label.fill(part=field_title(rules, field.key)), values[column]) for column, label in sides]
    other = call if callsigns.is_callsign(call := latin(typed("call").strip())[:20]) else OTHER_CALL
    if any(each.worked or each.same or each.different or getattr(each, "of", "") in PLACE_KEYS for each in conditions):
        inputs.append(("call", Text("The other station", "Корреспондент"), other))
    line["call"], atlas = other, atlas_of(rules.places)
    entries = [
        Entry(**atlas.place_of(call)._asdict() | {"locator": at})
        for call, at in ((OWN_CALL, _OWN["locator"]), (other, _USUAL["locator"]))
    ]
    schema = line_schema(rules) | ENTERING
    lines = pl.DataFrame([dict.fromkeys(schema) | line | values | {"own": OWN_CALL, "entry": OWN_CALL}], schema)
    stations = Stations(lines, entries, rules)
    lines = with_points(
        unchecked(with_own_verdicts(lines, stations), pl.coalesce("own_verdict", verdict(Verdict.OK))), stations
    )
    extras, row = firsts(lines, stations), lines.row(0, named=True)
    worth = row["points"], int(extras["bonus"].sum()), int(extras["multiplier"].sum())
    return Sample(
        band, mode, inputs, Verdict(row["verdict"]), row["km"], *worth, subtotal(*worth, rules), other_call=other
    )


def _value(field: ExchangeField, typed: str, usual: str) -> str:
    """As the reader would keep it. What is no such value gives way to the usual one."""
    word = latin(typed.strip())[:12]
    if field.type == "locator":
        return (word if locators.is_locator(word) else usual)[: field.length]
    if not (word.isascii() and word.isalnum()):
        return usual
    return str(int(word)) if word.isdigit() else word

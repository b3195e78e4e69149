"""What is amiss in a readable log, by the contest's rules."""

import re
from collections.abc import Iterator

import polars as pl

from qsojudge_domain import callsigns, places
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.frequencies import coarse_frequency_lines
from qsojudge_domain.judging.serials import sent_serial, serial_faults, series
from qsojudge_domain.lines import claimed, entry_is, has_verdict, is_listening
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.exchange import HeaderDemand, HeaderItem
from qsojudge_domain.text import listed
from qsojudge_domain.times import moment_in_words
from qsojudge_domain.verdicts import OF_LIMITS, Verdict
from qsojudge_ingest.formats import people
from qsojudge_ingest.formats.categories import declared
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.notes import Note
from qsojudge_ingest.formats.own_slips import slips

_RUSSIAN = re.compile(r"[А-Яа-яЁё' -]+")
_WORTH_A_WARNING = (
    Verdict.OUT_OF_PERIOD,
    Verdict.WRONG_BAND,
    Verdict.WRONG_MODE,
    Verdict.FORBIDDEN_FREQUENCY,
    Verdict.MOBILE_STATION,
    Verdict.OUTSIDE_CATEGORY,
    *OF_LIMITS,
)


def demands(
    logs: dict[str, Log], entries: list[Entry], lines: pl.DataFrame, rules: Rules
) -> Iterator[tuple[str, Note]]:
    """Each note with its log's call. `lines` has the verdicts that a log alone decides."""
    yield from slips(logs, entries, lines, rules)
    yield from ((entry.call, note) for entry in entries for note in _of_the_header(logs[entry.call], entry, rules))
    categories = {entry.call: entry.category for entry in entries}
    if warned := lines.filter(has_verdict(*_WORTH_A_WARNING)).select("entry", "line", "verdict").rows():
        period = {"start": moment_in_words(rules.start), "end": moment_in_words(rules.end)}
        for call, line, verdict in warned:
            yield call, Note(verdict, line, {**period, "category": categories[call]}, rules.clause(Verdict(verdict)))
    yield from _of_what_was_sent(logs, entries, lines.filter(~is_listening(entries)), rules)


def _of_the_header(log: Log, entry: Entry, rules: Rules) -> Iterator[Note]:
    header, line_of = log.header, log.header.line_of
    if (
        rules.log_names
        and log.format != "edi"
        and _squeezed(header.contest or "") not in map(_squeezed, rules.log_names)
    ):
        yield Note(
            "wrong_contest_name",
            line_of.get("contest"),
            {"value": header.contest or "", "expected": rules.log_names[0]},
        )
    if len(rules.categories) > 1 and not (entry.category and declared(header, rules).stated):
        known = listed([each.id for each in rules.categories])
        yield Note("category_not_stated", line_of.get("category"), {"category": entry.category or "—", "known": known})
    named = places.subjects(rules.places.subjects).at_location(header.location or "")
    if (
        header.location
        and not named
        and not entry.foreign
        and rules.places.home_country == places.RUSSIA
        and entry.country
    ):
        yield Note(
            "unknown_location", line_of.get("location"), {"value": header.location, "subject": entry.subject or "—"}
        )
    if entry.late and (due := rules.due(rules.deadlines.ranked)):
        yield Note("late", None, {"due": moment_in_words(due)}, rules.deadlines.clause)
    for index in entry.facts.breaks_age_limits:
        if (rule := rules.eligibility[index]).when.fits(entry):
            yield Note("age_outside_limits", line_of.get("operators"), {}, rule.clause)
    lacking = _lacking(log, entry)
    for demand in (*rules.header, *[HeaderDemand(items=("locator",))] * rules.needs_header_locators):
        wanted = [*demand.items, *(["names"] if "names_in_russian" in demand.items else [])]
        for item in wanted:
            if lacking[item] and (not entry.foreign or item in ("locator", "email")):
                about_people = item.startswith(("names", "birth", "rank"))
                yield Note(f"missing_{item}", line_of.get("operators") if about_people else None, {}, demand.clause)


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", callsigns.latin(name))


def _lacking(log: Log, entry: Entry) -> dict[HeaderItem | str, bool]:
    operators = entry.personal.operators
    names = [name for each in operators for name in (each.surname, each.given_name, each.patronymic)]
    return {
        "names": not operators or not all(map(people.is_full_name, names)),
        "names_in_russian": any(name and not _RUSSIAN.fullmatch(name.replace(".", "")) for name in names),
        "birth_year": not operators or any(not (each.year or each.age) for each in operators),
        "birth_date": not operators or any(not each.birth_date for each in operators),
        "rank": not operators or any(not each.rank for each in operators),
        "location": not log.header.location,
        "locator": not log.header.locator,
        "email": "@" not in (entry.personal.email or ""),
        "club": not entry.club,
        "coach": not entry.personal.coaches,
    }


def _of_what_was_sent(
    logs: dict[str, Log], entries: list[Entry], lines: pl.DataFrame, rules: Rules
) -> Iterator[tuple[str, Note]]:
    def on(condition: pl.Expr, code: str, clause: str | None, **values: pl.Expr) -> Iterator[tuple[str, Note]]:
        for row in lines.select("entry", "line", **values, holds=condition).filter("holds").iter_rows(named=True):
            yield row["entry"], Note(code, row["line"], {name: row[name] for name in values}, clause)

    clauses = {each.kind: each.clause for each in rules.flags} | {each.kind: each.clause for each in rules.removals}
    if "coarse_frequencies" in clauses:
        coarse = (
            claimed & coarse_frequency_lines("entry") & entry_is(entries, lambda each: logs[each.call].format != "edi")
        )
        yield from on(coarse, "coarse_frequencies", clauses["coarse_frequencies"])
    if field := rules.field_of_type("locator"):
        first = pl.col(field.sent).drop_nulls().first().over("entry")
        yield from on(pl.col(field.sent) != first, "locator_changes", clauses.get("locator_changes"), first=first)
    if field := rules.field_of_type("serial"):
        lines = lines.with_columns(series(entries, rules))
        faults = serial_faults(lines, field).filter(pl.col("skipped") + pl.col("repeated") > 0)
        if faults.is_empty():
            return
        lines = lines.join(faults.select("entry", skips="skipped", repeats="repeated"), "entry", maintain_order="left")
        serial, skips, repeats = sent_serial(lines, field), pl.col("skips"), pl.col("repeats")
        follows_a_gap = (serial > 1) & ~(serial - 1).is_in(serial.implode()).over("entry", "series")
        is_again = serial.is_not_null() & ~serial.is_first_distinct().over("entry", "series")
        yield from on(follows_a_gap & (skips > 0), "skipped_serials", clauses.get("bad_serials"), count=skips)
        yield from on(is_again & (repeats > 0), "repeated_serials", clauses.get("bad_serials"), count=repeats)

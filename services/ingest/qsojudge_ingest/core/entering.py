"""Makes entries of logs: the category, the place, and the judges' corrections."""

from collections import defaultdict
from dataclasses import replace

import polars as pl

from qsojudge_domain import bands, places
from qsojudge_domain.columns import WORD
from qsojudge_domain.entries import Entry, Facts, Person, Personal, SourceFile
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.consistency import sections
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rulings import Correction, Ruling
from qsojudge_ingest.core.following import follow
from qsojudge_ingest.core.intake import is_late
from qsojudge_ingest.formats import people
from qsojudge_ingest.formats.categories import declared
from qsojudge_ingest.formats.header import Header
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.reading import Reading, most_common

_UNCORRECTED = Correction()
_BAND_ORDER = {"": -1} | {band: index for index, band in enumerate(bands.BANDS)}


def enter(reading: Reading, rules: Rules, rulings: list[Ruling]) -> Contest:
    """Every log of the reading counts. Which files should, `intake` decides."""
    files_of: dict[str, list[int]] = defaultdict(list)
    for number, log in sorted(reading.logs.items(), key=lambda each: (each[1].call, _BAND_ORDER[each[1].part])):
        files_of[log.call].append(number)
    numbers = [number for files in files_of.values() for number in files]
    owners = pl.DataFrame(
        [(number, reading.logs[number].call, reading.logs[number].part) for number in numbers],
        schema={"file": pl.UInt32(), "entry": WORD, "part": WORD},
        orient="row",
    ).with_row_index("position")
    order = (
        reading.lines.select("file", "line")
        .with_row_index("at")
        .join(owners, on="file")
        .sort(pl.col("position").cast(pl.Int64) * 2**32 + pl.col("line"))
    )
    lines = _without_stray_words(order.select("entry", "part").hstack(reading.lines.drop("file")[order["at"]]), rules)
    corrections: dict[str, dict[str, object]] = defaultdict(dict)
    for ruling in rulings:
        if ruling.correction:
            corrections[ruling.call] |= ruling.correction.model_dump(exclude_none=True)
    builder = _EntryBuilder(rules, lines)
    entries = [
        builder.entry(
            [reading.logs[number] for number in files],
            Correction.model_validate(corrections[call]) if call in corrections else _UNCORRECTED,
        )
        for call, files in files_of.items()
    ]
    followed = follow(rulings, set(files_of), lines, rules)
    notices = [notice for each in followed if (notice := each.notice)]
    return Contest(rules, entries, lines, [each.ruling for each in followed], notices)


def _without_stray_words(lines: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """Exchanges become public, and a long word that stands in place of one may be a name. It counts as nothing written."""
    for field in rules.exchange:
        letters = r"\p{L}{7}" if field.type == "region" else r"\p{L}{5}"
        for column in (field.sent, field.received):
            words = lines[column].unique().cast(pl.String)
            if stray := set(words.filter(words.str.contains(letters))) - set(field.values):
                blank = pl.when(pl.col(column).is_in(stray)).then(pl.lit("", WORD)).otherwise(column)
                lines = lines.with_columns(blank.alias(column))
    return lines


class _EntryBuilder:
    def __init__(self, rules: Rules, lines: pl.DataFrame) -> None:
        self.rules, self.lines = rules, lines
        self.subjects = places.subjects(rules.places.subjects)
        self.countries = places.countries(rules.places.countries)
        selectors = [selector for _, selector in sections(rules, Selector)]
        self.age_limits = sorted({each.max_age for each in selectors if each.max_age})
        self.asks_for_licence = any(each.licence for each in selectors)
        self.asks_for_full_names = any(each.kind == "incomplete_operators" for each in rules.penalties)
        sent_fields = sorted({key for each in selectors for key in each.sends or ()})
        self.mostly_sent = {key: most_common(lines, "entry", rules.field(key).sent) for key in sent_fields}

    def entry(self, logs: list[Log], correction: Correction) -> Entry:
        call, header = logs[0].call, _corrected(logs[0].header, correction)
        facts = declared(header, self.rules, label=correction.category)
        if facts.wants_main_band:
            main_band = most_common(self.lines.filter(entry=call), "entry", "band").get(call, "")
            facts = declared(header, self.rules, label=correction.category, main_band=bands.parse_band(main_band))
        country = self.countries.of_call(call)
        subject = self.subjects.at_location(header.location or "")
        if country not in (None, self.rules.places.home_country) and not correction.subject:
            subject = None  # a foreigner's MA is Massachusetts
        elif subject := subject or self.subjects.of_call(call):
            country = self.rules.places.home_country if correction.subject else country
        personal = Personal(operators=header.operators, coaches=header.coaches, email=header.email)
        entry = Entry(
            call=call,
            alias=logs[0].alias,
            kind=facts.kind,
            category=facts.category,
            declared_checklog=all(log.header.checklog for log in logs) and not correction.category,
            late=any(is_late(log.received_at, self.rules) for log in logs),
            mode=facts.mode,
            band=facts.band,
            power=facts.power,
            watts=correction.watts or max((log.header.watts for log in logs if log.header.watts), default=None),
            yl=facts.yl if correction.yl is None else correction.yl,
            overlays=header.overlays,
            sends={key: values[call] for key, values in self.mostly_sent.items() if call in values},
            subject=subject and subject.code,
            district=subject and subject.district,
            country=country,
            foreign=country not in (None, self.rules.places.home_country),
            club=header.club,
            personal=personal,
            files=[
                SourceFile(name=log.name, part=log.part, sha256=log.sha256, received_at=log.received_at) for log in logs
            ],
        )
        personal.erased = logs[0].kept_facts is not None and Person() in (*header.operators, *header.coaches)
        kept = logs[0].kept_facts if Person() in header.operators else None
        entry.facts = self._still_known(kept, entry) if kept else self._facts(entry, correction)
        return entry

    def _still_known(self, kept: Facts, entry: Entry) -> Facts:
        """What is left of an erased operator, under rules that may have changed since."""
        youngest = min(kept.no_older_than, default=None)
        limits = [most for most in self.age_limits if youngest and most >= youngest]
        return kept.model_copy(update={"no_older_than": limits, "woman": kept.woman or entry.yl})

    def _facts(self, entry: Entry, correction: Correction) -> Facts:
        operators = entry.personal.operators
        alone = operators[0] if len(operators) == 1 and entry.kind != "multi" else None
        ages = [person.age_in(self.rules.start.year) for person in operators]
        complete = all(
            all(map(people.is_full_name, (person.surname, person.given_name, person.patronymic))) and person.year
            for person in operators
        )
        return Facts(
            woman=entry.yl or (correction.yl is None and alone is not None and people.is_woman(alone)),
            no_older_than=[most for most in self.age_limits if ages and all(age and age <= most for age in ages)],
            breaks_age_limits=[
                index
                for index, rule in enumerate(self.rules.eligibility)
                if any(age is not None and not rule.admits_age(age) for age in ages)
            ],
            incomplete=self.asks_for_full_names and not (operators and complete),
            licence=alone.licence if alone and self.asks_for_licence else None,
        )


def _corrected(header: Header, correction: Correction) -> Header:
    overlays = header.overlays
    if correction.yl is not None:
        overlays = [overlay for overlay in overlays if overlay != "YL"] + ["YL"] * correction.yl
    return replace(
        header,
        location=correction.subject or header.location,
        club=correction.club or header.club,
        watts=correction.watts or header.watts,
        power=None if correction.watts else header.power,
        overlays=overlays,
        operators=header.operators if correction.operators is None else correction.operators,
        coaches=header.coaches if correction.coaches is None else correction.coaches,
    )

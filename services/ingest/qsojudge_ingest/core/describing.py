"""Describes an entry by its headers and the judges' corrections: its category, its place, its operators."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import polars as pl

from qsojudge_domain import bands, places
from qsojudge_domain.atlas import atlas_of
from qsojudge_domain.bands import Band
from qsojudge_domain.entries import Entry, Facts, Person, Personal
from qsojudge_domain.lines import claimed
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.consistency import goes_by_local_districts, sections
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rulings import Correction
from qsojudge_ingest.core.intake import is_late
from qsojudge_ingest.core.parts import common_header
from qsojudge_ingest.formats import people
from qsojudge_ingest.formats.categories import declared
from qsojudge_ingest.formats.header import Header
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.reading import most_common


class EntryBuilder:
    def __init__(self, rules: Rules, lines: pl.DataFrame) -> None:
        self.rules, self.lines = rules, lines
        self.subjects = places.subjects(rules.places.subjects)
        self.atlas, self.asks_for_local_district = atlas_of(rules.places), goes_by_local_districts(rules)
        selectors = [selector for _, selector in sections(rules, Selector)]
        self.age_limits = sorted({each.max_age for each in selectors if each.max_age})
        self.asks_for_licence = any(each.licence for each in selectors)
        self.asks_for_full_names = any(each.kind == "incomplete_operators" for each in rules.penalties)
        sent_fields = sorted({key for each in selectors for key in each.sends or ()})
        self.mostly_sent = {key: most_common(lines, "entry", rules.field(key).sent) for key in sent_fields}

    def entry(self, call: str, logs: list[Log], correction_of: Callable[[str | None], Correction]) -> Entry:
        """`correction_of` gives that for the entry of one band, or for the whole."""
        of_bands = []
        for band in self._bands(call, logs):
            own = (
                [log for log in logs if band == log.part or log.header.bands == [band]]
                or [log for log in logs if not log.part]
                or logs
            )
            header = common_header(own)
            header = header if self.rules.entry_per_band else replace(header, band=band)
            of_bands.append(self._entry(call, own, header, correction_of(band)).model_copy(update={"part": band}))
        if of_bands:
            return of_bands[0].model_copy(update={"part": None, "band_entries": of_bands})
        return self._entry(call, logs, common_header(logs), correction_of(None))

    @cached_property
    def _bands_worked(self) -> set[tuple[str, str]]:
        files = self.lines.select("entry", band="part")
        return set(pl.concat([self.lines.filter(claimed).select("entry", "band"), files]).unique().iter_rows())

    def _bands(self, call: str, logs: list[Log]) -> list[Band]:
        """Those on which the call has an entry of its own."""
        rules = self.rules
        if rules.entry_per_band:
            return [band for band in bands.BANDS if band in rules.bands and (call, band) in self._bands_worked]
        named = {band for log in logs for band in log.header.bands} if all(log.header.bands for log in logs) else set()
        is_single = (
            logs[0].header.kind != "multi" and 1 < len(named) <= rules.most_single_bands and named <= set(rules.bands)
        )
        return sorted(named, key=bands.BANDS.index) if is_single else []

    def _entry(self, call: str, logs: list[Log], header: Header, correction: Correction) -> Entry:
        header = _corrected(header, correction)
        facts = declared(header, self.rules, label=correction.category)
        if facts.wants_main_band:
            main_band = most_common(self.lines.filter(entry=call), "entry", "band").get(call, "")
            facts = declared(header, self.rules, label=correction.category, main_band=bands.parse_band(main_band))
        place = self.atlas.place_of(call)
        country = place.country
        subject = self.subjects.at_location(header.location or "")
        if country not in (None, self.rules.places.home_country) and not correction.subject:
            subject = None  # a foreigner's MA is Massachusetts
        elif subject := subject or self.subjects.of_call(call):
            country = self.rules.places.home_country if correction.subject else country
        personal = Personal(operators=header.operators, coaches=header.coaches, email=header.email)
        entry = Entry(
            call=call,
            kind=facts.kind,
            category=facts.category,
            declared_checklog=all(log.header.checklog for log in logs) and not correction.category,
            late=any(is_late(log.received_at, self.rules) for log in logs),
            mode=facts.mode,
            band=facts.band,
            power=facts.power,
            watts=correction.watts or max((log.header.watts for log in logs if log.header.watts), default=None),
            yl=facts.yl if correction.yl is None else correction.yl,
            assisted=facts.assisted,
            transmitters=facts.transmitters,
            overlays=list(dict.fromkeys(facts.overlays)),
            sends={key: values[call] for key, values in self.mostly_sent.items() if call in values},
            subject=subject and subject.code,
            district=subject and subject.district,
            local_district=self.subjects.local_district_at(header.location or "")
            if subject and self.asks_for_local_district
            else None,
            country=country,
            entity=place.entity,
            continent=place.continent,
            cq_zone=place.cq_zone,
            locator=(correction.locator or header.locator) if self.rules.needs_header_locators else None,
            foreign=country not in (None, self.rules.places.home_country),
            club=header.club,
            personal=personal,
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

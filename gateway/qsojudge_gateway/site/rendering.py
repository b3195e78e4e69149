"""The templates and their helpers. Every value is escaped; words stand in both languages where they are used."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime
from functools import cache, partial
from itertools import cycle
from typing import Any

from babel.numbers import format_decimal
from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup, escape
from rapidfuzz.distance import Levenshtein

from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.bands import band_name, mode_name
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.departures import Departure
from qsojudge_domain.entries import POWER_NAMES, RANK_NAMES, STATUS_NAMES
from qsojudge_domain.file_actions import FileAction
from qsojudge_domain.places import country_title, subject_title
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.words import FIELD_NAMES
from qsojudge_domain.ruling_words import field_words, particulars
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import Language, Text, cited, clock
from qsojudge_domain.times import MOSCOW, Detail, day_in_words, moment_in_words
from qsojudge_domain.verdicts import VERDICT_NAMES
from qsojudge_gateway.site.words import WORDS

_NAMES: dict[str, Mapping[Any, Text]] = {
    "status": STATUS_NAMES,
    "verdict": VERDICT_NAMES,
    "award": AWARD_NAMES,
    "power": POWER_NAMES,
    "rank": RANK_NAMES,
    "field": FIELD_NAMES,
    **WORDS,
}


def render(template: str, language: Language, /, **context: Any) -> str:
    return _environment(language).get_template(template).render(context)


def marked(own: str, other: str) -> list[tuple[str, bool]]:
    """The characters of `own`, and whether each differs. A missing one shows as a marked gap."""
    return [
        (own[step.src_start : step.src_end] or "\N{OPEN BOX}", step.tag != "equal")
        for step in Levenshtein.opcodes(own, other)
    ]


def _as_moment(value: str | datetime) -> datetime:
    return datetime.fromisoformat(value) if isinstance(value, str) else value


def moment(language: Language, value: str | datetime | None, detail: Detail = "year", seconds: bool = False) -> str:
    return "—" if value is None else moment_in_words(_as_moment(value), detail, seconds)(language)


def with_moscow_time(language: Language, sentence: str) -> str:
    """The API's sentences about a log's lines name UTC alone, as logs do."""

    def both(found: re.Match[str]) -> str:
        return moment(language, datetime(2000, 1, 1, int(found[1]), int(found[2]), tzinfo=UTC), "time")

    return re.sub(r"\b([01][0-9]|2[0-3]):([0-5][0-9])\sUTC\b(?!\s\()", both, sentence)


def labelled(rows: Markup, columns: list[str]) -> Markup:
    """Each cell gets its column's name, which a phone shows above it. Users' text in `rows` is escaped already."""
    names = cycle(columns)
    return Markup(re.sub(r"<td\b", lambda _: f'<td data-label="{escape(next(names).lstrip("#"))}"', rows))


def _rules_of(context: Context) -> Rules:
    rules: Rules = context["visit"].known_rules
    return rules


@cache
def _environment(language: Language) -> Environment:
    environment = Environment(
        loader=PackageLoader("qsojudge_gateway.site"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=lambda value: "" if value is None else value,
    )
    environment.globals |= {
        "language": language,
        "t": lambda en, ru, **values: Text(en, ru.replace("№ ", "№\N{NO-BREAK SPACE}"))(language, **values),
        "marked": marked,
        "verdicts": VERDICT_NAMES,
    }
    environment.filters |= {
        "say": lambda text: text(language) if isinstance(text, Text) else text[language],
        "named": lambda key, kind: found(language) if (found := _NAMES[kind].get(key)) else key,
        "when": partial(moment, language),
        "day": lambda value: day_in_words(date.fromisoformat(value[:10]) if isinstance(value, str) else value)(
            language
        ),
        "utc": lambda value, form="%H:%M": _as_moment(value).astimezone(UTC).strftime(form),
        "moscow": lambda value: f"{_as_moment(value).astimezone(MOSCOW):%H:%M}",
        "timed": partial(with_moscow_time, language),
        "labelled": labelled,
        "mode": lambda mode: mode_name(mode)(language) if mode else "—",
        "category": pass_context(lambda context, key: key and _rules_of(context).category_title(key)(language)),
        "subject": pass_context(
            lambda context, code: code and subject_title(code, _rules_of(context).places.subjects)(language)
        ),
        "country": lambda name: name and country_title(name)(language),
        "number": lambda value: "" if value is None else format_decimal(value, locale=language),
        "band": lambda band: band_name(band, language) if band else "—",
        "cited": lambda clause: cited(clause, language).replace(". ", ".\N{NO-BREAK SPACE}", 1),
        "particulars": lambda ruling: particulars(
            Ruling.model_validate({key: ruling[key] for key in Ruling.model_fields}), ruling["was"]
        )(language),
        "field": lambda key: field_words(key)(language),
        "file_action": lambda action: FileAction.model_validate(action).in_words(language),
        "departure": lambda departure: Departure.model_validate(departure).in_words()(language),
        "stem": file_stem,
        "clock": clock,
    }
    return environment

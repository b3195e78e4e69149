"""The templates and their helpers. Every value is escaped; words stand in both languages where they are used."""

from collections.abc import Mapping
from datetime import UTC, datetime
from functools import cache, partial
from typing import Any

from babel.dates import format_datetime
from babel.numbers import format_decimal
from jinja2 import Environment, PackageLoader, StrictUndefined
from rapidfuzz.distance import Levenshtein

from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.bands import band_name
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.entries import RANK_NAMES, STATUS_NAMES
from qsojudge_domain.file_actions import FileAction
from qsojudge_domain.ruling_words import field_words, particulars
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import Language, Text, cited, clock
from qsojudge_domain.verdicts import VERDICT_NAMES
from qsojudge_gateway.site.words import WORDS

_NAMES: dict[str, Mapping[Any, Text]] = {
    "status": STATUS_NAMES,
    "verdict": VERDICT_NAMES,
    "award": AWARD_NAMES,
    "rank": RANK_NAMES,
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


def moment(language: Language, value: str | datetime | None, pattern: str = "d MMM y, HH:mm") -> str:
    if value is None:
        return "—"
    found = datetime.fromisoformat(value) if isinstance(value, str) else value
    return format_datetime(found.astimezone(UTC), pattern, locale=language).replace(" ", "\N{NO-BREAK SPACE}", 1)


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
        "t": lambda en, ru, **values: Text(en, ru)(language, **values),
        "marked": marked,
    }
    environment.filters |= {
        "say": lambda text: text(language) if isinstance(text, Text) else text[language],
        "named": lambda key, kind: found(language) if (found := _NAMES[kind].get(key)) else key,
        "when": partial(moment, language),
        "number": lambda value: "" if value is None else format_decimal(value, locale=language),
        "band": lambda band: band_name(band, language) if band else "—",
        "cited": lambda clause: cited(clause, language).replace(". ", ".\N{NO-BREAK SPACE}", 1),
        "particulars": lambda ruling: particulars(
            Ruling.model_validate({key: ruling[key] for key in Ruling.model_fields}), ruling["was"]
        )(language),
        "field": lambda key: field_words(key)(language),
        "file_action": lambda action: FileAction.model_validate(action).in_words(language),
        "stem": file_stem,
        "clock": clock,
    }
    return environment

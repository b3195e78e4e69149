"""Times as people read them. Contests run on UTC, and their judges' clocks on Moscow time, so both are given."""

from datetime import UTC, date, datetime, timedelta, timezone
from typing import Literal

from qsojudge_domain.text import Language, Text

MOSCOW = timezone(timedelta(hours=3))  # unchanged since 2014, and Windows has no table of zones
MOSCOW_NAME = Text("MSK", "МСК")

Detail = Literal["year", "day", "time"]
"""The largest unit that is named."""

_DAYS: dict[Detail, str] = {"year": "d MMM y", "day": "d MMM"}


def _formatted(day: date, pattern: str, language: Language) -> str:
    from babel.dates import format_date  # slow to load, and most commands print no date

    return format_date(day, pattern, locale=language).replace(" ", "\N{NO-BREAK SPACE}", 1)


def day_in_words(day: date) -> Text:
    """`25 April 2026`; a moment's day is taken in UTC."""
    day = day.astimezone(UTC).date() if isinstance(day, datetime) else day
    return Text(_formatted(day, "d MMMM y", "en"), _formatted(day, "d MMMM y", "ru"))


def moment_in_words(moment: datetime, detail: Detail = "year", seconds: bool = False) -> Text:
    """`25 Apr 2026, 16:00 UTC (19:00 MSK)`. Moscow's day is named where it is another."""
    utc, moscow = moment.astimezone(UTC), moment.astimezone(MOSCOW)

    def one(local: datetime, zone: str, day: str | None, language: Language) -> str:
        time = f"{local:%H:%M:%S}" if seconds else f"{local:%H:%M}"
        return (f"{_formatted(local.date(), day, language)}, " if day else "") + f"{time}\N{NO-BREAK SPACE}{zone}"

    def both(language: Language) -> str:
        moscow_day = _DAYS["day"] if detail != "time" and moscow.day != utc.day else None
        return f"{one(utc, 'UTC', _DAYS.get(detail), language)} ({one(moscow, MOSCOW_NAME(language), moscow_day, language)})"

    return Text(both("en"), both("ru"))

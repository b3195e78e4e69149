"""The single words of a QSO line. Each comes back in one canonical form, with the repair that took."""

import re
from datetime import date
from functools import lru_cache
from string import punctuation
from typing import Generic, NamedTuple, TypeVar

from qsojudge_domain import bands, callsigns, locators
from qsojudge_domain.bands import Band, Frequency, Mode
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.rules.words import either
from qsojudge_domain.text import Text
from qsojudge_ingest.formats.notes import Unreadable

T = TypeVar("T")
MINUTES_A_DAY = 1440
_EPOCH = date(1970, 1, 1).toordinal()

_DATE = re.compile(r"([0-9]{1,4})([-./])([0-9]{1,2})\2([0-9]{1,4})|([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})")
_TIME = re.compile(r"([0-9]{1,2})[:.-]?([0-9]{2})(?:[:.]?[0-9]{2})??(?:Z|UTC)?")
_SIX_DIGITS = re.compile(r"([0-9]{2})([0-9]{2})[0-9]{2}Z?")
_STRAY_SIGNS = punctuation.replace("/", "").replace("\\", "") + "´’‘“”«»–—№·…"
_STRAY_INSIDE = re.compile("['\"`´’‘.:!#~^=+|]")
_CUT_DIGITS = str.maketrans("TONA", "0091")
_REPORT_WITH_A_LETTER = re.compile("[1-5][1-9N][ASM]")  # in place of the tone: aurora, scatter, multipath
_DECIBELS = re.compile("R?([+-])([0-3]?[0-9])")
_PATTERNS = {
    "rst": re.compile("[1-5][1-9][1-9]?"),
    "serial": re.compile("0{0,3}[0-9]{1,4}"),
    "number": re.compile("0{0,3}[0-9]{1,4}"),
    "age": re.compile("[0-9]{1,2}"),
    "class": re.compile("[0-9]"),
    "region": re.compile("[A-Z]{1,6}"),
    "code": re.compile("[A-Z]{1,6}[0-9]{1,5}[A-Z]?|[0-9]{1,5}[A-Z]{1,6}"),
}
_EXPECTED = {
    "rst": Text("a report such as 59 or 599", "оценка вида 59 или 599"),
    "serial": Text("a number of up to four digits", "число до четырёх цифр"),
    "number": Text("a number of up to four digits", "число до четырёх цифр"),
    "age": Text("a number of one or two digits", "число из одной или двух цифр"),
    "class": Text("one digit", "одна цифра"),
    "region": Text("a code of letters", "код из букв"),
    "code": Text("a code of letters and digits", "код из букв и цифр"),
    "call": Text("a call", "позывной"),
    "locator": Text("a locator such as {example}", "локатор вида {example}"),
}


class Read(NamedTuple, Generic[T]):
    value: T
    repair: str | None = None


def without_stray_signs(word: str, repairs: set[str | None]) -> str:
    """Signs that can be no part of a value, and the `?` with which an operator doubts what he copied."""
    if word.isalnum() or _DECIBELS.fullmatch(word):
        return word
    bare = word.strip(_STRAY_SIGNS)
    bare = "?" * word.startswith("?") + bare if bare else word  # in front, it stands for what was not copied
    squeezed = _STRAY_INSIDE.sub("", bare)
    if callsigns.is_callsign(callsigns.latin(squeezed)) or locators.is_locator(
        callsigns.latin(squeezed := squeezed.replace("-", ""))
    ):
        bare = squeezed
    if bare != word:
        repairs.add("stray_signs")
    return bare


def frequency(word: str, contest_bands: tuple[Band, ...]) -> Read[Frequency]:
    if band := bands.by_wavelength(word, contest_bands):
        return Read(Frequency(band, None), "band_in_metres")
    found = bands.parse_frequency(word)
    if found is None:
        raise Unreadable("bad_frequency", value=word)
    converted = found.band and found.khz and not word.startswith(str(int(found.khz)))
    return Read(found, "frequency_form" if converted else None)


def mode(word: str, contest_modes: tuple[Mode, ...]) -> Read[Mode]:
    found = bands.parse_mode(word)
    if found is None and len(contest_modes) == 1:
        return Read(contest_modes[0], "mode_assumed")
    if found is None:
        raise Unreadable("bad_mode", value=word)
    if callsigns.latin(word) == "PH" and "FM" in contest_modes and "PH" not in contest_modes:
        found = "FM"  # many loggers write PH for any voice mode
    return Read(found, None if found == word else "mode_form")


@lru_cache(maxsize=1024)
def day(word: str, contest_days: range) -> Read[int]:
    """Days since 1970. Where day and month could be either way round, the contest's own dates decide."""
    readings = list(dict.fromkeys(filter(None, _dates(word))))
    in_contest = [each for each in readings if each.toordinal() - _EPOCH in contest_days]
    readings = in_contest or (readings if "/" in word else readings[:1])
    if not readings:
        raise Unreadable("bad_date", value=word)
    if len(readings) > 1:
        raise Unreadable("ambiguous_date", value=word, one=readings[0].isoformat(), other=readings[1].isoformat())
    return Read(readings[0].toordinal() - _EPOCH, None if word == readings[0].isoformat() else "date_form")


def looks_like_a_date(word: str) -> bool:
    return _DATE.fullmatch(word) is not None


def _dates(word: str) -> list[date | None]:
    match = _DATE.fullmatch(word)
    if not match:
        return []
    if match[5]:
        return [_date(match[5], match[6], match[7])]
    first, separator, second, third = match.group(1, 2, 3, 4)
    day_first, year_first = _date(third, second, first), _date(first, second, third)
    if separator == "/":
        return [day_first, _date(third, first, second), year_first]
    return [day_first, year_first] if separator == "." else [year_first, day_first]


def _date(year: str, month: str, day_of_month: str) -> date | None:
    if len(year) not in (2, 4) or len(day_of_month) > 2:
        return None
    number = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return date(number, int(month), int(day_of_month)) if 1970 <= number <= 2199 else None
    except ValueError:
        return None


@lru_cache(maxsize=8192)
def time_of_day(word: str) -> Read[int]:
    match = _SIX_DIGITS.fullmatch(word) or _TIME.fullmatch(word)
    if not match or int(match[1]) > 23 or int(match[2]) > 59 or (word.isdigit() and len(word) == 5):
        raise Unreadable("bad_time", value=word)
    return Read(int(match[1]) * 60 + int(match[2]), None if len(word) == 4 and word.isdigit() else "time_form")


def report(word: str) -> Read[str] | None:
    """A signal report: `59`, `599`, `5NN`; on VHF also `54A`, `57S`, or decibels such as `-07`."""
    if _REPORT_WITH_A_LETTER.fullmatch(word):
        return Read(word.replace("N", "9"), "cut_numbers" if "N" in word else None)
    if match := _DECIBELS.fullmatch(word):
        return Read(f"{int(match[1] + match[2]):+03}")
    return _numeric(word, "rst")


def field_value(word: str, field: ExchangeField) -> Read[str] | None:
    """None if the word is not a well-formed value of the field."""
    if (
        field.or_type
        and word not in field.values
        and (number := _numeric(word, field.or_type))
        and not (number.repair and _of_its_type(word, field))
    ):
        return number
    return _of_its_type(word, field)


def expected(field: ExchangeField) -> Text:
    return either(
        _EXPECTED[each].fill(example="KO85TS"[: field.length]) for each in (field.type, field.or_type) if each
    )


def _of_its_type(word: str, field: ExchangeField) -> Read[str] | None:
    if field.type in ("code", "call"):
        is_call = callsigns.is_callsign(word)
        fits = is_call if field.type == "call" else _PATTERNS["code"].fullmatch(word) and not is_call
        return Read(word) if fits or word in field.values else None
    if field.type == "locator":
        if not locators.is_locator(locators.shortened(word)) or len(word) < field.length:
            return None
        return Read(word[: field.length], "long_locator" if len(word) > field.length else None)
    if field.type == "region":
        return Read(word) if word in field.values or _PATTERNS["region"].fullmatch(word) else None
    if field.type == "rst":
        return report(word)
    if word[:1] in ("+", "-"):  # only a report has a sign
        return (read := _numeric(word[1:], field.type)) and Read(read.value, "stray_signs")
    return _numeric(word, field.type)


def sent_value(word: str, field: ExchangeField) -> Read[str] | None:
    """One's own locator was not copied from the air, so a zero for an O in it is a slip of typing."""
    if field.type == "locator" and (mended := locators.with_o_and_zero_in_place(word)) != word:
        return (read := field_value(mended, field)) and Read(read.value, "zero_for_letter_o")
    return field_value(word, field)


def _numeric(word: str, kind: str) -> Read[str] | None:
    # Morse operators cut digits short: T and O are 0, N is 9, A is 1. A word of letters only is something else.
    digits = word if word.isalpha() and word[:2] != "TT" else word.translate(_CUT_DIGITS)
    if not _PATTERNS[kind].fullmatch(digits):
        return None
    value = f"{int(digits):03}" if kind == "serial" else str(int(digits))
    return Read(value, None if digits == word else "cut_numbers")

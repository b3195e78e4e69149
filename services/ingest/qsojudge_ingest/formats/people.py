"""A person's rank, date of birth and sex, as headers give them."""

import re
from datetime import date
from functools import lru_cache

from qsojudge_domain import callsigns
from qsojudge_domain.entries import Person, Rank

_RANK_SPELLINGS: dict[Rank, str] = {
    "none": "Б/Р БР Б\\Р B/R BR БЕЗРАЗРЯДА НЕТ NONE 0",
    "III-youth": "3Ю IIIЮ III-YOUTH",
    "II-youth": "2Ю IIЮ II-YOUTH",
    "I-youth": "1Ю IЮ I-YOUTH",
    "III": "3 III ТРЕТИЙ",
    "II": "2 II ВТОРОЙ",
    "I": "1 I ПЕРВЫЙ",
    "KMS": "КМС KMS CMS",
    "MS": "МС MS МСР",
    "MSMK": "МСМК MSMK",
    "ZMS": "ЗМС ZMS",
}
_RANKS = {callsigns.latin(word): rank for rank, words in _RANK_SPELLINGS.items() for word in words.split()}
_RANK_FILLER = re.compile(r"(?<=[0-9I])-?(?:Й|ЫЙ|ОЙ|ИЙ)|(?<=Ю)Н\w*|(?<!З)(?:СПОРТИВНЫЙ|РАЗР\w*)|(?<=[0-9I])Р$")
_BIRTH = re.compile(r"(?:([0-9]{1,2})[./-]([0-9]{1,2})[./-])?((?:19|20)[0-9]{2})(?:-([0-9]{2})-([0-9]{2}))?")
_YEAR_FILLER = re.compile(r"(?<=[0-9])\s?г(?:\.|ода?)?\s?(?:р\.?|рождения)?(?=$|[\s,;])", re.IGNORECASE)
_WOMANS_PATRONYMIC = re.compile(r"(?:вна|чна|кызы|vna|chna)$", re.IGNORECASE)
_MONTHS = "янв jan|фев feb|мар mar|апр apr|мая май may|июн jun|июл jul|авг aug|сен sep|окт oct|ноя nov|дек dec"
_MONTH_NUMBERS = {name: number for number, spellings in enumerate(_MONTHS.split("|"), 1) for name in spellings.split()}
_DAY = r"(?<![^\W_])([0-9]{1,2})(?:-?(?:го|е|st|nd|rd|th))?"
_MONTH = rf"({'|'.join(_MONTH_NUMBERS)})[^\W\d_]{{0,6}}"
_A_MONTH = re.compile("|".join(_MONTH_NUMBERS))
_DATE_IN_WORDS = re.compile(
    rf"(?:{_DAY}[ ./-]{{0,3}}(?:of )?{_MONTH}|\b{_MONTH}\.? {_DAY})[ .,/-]{{1,3}}((?:19|20)[0-9]{{2}})", re.IGNORECASE
)


def is_woman(person: Person) -> bool:
    return _WOMANS_PATRONYMIC.search(person.patronymic or "") is not None


def is_full_name(word: str | None) -> bool:
    """An initial is not a name."""
    return word is not None and len(word.strip(".")) > 1 and "." not in word.strip(".")


@lru_cache(maxsize=1024)
def parse_rank(text: str) -> Rank | None:
    squeezed = re.sub(r"[\s.]", "", text.upper())
    return _RANKS.get(callsigns.latin(squeezed)) or _RANKS.get(callsigns.latin(_RANK_FILLER.sub("", squeezed)))


def with_plain_dates(text: str) -> str:
    """`15 января 1980 г.` becomes `15.1.1980`."""

    def in_figures(match: re.Match[str]) -> str:
        month = _MONTH_NUMBERS.get((match[2] or match[3]).casefold(), 0)
        return f"{match[1] or match[4]}.{month}.{match[5]}"

    return _YEAR_FILLER.sub("", _DATE_IN_WORDS.sub(in_figures, text) if _A_MONTH.search(text.lower()) else text)


@lru_cache(maxsize=4096)
def parse_birth(text: str) -> tuple[int, date | None] | None:
    """The year, and the full date if there is a valid one."""
    match = _BIRTH.fullmatch(with_plain_dates(text).strip())
    if not match:
        return None
    year, month, day = int(match[3]), match[2] or match[4], match[1] or match[5]
    try:
        return year, date(year, int(month), int(day)) if month and day else None
    except ValueError:
        return year, None

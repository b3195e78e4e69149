"""Operators and coaches, as headers describe them."""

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
_COACH = re.compile(r"\b(?:тренер|tpehep|trener|coach)$", re.IGNORECASE)
_BIRTH = re.compile(r"(?:([0-9]{1,2})[./-]([0-9]{1,2})[./-])?((?:19|20)[0-9]{2})(?:-([0-9]{2})-([0-9]{2}))?")
_YEAR_FILLER = re.compile(r"(?<=[0-9])\s?г(?:\.|ода?)?\s?(?:р\.?|рождения)?(?=$|[\s,;])", re.IGNORECASE)
_SPACED_RANK = re.compile(r"(?<=[0-9I])\s+(?=(?:юн?|разр)\w*\b)|(?<=\bбез)\s+(?=разр)", re.IGNORECASE)
_NAME = re.compile(r"[^\W\d_]+(?:[-'’. ]+[^\W\d_]+)*\.?")
_PATRONYMIC = re.compile(r"(?:[вь]ич|[кмт]ич|вна|чна|оглы|кызы|vich|vna)$", re.IGNORECASE)
_WOMANS_PATRONYMIC = re.compile(r"(?:вна|чна|кызы|vna|chna)$", re.IGNORECASE)
_TURKIC = re.compile(r"\s+(?=(?:оглы|кызы)\b)", re.IGNORECASE)


def is_woman(person: Person) -> bool:
    return _WOMANS_PATRONYMIC.search(person.patronymic or "") is not None


def is_full_name(word: str | None) -> bool:
    """An initial is not a name."""
    return word is not None and len(word.strip(".")) > 1 and "." not in word.strip(".")


@lru_cache(maxsize=1024)
def parse_rank(text: str) -> Rank | None:
    squeezed = re.sub(r"[\s.]", "", text.upper())
    return _RANKS.get(callsigns.latin(squeezed)) or _RANKS.get(callsigns.latin(_RANK_FILLER.sub("", squeezed)))


def parse_birth(text: str) -> tuple[int, date | None] | None:
    """The year, and the full date if there is a valid one."""
    match = _BIRTH.fullmatch(_YEAR_FILLER.sub("", text).strip())
    if not match:
        return None
    year, month, day = int(match[3]), match[2] or match[4], match[1] or match[5]
    try:
        return year, date(year, int(month), int(day)) if month and day else None
    except ValueError:
        return year, None


def named(words: list[str]) -> Person:
    """Surname, name and patronymic. A patronymic's ending gives it away when the order is another."""
    names = [_as_name(word) for word in words[:3]] + [None] * 3
    surname, given, patronymic = names[:3]
    if given and patronymic and _PATRONYMIC.search(given) and not _PATRONYMIC.search(patronymic):
        given, patronymic = patronymic, given
    return Person(surname=surname, given_name=given, patronymic=patronymic)


def from_full_name(text: str) -> Person:
    """`Образцов Пётр Петрович`, or `Пётр Петрович Образцов`."""
    words = _words(text[:200].replace(",", " "))
    if len(words) == 3 and _PATRONYMIC.search(words[1]) and not _PATRONYMIC.search(words[2]):
        words = [words[2], words[0], words[1]]
    return named(words)


def from_western_name(text: str) -> Person:
    """Cabrillo's NAME line: in Latin letters the surname comes last, in Cyrillic it usually comes first."""
    words = _words(text[:200].replace(",", " "))
    if re.search("[а-яё]", text, re.IGNORECASE) or len(words) < 2:
        return from_full_name(text)
    return named([words[-1], " ".join(words[:-1])])


def _words(text: str) -> list[str]:
    return [word.replace("\0", " ") for word in _TURKIC.sub("\0", text).split()]


def _as_name(word: str) -> str | None:
    word = word.strip()
    if len(word) > 100 or not _NAME.fullmatch(word):
        return None
    return word.title() if word.islower() or word.isupper() else word


def operators_line(text: str) -> tuple[list[Person], bool]:
    """The people on one OPERATORS line, and whether they are coaches."""
    text = text[:500]
    if coach := _COACH.search(text.rstrip(" ,;.)")):
        text = text[: coach.start()].rstrip(" (,;-")
    words = [callsigns.latin(word) for word in re.split(r"[\s,;]+", text) if word and not word.startswith("@")]
    if all(map(callsigns.is_callsign, words)):
        return [Person(call=word) for word in words], bool(coach)
    text = _SPACED_RANK.sub("", _YEAR_FILLER.sub("", text))
    fields = [field.strip() for field in re.split("[,;]", text)]
    person = _ermak([word for field in fields for word in _words(field) or [""]])
    return [person] if person != Person() else [], bool(coach)


def _ermak(fields: list[str]) -> Person:
    """Surname, name, patronymic, birth, rank, call, licence. Any may be empty, `?`, or left out."""
    count = next((at for at, field in enumerate(fields) if re.search("[0-9]", field) or parse_rank(field)), len(fields))
    count = min(count, 3)
    person = from_full_name(" ".join(fields[:3])) if count == 3 and all(fields[:3]) else named(fields[:count])
    rank_is_past = False
    for position, field in enumerate(fields[count:], count):
        word = callsigns.latin(field)
        if birth := parse_birth(field):
            person.birth_year, person.birth_date = birth
        elif not rank_is_past and position < 6 and (rank := parse_rank(field)):
            person.rank, rank_is_past = rank, True
        elif callsigns.can_name_entry(word) and re.search("[0-9]", word):
            person.call, rank_is_past = person.call or word, True
        elif word in ("1", "2", "3", "4"):
            person.licence = int(word)
    return person

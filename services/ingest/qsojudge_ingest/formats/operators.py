"""The people on an OPERATORS line. Its fields are told by their shape, as people write them in any order."""

import re
from collections.abc import Iterator
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

from qsojudge_domain import callsigns
from qsojudge_domain.entries import Person
from qsojudge_ingest.formats import names, people

_COACH_WORDS = callsigns.latin(
    "тренер(?:ы|а|ом|ша)?|тр-р|тр[.]|руководитель|наставник|педагог|преподаватель|trener|coach|trainer"
)
_HONOURED = callsigns.latin("заслуженный")  # «заслуженный тренер» is a title, which an operator may hold
_COACH = re.compile(rf"\b(?<!{_HONOURED} )(?:{_COACH_WORDS})(?![^\W_])")
_COACH_QUALIFIERS = re.compile(r"\b(?:личный|старший|мой|наш|команды|head|team)\b", re.IGNORECASE)
_NO_PLAIN_LETTER = re.compile("[^A-Za-zА-Яа-яЁё./-]")
_SPACED_RANK = re.compile(r"(?<=[0-9I])\s+(?=(?:юн?|разр)\w*\b)|(?<=\bбез)\s+(?=разр)", re.IGNORECASE)
_MARK = "\1"
"""Stands for the word for a coach."""
_ERMAK_FIELDS = 7


def on_line(text: str) -> list[tuple[Person, bool]]:
    """Each person, and whether that is a coach."""
    text = _SPACED_RANK.sub("", people.with_plain_dates(re.sub('["«»]', " ", text[:1000])))
    # A semicolon parts people, unless it parts one person's fields.
    parts = [part for part in text.split(";") if part.strip(" ,")]
    if not all(re.search("[ ,]", part.strip(" ,")) for part in parts):
        parts = [text]
    return [each for part in parts for fields in _by_person(_fields(part)) for each in _read(fields)]


def _fields(text: str) -> list[str]:
    """Words, with an empty one for each empty field. So one follows the mark only if a comma does."""
    if len(latin := callsigns.latin(text)) == len(text) and (marks := list(_COACH.finditer(latin))):
        for mark in reversed(marks):
            before, after = text[: mark.start()].rstrip(" (-–—"), text[mark.end() :].lstrip(" ):.-–—")
            text = f"{before} {_MARK} {',' * after.startswith((',', ';'))}{after}"
        text = _COACH_QUALIFIERS.sub("", text)
    fields = [word for field in re.split("[,;]", text) for word in names.words_of(field.strip()) or [""]]
    return [field.strip("()") for field in fields if not field.startswith("@")]


@lru_cache(maxsize=4096)
def _is_name(field: str) -> bool:
    return names.as_name(field) is not None and people.parse_rank(field) is None


def _is_call(field: str) -> bool:
    return callsigns.is_callsign(callsigns.latin(field))


def _by_person(fields: list[str]) -> Iterator[list[str]]:
    start, named, begins_with_a_call = 0, 0, _is_call(next(filter(None, fields), ""))
    for at, field in enumerate(fields):
        name_is_whole = named >= 3 or (named and not _is_name(fields[at - 1]))
        opens = field == _MARK and _names_somebody(fields[at + 1 : at + 6]) and any(map(str.isalnum, fields[start:at]))
        if opens or (name_is_whole and _begins_a_name(fields[at : at + 4])):
            end = at - 1 if begins_with_a_call and _is_call(fields[at - 1]) and not opens else at
            yield fields[start:end]
            start, named = end, 0
        named += _is_name(field)
    yield fields[start:]


def _names_somebody(fields: list[str]) -> bool:
    """Whether the word for a coach is about the person after it, and not the one before."""
    fields = [field for field in fields if field != _MARK]
    two_names = len(fields) > 1 and all(_is_name(each) and each.istitle() for each in fields[:2])
    return two_names or _begins_a_name(fields) or any(map(_is_call, fields[:1]))


def _begins_a_name(fields: list[str]) -> bool:
    """A town or a club after the details has two words too, but no patronymic, initials or date of birth."""
    if len(fields) < 2 or not all(map(_is_name, fields[:2])):
        return False
    return any(names.is_patronymic(each) or names.is_initials(each) for each in fields[1:3]) or any(
        map(people.parse_birth, fields[2:])
    )


def _read(fields: list[str]) -> Iterator[tuple[Person, bool]]:
    is_coach, fields = _MARK in fields, [field for field in fields if field != _MARK]
    while fields and not fields[-1]:
        fields.pop()
    if len(fields) > _ERMAK_FIELDS and not _is_name(fields[-2]) and _is_the_word_for_coach_garbled(fields[-1]):
        fields, is_coach = fields[:-1], True
    if all(map(_is_call, filter(None, fields))):
        yield from ((Person(call=callsigns.latin(field)), is_coach) for field in fields if field)
    elif (person := _ermak(_name_first(fields))) != Person():
        yield person, is_coach


def _is_the_word_for_coach_garbled(word: str) -> bool:
    """Mistyped, lost in a wrong code page, or typed in another layout, which keeps the pattern of its letters."""
    lower = word.lower()
    if len(word) < 4 or re.search("[0-9@]", word):
        return False
    return (
        3 * len(_NO_PLAIN_LETTER.findall(word)) >= len(word)
        or [lower.index(letter) for letter in lower] == [0, 1, 2, 3, 2, 1]
        or any(Levenshtein.distance(lower, each) <= 2 for each in ("тренер", "trener"))
    )


def _name_first(fields: list[str]) -> list[str]:
    start = next((at for at in range(len(fields)) if _is_name(fields[at])), 0)
    before = [field for field in fields[:start] if field.strip("?")]
    if not before:
        return (
            fields[start:]
            if start and len(fields) > start + 2 and all(map(_is_name, fields[start : start + 3]))
            else fields
        )
    end = next((at for at in range(start, len(fields)) if not _is_name(fields[at])), len(fields))
    details = [field for field in before if not _is_call(field) and not re.fullmatch("[0-9][.)]", field)]
    return [*fields[start:end], *details, *fields[end:], *filter(_is_call, before)]


def _ermak(fields: list[str]) -> Person:
    """Surname, name, patronymic, birth, rank, call, licence. Any may be empty, `?`, or left out."""
    count = next(
        (at for at, field in enumerate(fields) if re.search("[0-9]", field) or people.parse_rank(field)), len(fields)
    )
    count = min(count, 3)
    given = [field for field in fields[:count] if field.strip("?-")]
    person = names.in_any_order(given) if given == fields[: len(given)] else names.named(fields[:count])
    rank_is_past = False
    for position, field in enumerate(fields[count:], count):
        word, rank = callsigns.latin(field), people.parse_rank(field)
        if birth := people.parse_birth(field):
            person.birth_year, person.birth_date = birth
        elif rank and not person.rank and ((not rank_is_past and position < 6) or not re.fullmatch("[0-9I]+", word)):
            person.rank, rank_is_past = rank, True
        elif callsigns.can_name_entry(word) and re.search("[0-9]", word):
            person.call, rank_is_past = person.call or word, rank_is_past or person.year is not None
        elif word in ("1", "2", "3", "4"):
            person.licence = int(word)
    return person

"""Which word of a name is the surname, the given name and the patronymic."""

import re
from functools import lru_cache

from qsojudge_domain.entries import Person

_NAME = re.compile(r"[^\W\d_]+(?:[-'’. ]+[^\W\d_]+)*\.?")
_PATRONYMIC = re.compile(r"(?:[вь]ич|[кмт]ич|вна|чна|оглы|кызы|vit?ch|l['’yi]?ich|vna|chna)$", re.IGNORECASE)
_INITIALS = re.compile(r"(?:[^\W\d_]\.){1,2}")
_TURKIC = re.compile(r"\s+(?=(?:оглы|кызы)\b)", re.IGNORECASE)
_SURNAME = re.compile(
    r"..(?:[оеё]ва?|[иы]на?|[сц]к(?:ий|ая)|ко|[ую]к|[иы]х|[oe]va?|off|[iy]na?|sk(?:[iy][iyj]?|aya|a)|ko|uk|[iy]kh)$",
    re.IGNORECASE,
)
_GIVEN_NAME_LIKE_A_SURNAME = re.compile(
    "(?:константи|валенти|вениами|[иа]ри|[мкд]ари|[гм]?али|поли|екатери|кристи|ангели|антони|реги|эвели|альби)на?|яков|"
    "(?:[kc]onstanti|valenti|veniami|[ia]ri|[mkd]ari|[gm]?ali|poli|y?ekateri|kristi|angeli|antoni|regi|marti|kevi)na?|"
    "[yj]akov|m[ai]rko",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def is_patronymic(word: str) -> bool:
    return _PATRONYMIC.search(word) is not None


def is_initials(word: str) -> bool:
    return _INITIALS.fullmatch(word) is not None


@lru_cache(maxsize=4096)
def _looks_like_a_surname(word: str) -> bool:
    return _SURNAME.search(word) is not None and not _GIVEN_NAME_LIKE_A_SURNAME.fullmatch(word)


def named(words: list[str]) -> Person:
    """Surname, name and patronymic. A patronymic's ending gives it away when it comes before the name."""
    surname, given, patronymic = [*map(as_name, words[:3]), None, None, None][:3]
    if given and patronymic and is_patronymic(given) and not is_patronymic(patronymic):
        given, patronymic = patronymic, given
    return Person(surname=surname, given_name=given, patronymic=patronymic)


def in_any_order(words: list[str]) -> Person:
    """The surname comes first, unless the endings say that it comes last."""
    if len(words) in (2, 3):
        first, second, last = words[0], words[1], words[-1]
        by_patronymic = len(words) == 3 and is_patronymic(second) and not is_patronymic(last)
        if by_patronymic or is_initials(first) or (_looks_like_a_surname(last) and not _looks_like_a_surname(first)):
            words = [last, *words[:-1]]
    return named(words)


def from_full_name(text: str) -> Person:
    """`Образцов Пётр Петрович`, `Пётр Петрович Образцов` or `Petr Obraztsov`."""
    return in_any_order(words_of(text[:200].replace(",", " ")))


def from_western_name(text: str) -> Person:
    """Cabrillo's NAME line: a name in Latin letters that is not a Russian one has the surname last."""
    words = words_of(text[:200].replace(",", " "))
    if (
        len(words) < 2
        or re.search("[а-яё]", text, re.IGNORECASE)
        or (len(words) == 3 and any(map(is_patronymic, words[1:])))
    ):
        return in_any_order(words)
    if len(words) == 2 and _looks_like_a_surname(words[0]) and not _looks_like_a_surname(words[1]):
        return named(words)
    return named([words[-1], " ".join(words[:-1])])


def words_of(text: str) -> list[str]:
    if " " not in text:
        return text.split()
    return [word.replace("\0", " ") for word in _TURKIC.sub("\0", text).split()]


@lru_cache(maxsize=4096)
def as_name(word: str) -> str | None:
    word = word.strip()
    if len(word) > 100 or not _NAME.fullmatch(word):
        return None
    return word.title() if word.islower() or word.isupper() else word

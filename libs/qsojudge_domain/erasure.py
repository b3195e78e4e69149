"""An erasure as the services pass it on, and how it is taken out of anything stored."""

import re
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from typing import Any

from pydantic import ValidationError
from pydantic_core import from_json, to_json

from qsojudge_domain.entries import Person
from qsojudge_domain.model import Model

GAP = "[…]"
PROSE_KEYS = frozenset({"reason", "decision", "note", "text"})
"""Where people write freely. Nothing else is searched for a name, which might be a word like `Line` too."""

_ENDING = "(?:а|я|у|ю|е|и|ы|о|ь|й|ой|ей|ою|ом|ем|ым|им|ая|ую|ий|ый|ого|ому|a|'s)?"
_OWN_ENDING = re.compile("(?:ий|ый|ой|ая|[аяоьйa])$", re.IGNORECASE)


class Erasure(Model):
    contest: str
    revision: int
    """Nothing that was read before this revision may be stored any more."""
    made_at: datetime
    whole: bool = False
    """The contest itself is deleted."""
    people: list[Person] = []
    emails: list[str] = []
    calls: list[str] = []
    """The entries that named them."""
    everybody: bool = False
    """Everybody in those entries, whatever their name."""
    operated: list[str] = []
    """The entries in which they were operators, and so whose recordings hold their voices."""

    def covers(self, person: Person, call: str | None) -> bool:
        return call in self.calls and (self.everybody or any(is_same_person(person, each) for each in self.people))

    @cached_property
    def _mentions(self) -> re.Pattern[str]:
        """A surname in any case; other names only with a capital, as `Вера` is a word too."""
        words = [f"(?i:{re.escape(email)})" for email in self.emails]
        for person in self.people:
            words += [f"(?i:{inflected(person.surname)})"] if person.surname else []
            others = (part for name in (person.given_name, person.patronymic) for part in (name or "").split())
            words += [f"(?=[^\\Wa-zа-яё])(?i:{inflected(name)})" for name in others if len(name.strip(".")) > 1]
            born = person.birth_date
            words += [re.escape(each) for each in (f"{born:%d.%m.%Y}", born.isoformat())] if born else []
        return re.compile(rf"(?<!\w)(?:{'|'.join(words) or '(?!)'})(?!\w)")

    def scrubbed(self, value: Any) -> Any:
        """A row, or any JSON, without these people. Text that stands directly in a row may itself be JSON."""
        if isinstance(value, dict):
            row = self._scrubbed(value, None, prose=False)
            return {
                key: each if key in PROSE_KEYS else self._scrubbed_json(each, row.get("call"))
                for key, each in row.items()
            }
        return self._scrubbed_json(value, None) if isinstance(value, str) else self._scrubbed(value, None, prose=False)

    def _scrubbed(self, value: Any, call: str | None, prose: bool) -> Any:
        """`call` is the entry that the value belongs to."""
        if isinstance(value, list):
            return [self._scrubbed(each, call, prose) for each in value]
        if isinstance(value, dict):
            if value and value.keys() <= Person.model_fields.keys() and value.keys() != {"call"}:
                with suppress(ValidationError):
                    return {} if self.covers(Person.model_validate(value), call) else value
            call, free = value.get("call", call), PROSE_KEYS | ({"name"} if value.get("role") == "entrant" else set())
            return {key: self._scrubbed(each, call, prose or key in free) for key, each in value.items()}
        return self._mentions.sub(GAP, value) if isinstance(value, str) and prose else value

    def _scrubbed_json(self, text: Any, call: str | None) -> Any:
        """A user's text may look like JSON too, so nothing in it may raise."""
        if not (isinstance(text, str) and text.startswith(("{", "["))):
            return text
        try:
            before = from_json(text)
        except ValueError:
            return text
        after = self._scrubbed(before, call, prose=False)
        return text if after == before else to_json(after).decode()


def inflected(name: str) -> str:
    """A pattern for a name in any Russian case, with е for ё."""
    stem = _OWN_ENDING.sub("", name) if len(name) > 3 else name
    return re.sub("[её]", "[её]", re.escape(stem), flags=re.IGNORECASE) + _ENDING


def is_same_person(one: Person, other: Person) -> bool:
    """Loggers put the names in any order. A patronymic that only one of the two states tells nothing."""

    def names(person: Person) -> set[str]:
        return set(person.name.casefold().replace("ё", "е").split())

    fewer, more = sorted((names(one), names(other)), key=len)
    return len(fewer) > 1 and fewer <= more

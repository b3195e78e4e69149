"""Everything an entrant or a judge reads exists in English and in Russian."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

Language = Literal["en", "ru"]
LANGUAGES: tuple[Language, ...] = get_args(Language)


@dataclass(frozen=True)
class Text:
    en: str
    ru: str

    def __call__(self, language: Language, /, **values: object) -> str:
        """The text in one language, with its `{placeholders}` filled if values are given."""
        text = self.ru if language == "ru" else self.en
        return text.format(**_in_language(values, language)) if values else text

    def fill(self, **values: object) -> "Text":
        return Text(self("en", **values), self("ru", **values))


def _in_language(values: dict[str, object], language: Language) -> dict[str, object]:
    return {name: value(language) if isinstance(value, Text) else value for name, value in values.items()}


def joined(separator: str, texts: list[Text]) -> Text:
    return Text(separator.join(text.en for text in texts), separator.join(text.ru for text in texts))


def listed(values: list[object] | list[str] | list[int], most: int = 10) -> str:
    """The first few values, with an ellipsis if there are more."""
    return ", ".join(map(str, values[:most])) + (", …" if len(values) > most else "")


def cited(clause: str | None, language: Language) -> str:
    return Text(" (clause {clause})", " (п. {clause})")(language, clause=clause) if clause else ""


def clock(seconds: float) -> str:
    return f"{int(seconds // 3600)}:{int(seconds // 60 % 60):02}:{int(seconds % 60):02}"


def commas(items: Iterable[Text | str], separator: str = ", ") -> Text:
    return joined(separator, [each if isinstance(each, Text) else Text(each, each) for each in items])


def aside(items: Iterable[Text | str]) -> Text:
    """In brackets, after a space; or nothing."""
    found = commas(items)
    return Text(f" ({found.en})", f" ({found.ru})") if found.en else found

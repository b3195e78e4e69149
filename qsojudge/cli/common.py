"""Options and helpers that several commands share."""

import sys
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Literal, NoReturn

import typer

from qsojudge_chassis.platforms import user_locale
from qsojudge_domain.text import Language, Text

if TYPE_CHECKING:
    from qsojudge_domain.rules import Rules

ERROR = Text("Error", "Ошибка")

ContestArgument = Annotated[str, typer.Argument(metavar="CONTEST", help="A bundled contest's id, or a rules file.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
LanguageOption = Annotated[
    Literal["en", "ru"] | None,
    typer.Option("--lang", help="The language. By default Russian in a Russian locale, else English."),
]


def chosen(language: Language | None) -> Language:
    return language or ("ru" if user_locale().startswith("ru") else "en")


def fail(message: object, status: int = 2, language: Language = "en") -> NoReturn:
    print(f"{ERROR(language)}: {message}", file=sys.stderr)
    raise typer.Exit(status)


def moment(written: str | None, option: str) -> datetime | None:
    """A date and time, in UTC unless it says otherwise."""
    if written is None:
        return None
    try:
        found = datetime.fromisoformat(written) if len(written) > len("2027-04-24") else None
    except ValueError:
        found = None
    if found is None:
        fail(f"{option}: {written!r} is not a date and time like 2027-04-24T16:00")
    return found.replace(tzinfo=found.tzinfo or UTC)


def load_rules(contest: str, lang: Language | None = None) -> "Rules":
    from qsojudge_domain.rules import RulesError, parse_rules, rules_source

    try:
        return parse_rules(rules_source(contest), contest)
    except RulesError as error:
        fail(error.text(chosen(lang)), language=chosen(lang))


def print_bytes(chunks: Iterable[bytes]) -> None:
    """JSON is UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.writelines(chunks)
    sys.stdout.buffer.flush()

"""A station whose file could not be read is told from one that sent none."""

from collections.abc import Iterator, Mapping

from qsojudge_domain.entries import Entry, Notice
from qsojudge_domain.text import Text

_TEXT = Text(
    "A log of this station came, and could not be read. {cause}", "Отчёт этой станции получен, но не прочитан. {cause}"
)


def refusal_notices(causes: Mapping[str, Text], entries: list[Entry]) -> Iterator[Notice]:
    """`causes` are by call. A station that has an entry after all needs no notice."""
    entered = {call for entry in entries for call in (entry.call, entry.alias)}
    for call in sorted(causes.keys() - entered):
        yield Notice(call=call, kind="log_refused", clause=None, text=_TEXT.fill(cause=causes[call]))

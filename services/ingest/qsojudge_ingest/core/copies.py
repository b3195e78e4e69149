"""A log that was sent again under the right call leaves its first version behind, under a call that nobody logged."""

import polars as pl

from qsojudge_domain.entries import Entry, Notice
from qsojudge_domain.lines import is_listening, readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Text

_LEAST_QSOS = 2
_SAME_SHARE = 0.75
_LOGGED_TIMES_MORE = 4

_TEXT = Text(
    "This log holds the same QSOs as that of {other}, which is the call that partners logged. It is set aside; "
    "to judge it after all, reinstate it.",
    "В этом отчёте те же связи, что и в отчёте {other}, а корреспонденты записали именно этот позывной. Отчёт не проверяется; "
    "чтобы он проверялся, верните его в зачёт.",
)


def copies(lines: pl.DataFrame, entries: list[Entry], rules: Rules) -> list[Notice]:
    """A notice for each entry that is such a first version."""
    serial = rules.field_of_type("serial")
    same = ["call", *([serial.sent, serial.received] if serial else ["minute", "band"])]
    lines = lines.select("entry", *same).filter(lines.select(readable & ~is_listening(entries)).to_series())
    answers_to = {each.call: each.alias for each in entries}
    logged, size = (dict(lines.group_by(column).len().iter_rows()) for column in ("call", "entry"))
    times = {
        call: logged.get(call, 0) + (alias not in size and logged.get(alias, 0)) for call, alias in answers_to.items()
    }
    unheard = [call for call, count in size.items() if times[call] * _LOGGED_TIMES_MORE < count]
    if not unheard:
        return []
    is_unheard = pl.col("entry").is_in(unheard)
    shared = (
        lines.filter(is_unheard)
        .unique()
        .join(lines.filter(~is_unheard), same)
        .unique()
        .group_by("entry", "entry_right")
        .len()
    )
    twins = {
        call: other
        for call, other, count in shared.filter(pl.col("len") >= _LEAST_QSOS).sort("len", "entry_right").iter_rows()
        if count >= _SAME_SHARE * max(size[call], size[other]) and times[call] * _LOGGED_TIMES_MORE < times[other]
    }
    return [
        Notice(call=call, kind="same_qsos", clause=None, text=_TEXT.fill(other=twins[call])) for call in sorted(twins)
    ]

"""Finds what each ruling is about in the logs as they are now, and tells the judges where it cannot."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Literal

import polars as pl

from qsojudge_domain import places
from qsojudge_domain.entries import Notice
from qsojudge_domain.judging.miscopies import similar
from qsojudge_domain.judging.qso_keys import keys_of
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import Correction, QsoContext, QsoKey, Ruling
from qsojudge_domain.text import Text
from qsojudge_ingest.formats.categories import find_label

_NEAR_MINUTES = 10
_MOST_NEIGHBOURS = 200

Fate = Literal["stands", "edited", "doubled", "qso_gone", "entry_gone", "name_gone"]

_NOTICES: dict[Fate, Text] = {
    "edited": Text(
        "The QSO of ruling no. {id} has been edited. The ruling follows it, to line {line}.",
        "Запись о связи, по которой принято решение № {id}, изменилась. Решение относится к ней же, в строке {line}.",
    ),
    "doubled": Text(
        "Ruling no. {id} is on line {line}, but a line much like it has been added. See whether that needs a ruling too.",
        "Решение № {id} относится к строке {line}, но в отчёте появилась очень похожая. Проверьте, не нужно ли решение и по ней.",
    ),
    "qso_gone": Text(
        "Ruling no. {id} has no effect: its QSO cannot be found in the log as it is now. Rule again, or withdraw it.",
        "Решение № {id} не действует: в нынешнем отчёте этой связи не найти. Примите решение заново или отмените его.",
    ),
    "entry_gone": Text(
        "Ruling no. {id} has no effect: there is no such entry now. Rule again, or withdraw it.",
        "Решение № {id} не действует: такого участника больше нет. Примите решение заново или отмените его.",
    ),
    "name_gone": Text(
        "Ruling no. {id} names a category or a subject that the rules no longer have. Rule again, or withdraw it.",
        "В решении № {id} указана группа или субъект, которых больше нет в правилах. Примите решение заново или отмените его.",
    ),
}


@dataclass(frozen=True)
class Followed:
    ruling: Ruling
    """With the key that its QSO has now, so that later stages and archives need only an exact match."""
    fate: Fate
    line: int | None = None

    @property
    def notice(self) -> Notice | None:
        if self.fate == "stands":
            return None
        return Notice(
            call=self.ruling.call,
            kind="ruling_followed" if self.fate == "edited" else "ruling_lapsed",
            clause=None,
            text=_NOTICES[self.fate].fill(id=self.ruling.id, line=self.line),
            lines=[self.line] if self.line else [],
            blocks=[] if self.fate == "edited" else ["final"],
        )


@dataclass(frozen=True)
class _Qso:
    key: QsoKey
    exchange: str | None
    line: int = 0

    @property
    def signature(self) -> str:
        return f"{self.key.minute} {self.key.band} {self.key.mode} {self.key.call} {self.exchange}"


class EntryQsos:
    """One entry's lines."""

    def __init__(self, lines: pl.DataFrame, rules: Rules) -> None:
        columns = [column for field in rules.compared for column in (field.sent, field.received)]
        exchanges = lines.select(pl.concat_str(columns, separator=" ", ignore_nulls=True)).to_series()
        self._qsos = list(map(_Qso, keys_of(lines), exchanges, lines["line"]))
        self._by_call: dict[str | None, list[_Qso]] = defaultdict(list)
        for qso in self._qsos:
            self._by_call[qso.key.call].append(qso)

    def pinned(self, ruling: Ruling, at: int) -> Ruling:
        """The ruling, tied to the QSO at this place among the lines."""
        qso = self._qsos[at]
        neighbours = [each.signature for each in self._like(qso) if each is not qso]
        context = QsoContext(exchange=qso.exchange or "", neighbours=neighbours)
        return ruling.model_copy(
            update={"qso": qso.key, "context": context if len(neighbours) <= _MOST_NEIGHBOURS else None}
        )

    def place_of(self, key: QsoKey) -> int | None:
        return next((at for at, qso in enumerate(self._qsos) if qso.key == key), None)

    def follow(self, ruling: Ruling, key: QsoKey) -> Followed:
        was = _Qso(key, ruling.context.exchange if ruling.context else None)
        exact = next((each for each in self._by_call[key.call] if each.key == key), None)
        if exact and not ruling.context:
            return Followed(ruling, "stands", exact.line)
        known, candidates = Counter(ruling.context.neighbours if ruling.context else ()), []
        for each in sorted(self._like(was), key=lambda each: each is exact):
            known[each.signature] -= 1
            candidates += [each] if known[each.signature] < 0 else []
        unchanged = next((each for each in reversed(candidates) if each.signature == was.signature), None)
        found = candidates[0] if len(candidates) == 1 else unchanged or exact
        if found is None:
            return Followed(ruling, "qso_gone")
        fate: Fate = "doubled" if len(candidates) > 1 else "stands" if unchanged or key.text else "edited"
        return Followed(ruling.model_copy(update={"qso": found.key}), fate, found.line)

    def _like(self, qso: _Qso) -> list[_Qso]:
        calls = [call for call in self._by_call if call and qso.key.call and similar(call, qso.key.call)]
        return [each for call in calls for each in self._by_call[call] if _is_small_edit(qso, each)]


def _is_small_edit(was: _Qso, now: _Qso) -> bool:
    """One of time, band, mode and call may differ; two, if the time is near and the exchange is the same."""
    differences = sum(getattr(was.key, name) != getattr(now.key, name) for name in ("minute", "band", "mode", "call"))
    near = abs((was.key.minute or 0) - (now.key.minute or 0)) <= _NEAR_MINUTES
    signs = near + (was.exchange == now.exchange)
    return signs > 0 and differences <= signs


def unknown_names(correction: Correction, rules: Rules) -> list[Literal["category", "subject"]]:
    unknown: list[Literal["category", "subject"]] = []
    if correction.category and not find_label([correction.category], rules):
        unknown.append("category")
    if correction.subject and not places.subjects(rules.places.subjects).at_location(correction.subject):
        unknown.append("subject")
    return unknown


def follow(rulings: list[Ruling], calls: set[str], lines: pl.DataFrame, rules: Rules) -> list[Followed]:
    """`calls` are the entries, and `lines` their table."""
    ruled = [ruling.call for ruling in rulings if ruling.qso]
    logs = lines.filter(pl.col("entry").is_in(ruled)).partition_by("entry", as_dict=True) if ruled else {}
    qsos_of = cache(lambda call: EntryQsos(logs[(call,)], rules))

    def followed(ruling: Ruling) -> Followed:
        if ruling.call not in calls:
            return Followed(ruling, "entry_gone")
        if ruling.qso:
            return qsos_of(ruling.call).follow(ruling, ruling.qso)
        return Followed(
            ruling, "name_gone" if ruling.correction and unknown_names(ruling.correction, rules) else "stands"
        )

    return list(map(followed, rulings))

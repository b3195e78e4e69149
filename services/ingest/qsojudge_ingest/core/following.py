"""Finds what each ruling is about in the logs as they are now, and tells the judges where it cannot."""

import hashlib
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, get_args

import polars as pl

from qsojudge_domain import places
from qsojudge_domain.changes import change_in
from qsojudge_domain.entries import Notice
from qsojudge_domain.judging.mends import named_by
from qsojudge_domain.judging.miscopies import similar
from qsojudge_domain.judging.qso_keys import keys_of
from qsojudge_domain.lines import readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import Correction, QsoContext, QsoKey, Ruling
from qsojudge_domain.text import Text
from qsojudge_ingest.formats.categories import find_label

_NEAR_MINUTES = 10
_MOST_NEIGHBOURS = 200

Fate = Literal[
    "stands", "edited", "doubled", "qso_gone", "some_gone", "entry_gone", "name_gone", "log_changed", "call_unfit"
]
_NO_EFFECT = ("qso_gone", "entry_gone", "log_changed", "call_unfit")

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
    "some_gone": Text(
        "Some QSOs of ruling no. {id} cannot be found in the log as it is now. It holds for the others.",
        "Части связей из решения № {id} в нынешнем отчёте не найти. Для остальных оно действует.",
    ),
    "log_changed": Text(
        "Ruling no. {id} has no effect: the lines that it mended have changed. Withdraw it, and mend again if need be.",
        "Решение № {id} не действует: исправленные им строки изменились. Отмените его и, если нужно, примите заново.",
    ),
    "call_unfit": Text(
        "Ruling no. {id} has no effect: the new call has a log of its own now, or the entry to merge with is gone. "
        "Rule again, or withdraw it.",
        "Решение № {id} не действует: под новым позывным пришёл другой отчёт или больше нет участника, с которым "
        "объединялись файлы. Примите решение заново или отмените его.",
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
        self._similar = cache(lambda call: [each for each in self._by_call if each and call and similar(each, call)])
        for qso in self._qsos:
            self._by_call[qso.key.call].append(qso)

    def pin(self, at: int) -> tuple[QsoKey, QsoContext | None]:
        """What ties a ruling to the QSO at this place among the lines."""
        qso = self._qsos[at]
        neighbours = [each.signature for each in self._like(qso) if each is not qso]
        context = QsoContext(exchange=qso.exchange or "", neighbours=neighbours)
        return qso.key, context if len(neighbours) <= _MOST_NEIGHBOURS else None

    def pinned(self, ruling: Ruling, at: int) -> Ruling:
        return ruling.model_copy(update=dict(zip(("qso", "context"), self.pin(at), strict=True)))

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

    def follow_all(self, ruling: Ruling) -> Followed:
        found = [
            self.follow(ruling.model_copy(update={"context": context}), key)
            for key, context in zip(ruling.qsos, ruling.contexts, strict=True)
        ]
        keys = [each.ruling.qso or key for each, key in zip(found, ruling.qsos, strict=True) if each.line]
        worst = max(found, key=lambda each: get_args(Fate).index(each.fate))
        fate: Fate = "some_gone" if keys and worst.fate == "qso_gone" else worst.fate
        return Followed(ruling.model_copy(update={"qsos": keys, "contexts": []}), fate, worst.line)

    def _like(self, qso: _Qso) -> list[_Qso]:
        return [
            each for call in self._similar(qso.key.call) for each in self._by_call[call] if _is_small_edit(qso, each)
        ]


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


def digest_of(ruling: Ruling, log: pl.DataFrame, rules: Rules) -> str:
    """Of the lines that it mends. A log that was sent again, set right by its sender, must not be mended a second time."""
    change = ruling.mend and change_in(ruling.mend, rules)
    columns = ["minute", "band", "mode", "call", *([change.column] if change and change.field else [])]
    return hashlib.sha256(log.filter(named_by(ruling), readable).select(columns).write_csv().encode()).hexdigest()[:16]


def follow(rulings: list[Ruling], calls: set[str], lines: pl.DataFrame, rules: Rules) -> list[Followed]:
    """`calls` are the entries, and `lines` their table."""
    ruled = [ruling.call for ruling in rulings if ruling.qso or ruling.qsos or ruling.digest]
    logs = lines.filter(pl.col("entry").is_in(ruled)).partition_by("entry", as_dict=True) if ruled else {}
    qsos_of = cache(lambda call: EntryQsos(logs[(call,)], rules))

    def followed(ruling: Ruling) -> Followed:
        if ruling.was or ruling.call not in calls:
            return Followed(ruling, "stands" if ruling.was else "entry_gone")
        if ruling.qso or ruling.qsos:
            qsos = qsos_of(ruling.call)
            return qsos.follow(ruling, ruling.qso) if ruling.qso else qsos.follow_all(ruling)
        fates: dict[Fate, object] = {
            "call_unfit": ruling.new_call,
            "log_changed": ruling.digest and ruling.digest != digest_of(ruling, logs[(ruling.call,)], rules),
            "name_gone": ruling.correction and unknown_names(ruling.correction, rules),
        }
        return Followed(ruling, next((fate for fate, holds in fates.items() if holds), "stands"))

    return [
        replace(each, ruling=each.ruling.model_copy(update={"lapsed": each.fate in _NO_EFFECT}))
        for each in map(followed, rulings)
    ]

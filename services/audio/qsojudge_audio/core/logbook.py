"""The log that a recording is checked against."""

import re
from collections import defaultdict
from typing import Self

import polars as pl
from pydantic import BaseModel

from qsojudge_domain.judging.qso_keys import keys_of
from qsojudge_domain.lines import Contest, claimed, readable
from qsojudge_domain.rulings import QsoKey

_SPOKEN_MODES = ("PH", "FM")


class LoggedQso(BaseModel):
    line: int
    part: str | None
    key: QsoKey
    minute: int
    call: str
    khz: float | None
    sent: str
    received: str
    text: str
    on_search: bool = False
    apart: dict[str, list[str]] = {}
    """The fields of `sent` and `received`. A logbook that release 0.1 stored has none."""

    def fields(self, side: str) -> list[str]:
        return self.apart.get(side) or re.findall("[0-9]+|[^0-9].*", getattr(self, side))

    @property
    def keyed(self) -> bool:
        return self.key.mode == "CW"

    @property
    def spoken(self) -> bool:
        return self.key.mode in _SPOKEN_MODES


class Logbook(BaseModel):
    call: str
    claimed_qsos: int
    qsos: list[LoggedQso]
    """The readable claimed ones, in order of time."""
    minutes: tuple[int, int] = (0, 0)
    """Of the first and the last QSO within the contest's time. A mistyped date must not stretch it."""

    @classmethod
    def of(cls, contest: Contest, call: str) -> Self:
        lines = contest.lines.filter(pl.col("entry") == call)
        keys, fields = keys_of(lines), contest.rules.compared

        def apart(line: dict[str, str], side: str) -> list[str]:
            return [line[getattr(each, side)] or "" for each in fields]

        qsos = [
            LoggedQso(
                **{name: line[name] for name in ("line", "minute", "call", "khz", "text")},
                part=line["part"] or None,
                key=keys[line["at"]],
                sent="".join(apart(line, "sent")),
                received="".join(apart(line, "received")),
                apart={side: apart(line, side) for side in ("sent", "received")},
            )
            for line in lines.with_row_index("at").filter(claimed, readable).sort("minute", "at").iter_rows(named=True)
        ]
        _mark_search_qsos(qsos)
        periods = contest.rules.periods
        within = [qso.minute for qso in qsos if periods[0].first <= qso.minute <= periods[-1].last] or [
            periods[0].first
        ]
        return cls(call=call, claimed_qsos=lines.filter(claimed).height, qsos=qsos, minutes=(within[0], within[-1]))

    @property
    def keyed(self) -> bool:
        return any(qso.keyed for qso in self.qsos)

    @property
    def two_radios(self) -> bool:
        """One radio hardly goes to another band and back within a minute, time after time."""
        trips = zip(self.qsos, self.qsos[1:], self.qsos[2:], strict=False)
        return sum(a.key.band == c.key.band != b.key.band and c.minute - a.minute <= 1 for a, b, c in trips) >= 3


def _mark_search_qsos(qsos: list[LoggedQso]) -> None:
    """A station that calls CQ stays on its frequency; one that searches has a new one for each QSO."""
    by_band = defaultdict(list)
    for qso in qsos:
        by_band[qso.key.band].append(qso)
    for on_band in by_band.values():
        for at, qso in enumerate(on_band):
            neighbours = [each.khz or 0 for each in on_band[max(0, at - 1) : at + 2] if each is not qso]
            qso.on_search = qso.khz is not None and all(abs(qso.khz - khz) >= 1 for khz in neighbours)

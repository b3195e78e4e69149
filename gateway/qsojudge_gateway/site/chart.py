"""QSOs over time by band, laid out for an SVG: a row for each band, on one scale."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from qsojudge_domain.rules import Rules

_STEPS = (5, 10, 15, 30, 60, 120, 360, 1440)
_MOST_BARS = 48


@dataclass(frozen=True)
class Bar:
    at: datetime
    credited: int
    lost: int


@dataclass(frozen=True)
class Chart:
    minutes: int
    """In a bar."""
    highest: int
    rows: dict[str, list[Bar]]

    @property
    def quarters(self) -> list[datetime]:
        bars = next(iter(self.rows.values()))
        return [bars[0].at + timedelta(minutes=self.minutes * len(bars) * each / 4) for each in range(4)]


def chart_of(qsos: list[dict[str, Any]], rules: Rules) -> Chart | None:
    length = (rules.end - rules.start) // timedelta(minutes=1) + 1
    minutes = next((each for each in _STEPS if length <= each * _MOST_BARS), length // _MOST_BARS + 1)
    step = timedelta(minutes=minutes)
    counts = Counter(
        (qso["band"], (datetime.fromisoformat(qso["time"]) - rules.start) // step, qso["verdict"] == "ok")
        for qso in qsos
        if qso["tour"] and qso["verdict"] != "excluded"
    )
    rows: dict[str, list[Bar]] = {
        band: [
            Bar(rules.start + at * step, counts[band, at, True], counts[band, at, False])
            for at in range(-(-length // minutes))
        ]
        for band in rules.bands
        if any(key[0] == band for key in counts)
    }
    return (
        Chart(minutes, max(bar.credited + bar.lost for bars in rows.values() for bar in bars), rows) if rows else None
    )

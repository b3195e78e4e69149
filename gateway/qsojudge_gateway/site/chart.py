"""An entry's QSOs laid out for SVG: over time, a row for each band on one scale; and by bearing and distance."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from qsojudge_domain.rules import Rules

_STEPS = (5, 10, 15, 30, 60, 120, 360, 1440)
_MOST_BARS, _MOST_RINGS = 48, 5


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


@dataclass(frozen=True)
class Rose:
    """Its radius is 100."""

    rings: list[tuple[float, int]]
    """Each one's radius, and its kilometres."""
    dots: list[tuple[float, float, dict[str, Any]]]


def rose_of(worked: list[dict[str, Any]]) -> Rose | None:
    if not worked:
        return None
    farthest = max(1, *(each["km"] for each in worked))
    step = next(
        step for power in range(5) for digit in (1, 2, 5) if (step := digit * 10**power) * _MOST_RINGS >= farthest
    )
    outermost = math.ceil(farthest / step) * step

    def dot(each: dict[str, Any]) -> tuple[float, float, dict[str, Any]]:
        radius, angle = 100 * each["km"] / outermost, math.radians(each["bearing"])
        return round(radius * math.sin(angle), 1), round(-radius * math.cos(angle), 1), each

    rings = [(round(100 * km / outermost, 1), km) for km in range(step, outermost + 1, step)]
    return Rose(rings, list(map(dot, sorted(worked, key=lambda each: not each["credited"]))))

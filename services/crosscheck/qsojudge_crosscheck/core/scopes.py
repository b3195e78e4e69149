"""On which of a log's lines a change should be made, if on any."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from qsojudge_domain.changes import BAND, CLOCK, MODE, Change
from qsojudge_domain.rulings import MOST_LINES

LEAST_PARTNERS = 3
_LEAST_FOR_A_COPIED_VALUE = 5
"""In a stretch. A few stations running may all take a call from one wrong spot, or miscopy a weak signal alike."""
_FOR_EACH_AGAINST = 3
_SCATTERED_SHARE = 4

Stance = Literal["for", "against", "failed", "untouched"]


@dataclass(frozen=True, slots=True)
class Line:
    row: int
    line: int
    part: str
    band: str | None
    mode: str
    call: str
    stance: Stance
    """With the change, it would agree and does not now; it agrees and would not; it fails either way; or none of these."""


@dataclass(frozen=True)
class Scope:
    lines: Sequence[Line]
    named: dict[str, Any] = field(default_factory=dict)
    """As a decision names them. Nothing, for the whole log."""
    least_partners: int = LEAST_PARTNERS
    picked_from: Sequence[Line] = ()
    """Where the lines were picked for their votes: all that have the same value."""

    def with_stance(self, *stances: Stance) -> list[Line]:
        return [each for each in self.lines if each.stance in stances]

    def partners(self, *stances: Stance) -> int:
        return len({each.call for each in self.with_stance(*stances)})

    @property
    def partners_asked(self) -> int:
        return len({each.call for each in self.picked_from or self.with_stance("for", "against", "failed")})

    @property
    def gain(self) -> int:
        return len(self.with_stance("for")) - len(self.with_stance("against"))

    @property
    def convinces(self) -> bool:
        supporting, against, failed = (len(self.with_stance(each)) for each in ("for", "against", "failed"))
        return (
            self.partners("for") >= self.least_partners
            and supporting >= _FOR_EACH_AGAINST * against
            and supporting >= against + failed
            and len(self.named.get("lines", ())) <= MOST_LINES
        )


def best_scope(log: list[Line], change: Change) -> Scope | None:
    """Of those that gain the most, the simplest."""
    return max((each for each in _scopes(log, change) if each.convinces), key=lambda each: each.gain, default=None)


def _scopes(log: list[Line], change: Change) -> Iterator[Scope]:
    yield Scope(log)
    files = _grouped(log, lambda each: each.part)
    for lines in files:
        part = {"part": lines[0].part} if len(files) > 1 else {}
        yield Scope(lines, part)
        yield _stretch(lines, part, LEAST_PARTNERS if change in (CLOCK, BAND, MODE) else _LEAST_FOR_A_COPIED_VALUE)
        for group in (*_grouped(lines, lambda each: each.mode), *_grouped(lines, lambda each: each.band)):
            yield Scope(group, part | {"lines": [each.line for each in group]})
        # A logger that does not follow the radio is right whenever the radio happens to be where it thinks.
        if change in (BAND, MODE):
            voted = [each for each in lines if each.stance == "for"]
            if len(voted) * _SCATTERED_SHARE >= len(like := _like(lines, voted, change)):
                yield Scope(voted, part | {"lines": [each.line for each in voted]}, picked_from=like)


def _like(lines: list[Line], supporting: list[Line], change: Change) -> list[Line]:
    written = {getattr(each, change.column) for each in supporting}
    return [each for each in lines if each.stance != "untouched" and getattr(each, change.column) in written]


def _grouped(lines: list[Line], key: Callable[[Line], object]) -> list[list[Line]]:
    groups = defaultdict(list)
    for each in lines:
        groups[key(each)].append(each)
    return list(groups.values())


def _stretch(lines: list[Line], part: dict[str, str], least_partners: int) -> Scope:
    """The run that gains the most (Kadane's algorithm). It goes on to an end of the log if nothing there is against it."""
    worth, best, total, start = {"for": 1, "against": -_FOR_EACH_AGAINST}, (0, 0, 0), 0, 0
    for at, each in enumerate(lines):
        if total <= 0:
            total, start = 0, at
        total += worth.get(each.stance, 0)
        best = (total, start, at + 1) if total > best[0] else best
    _, first, end = best
    first = first if any(each.stance == "against" for each in lines[:first]) else 0
    end = end if any(each.stance == "against" for each in lines[end:]) else len(lines)
    named = {"first_line": lines[first].line, "last_line": lines[end - 1].line}
    return Scope(lines[first:end], part | named, least_partners)

"""Plants a slip in a whole log, for each change that can mend one."""

from collections import Counter
from dataclasses import dataclass, replace
from random import Random

from qsojudge.simulator.stations import Line, Station, StationMaker
from qsojudge_crosscheck.core.votes import changes_that_count
from qsojudge_domain.bands import SPANS
from qsojudge_domain.changes import BAND, CLOCK, MODE, OWN_CALL, Change, Value
from qsojudge_domain.rules import Rules

LEAST_LINES = 15
_OFFSETS = (-1440, -180, -60, -17, 12, 60, 120, 180, 300, 420, 1440, 31 * 1440)


@dataclass(frozen=True)
class Slip:
    call: str
    """As the log has it."""
    kind: str
    suggests: dict[str, Value]


def slip_kinds(rules: Rules) -> list[str]:
    """Those that these rules would notice."""
    return list(dict.fromkeys(each.kind for each in _noticed(rules)))


def _noticed(rules: Rules) -> list[Change]:
    return changes_that_count(rules) if rules.checking.cross_check else []


def plant(kind: str, station: Station, maker: StationMaker, rules: Rules, random: Random) -> Slip:
    """Spoils the station's log. The slip names what would set it right."""
    change = random.choice([each for each in _noticed(rules) if each.kind == kind])
    right: Value
    if change == CLOCK:
        offset = random.choice([each for each in _OFFSETS if abs(each) > 2 * rules.checking.tolerance + 1] or [10**6])
        station.lines, right = [replace(each, minute=each.minute + offset) for each in station.lines], -offset
    elif change == OWN_CALL:
        right, wrong = station.call, maker.miscopy_of(station.call)
        station.header, station.call = [each.replace(station.call, wrong) for each in station.header], wrong
    else:
        # What the log has most often is written as something else throughout.
        right = Counter(_value(each, change, rules) for each in station.lines).most_common(1)[0][0]
        wrong = _other_than(right, change, rules, random)
        station.lines = [
            _with(each, change, wrong, rules) if _value(each, change, rules) == right else each
            for each in station.lines
        ]
        right = str(int(right)) if right.isdecimal() else right
    return Slip(station.call, kind, change.suggests(change.mend(right)))


def _value(line: Line, change: Change, rules: Rules) -> str:
    return line.sent[rules.exchange.index(change.field)] if change.field else str(getattr(line, change.column))


def _with(line: Line, change: Change, value: str, rules: Rules) -> Line:
    if change.field:
        return replace(
            line,
            sent=[
                value if each == change.field else sent for each, sent in zip(rules.exchange, line.sent, strict=True)
            ],
        )
    band = next((each for each in SPANS if each == value), line.band)
    return replace(line, **{change.column: value, "khz": line.khz if band == line.band else SPANS[band].low + 20})  # type: ignore[arg-type]


def _other_than(value: str, change: Change, rules: Rules, random: Random) -> str:
    if change in (BAND, MODE):
        allowed, spare = (rules.bands, ("20m", "2m")) if change == BAND else (rules.modes, ("CW", "RY"))
        return random.choice([each for each in allowed if each != value] or [each for each in spare if each != value])
    return miscopy(value, random, "123" if change.field and change.field.type == "class" else "45678")


def miscopy(value: str, random: Random, digits: str) -> str:
    """The last digit, or in a word of letters the last letter, is taken for another."""
    places = [index for index, each in enumerate(value) if each.isdigit()]
    index, others = (places[-1], digits) if places else (len(value) - 1, "ABCD")
    return value[:index] + random.choice(others.replace(value[index], "")) + value[index + 1 :]

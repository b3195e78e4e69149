"""Plays a contest minute by minute, and writes down what each station would have logged."""

import json
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path
from random import Random

from qsojudge.simulator.slips import LEAST_LINES, Slip, miscopy, plant, slip_kinds
from qsojudge.simulator.stations import Line, Station, StationMaker
from qsojudge_chassis.platforms import file_name
from qsojudge_domain.bands import SPANS, Band, Mode
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.rules.contest import moment_of
from qsojudge_domain.verdicts import OF_THE_CROSS_CHECK, Verdict
from qsojudge_ingest.formats.log import LogFile

_FAULTS = {
    "exchange": 30, "call": 25, "omitted": 15, "time": 10, "band": 5, "mode": 3, "frequency": 4, "unreadable": 2, "overtime": 2,
}  # fmt: skip
_TRIES = 6
_SPREAD = 1.4


@dataclass(frozen=True)
class Planted:
    call: str
    line: int
    fault: str
    verdict: Verdict


@dataclass(frozen=True)
class Simulation:
    contest: str
    seed: int
    files: list[LogFile]
    lines: int
    planted: list[Planted]
    """Every line that a fault touches. All other lines should be `ok`, once the slips are mended."""
    slips: Sequence[Slip] = ()

    def write(self, folder: Path) -> None:
        (folder / "logs").mkdir(parents=True, exist_ok=True)
        for file in self.files:
            (folder / "logs" / file_name(file.name)).write_bytes(file.data)
        record = {
            "contest": self.contest,
            "synthetic": True,
            "seed": self.seed,
            "planted": list(map(asdict, self.planted)),
            "slips": list(map(asdict, self.slips)),
        }
        (folder / "planted.json").write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


@dataclass(slots=True)
class _History:
    """Of one pair of stations."""

    slots: list[object]
    next_minute: int = 0
    faulty: bool = False


class TooManySlips(ValueError):
    pass


def simulate(
    rules: Rules,
    *,
    logs: int | None = None,
    qsos: int | None = None,
    fault_rate: float = 0.06,
    seed: int = 1,
    advance: Callable[[float], None] = lambda _: None,
    slips: Sequence[str] = (),
) -> Simulation:
    """The size is that of the rules' `simulation`, unless given. With any faults at all, more stations take part and send no log.

    Each of `slips`, a kind of diagnosis, is planted in a log of its own. Apart from that, the contest is the same.
    """
    if unknown := set(slips) - set(slip_kinds(rules)):
        raise ValueError(f"no slip {min(unknown)} under these rules; there are: {', '.join(slip_kinds(rules))}")
    logs, qsos = logs or rules.simulation.logs, qsos or rules.simulation.qsos
    game = _Game(rules, Random(seed), logs, fault_rate)
    game.play(round(logs * qsos / 2 * game.qsos_per_line), advance)
    senders = [station for station in game.stations if station.sends_log and station.lines]
    record, long_enough = game.record(), [each for each in senders if len(each.lines) >= LEAST_LINES]
    either = {
        each.key for each in rules.exchange if each.or_type and "own_exchange_doubted" in slips
    }  # a serial in its place has no one right value
    long_enough = [each for each in long_enough if either <= each.constants.keys()]
    if len(slips) > len(long_enough):
        raise TooManySlips(f"a slip needs a log of {LEAST_LINES} lines or more, and there are only {len(long_enough)}")
    culprits = zip(slips, game.random.sample(long_enough, len(slips)), strict=True)
    planted = [plant(kind, station, game.maker, rules, game.random) for kind, station in culprits]
    files = [
        LogFile(
            f"{file_stem(each.call)}.log",
            "\r\n".join([*each.header, *(game.text_of(each, line) for line in each.lines), "END-OF-LOG:", ""]).encode(
                "cp1251" if number % 3 == 2 else "utf-8"
            ),
        )
        for number, each in enumerate(senders)
    ]
    return Simulation(rules.id, seed, files, sum(len(each.lines) for each in senders), record, planted)


def _within(khz: int, mode: Mode, segments: tuple[Segment, ...]) -> bool:
    return any(
        (each.low <= khz <= each.high if each.ends else each.low < khz < each.high) and mode in (each.modes or (mode,))
        for each in segments
    )


def _uneven(random: Random, count: int, mean: float, most: float) -> list[float]:
    """Most are below half the mean. The busiest run out of new partners, so they try a little harder than `most`."""
    return [min(1.2 * most, mean * (0.03 + random.lognormvariate(-(_SPREAD**2) / 2, _SPREAD))) for _ in range(count)]


class _Game:
    def __init__(self, rules: Rules, random: Random, logs: int, fault_rate: float) -> None:
        self.rules, self.random, self.fault_rate = rules, random, fault_rate
        usual = rules.simulation
        absent = (
            min(max(1, logs // 8), 2000) if usual.without_log is None else min(round(logs * usual.without_log), 30_000)
        )
        absent *= bool(fault_rate)
        self.maker = StationMaker(rules, random, logs)
        if usual.longest:
            activity = [*_uneven(random, logs, 1, usual.longest / usual.qsos), *_uneven(random, absent, 0.05, 1)]
            self.stations = [self.maker.make(number < logs, is_busy=each > 3) for number, each in enumerate(activity)]
            self.qsos_per_line = sum(activity) / sum(activity[:logs])
        else:
            self.stations = [self.maker.make(sends_log=number < logs) for number in range(logs + absent)]
            activity = [
                min(3, random.lognormvariate(0, 0.4)) * (1 if each.sends_log else 0.3) for each in self.stations
            ]
            self.qsos_per_line = 1.04 if fault_rate else 1
        self.activity = list(accumulate(activity))
        self.whole_tours = [each.tour for each in rules.periods]
        self.histories: dict[tuple[str, str], _History] = {}
        self.planted: list[tuple[Planted, str]] = []
        self.frequencies = cache(self._frequencies)
        self.clock = cache(lambda minute: f"{moment_of(minute):%Y-%m-%d %H%M}")
        self.exchange_form = "".join("{}" if each.joined else " {}" for each in rules.exchange).lstrip()

    def play(self, qsos: int, advance: Callable[[float], None]) -> None:
        minutes = [
            (tour, minute)
            for tour, each in enumerate(self.rules.periods)
            for minute in range(each.first, each.last + 1)
        ]
        made_by = (qsos * number // len(minutes) for number in range(len(minutes) + 1))
        for (tour, minute), (before, after) in zip(minutes, pairwise(made_by), strict=True):
            for _ in range(after - before):
                any(self._try_a_qso(tour, minute) for _ in range(_TRIES))
            advance(1 / len(minutes))

    def record(self) -> list[Planted]:
        checking = self.rules.checking
        credit, shared = checking.no_log_credit, any(Verdict.NO_LOG in each.verdicts for each in checking.shares)
        named_in = Counter(
            call for _, call in {(each.call, call) for each, call in self.planted if each.fault == "no_log"}
        )
        in_full = {
            call
            for call, logs in named_in.items()
            if credit and credit.points is None and logs >= credit.least_logs and not shared
        }
        silent = {each.call for each in self.stations if not each.lines}

        def settled(each: Planted, call: str) -> Planted:
            is_unchecked = not checking.cross_check and each.verdict in OF_THE_CROSS_CHECK
            if is_unchecked or (each.verdict == Verdict.NO_LOG and call in in_full):
                return replace(each, verdict=Verdict.OK)
            return (
                replace(each, verdict=Verdict.NO_LOG) if each.verdict == Verdict.NOT_IN_LOG and call in silent else each
            )

        return sorted((settled(*each) for each in self.planted), key=lambda each: (each.call, each.line))

    def text_of(self, station: Station, line: Line) -> str:
        clock = self.clock(line.minute)[:-2] + "77" if line.verdict == Verdict.UNREADABLE else self.clock(line.minute)
        sent, received = self.exchange_form.format(*line.sent), self.exchange_form.format(*line.received)
        signal = " 0" if station.category.transmitters and self.rules.counts_transmitters else ""
        return f"QSO: {line.khz:5} {line.mode} {clock} {station.call:13} {sent:10} {line.call:13} {received}{signal}"

    def _frequencies(self, band: Band, mode: Mode, allowed: bool) -> list[int]:
        span, limits = SPANS[band], self.rules.frequencies
        every = range(span.low + 1, min(span.high, span.low + 2000))
        fitting = [
            khz
            for khz in every
            if allowed
            == (not _within(khz, mode, limits.forbidden) and (not limits.allowed or _within(khz, mode, limits.allowed)))
        ]
        usual = [khz for khz in fitting if (8 < khz - span.low < 35 if mode == "CW" else 100 < khz - span.low < 150)]
        return usual or fitting

    def _try_a_qso(self, tour: int, minute: int) -> bool:
        random, rules, period = self.random, self.rules, self.rules.periods[tour]
        one, other = random.choices(self.stations, cum_weights=self.activity, k=2)
        band = one.category.band or other.category.band or random.choice(period.bands)
        mode = one.category.mode or other.category.mode or random.choice(period.modes)
        for each in (one, other):
            if each.pace.lingers and not each.pace.allows(band, minute, self.whole_tours[tour]):
                band = each.pace.band or band
        if one is other or not all(self._can_use(each, band, mode, tour, minute) for each in (one, other)):
            return False
        history = self.histories.get(pair := (min(one.call, other.call), max(one.call, other.call)))
        values = {"tour": tour, "band": band, "mode": mode, "hour": minute // 60}
        slot = object() if rules.repeats.once_per == "unlimited" else tuple(map(values.get, rules.repeats.once_per))
        fault = None
        if history and minute < history.next_minute:
            return False
        if history and slot in history.slots:
            if history.faulty or not (one.sends_log and other.sends_log) or random.random() >= self.fault_rate / 2:
                return False
            fault = "dupe"
        elif not (one.sends_log and other.sends_log):
            fault = "no_log"
        elif not history and random.random() < self.fault_rate:
            # Only on a pair's first QSO, where no earlier one can turn the faulty line into a repeat.
            fault = random.choices(list(_FAULTS), list(_FAULTS.values()))[0]
        khz = random.choice(self.frequencies(band, mode, True))
        sent, answer = self._next_exchange(one, values), self._next_exchange(other, values)
        slow_clock = (
            minute < period.last and rules.checking.tolerance > 0 and not other.pace.limited and random.random() < 0.2
        )
        slow_clock &= minute % 60 < 59 or "hour" not in rules.repeats.once_per
        lines = (
            Line(minute, band, mode, khz, sent, other.call, answer),
            Line(minute + slow_clock, band, mode, khz, answer, one.call, sent),
        )
        if fault and not self._plant(fault, *lines, one, other, tour):
            fault = None
        history = self.histories.setdefault(pair, _History([]))
        history.slots.append(slot)
        history.faulty |= fault not in (None, "dupe")
        latest = max(line.minute for line in lines)
        history.next_minute = latest + max(rules.repeats.least_interval, rules.checking.tolerance + 2)
        for station, line, partner in ((one, lines[0], other), (other, lines[1], one)):
            self._write(station, line, fault, partner, self.whole_tours[tour])
        return True

    def _can_use(self, station: Station, band: Band, mode: Mode, tour: int, minute: int) -> bool:
        period, category = self.rules.periods[tour], station.category
        return (
            band in period.bands
            and mode in period.modes
            and category.band in (None, band)
            and category.mode in (None, mode)
            and (not category.qsos.tours or self.whole_tours[tour] in category.qsos.tours)
            and station.pace.allows(band, minute, self.whole_tours[tour])
            and bool(self.frequencies(band, mode, True))
        )

    def _next_exchange(self, station: Station, qso: Mapping[str, object]) -> list[str]:
        series = tuple(map(qso.get, station.serials_per))
        station.serial = station.serials[series] = station.serials[series] + 1
        serials = [station.serial]  # a second serial repeats the one last received
        report = "599" if qso["mode"] == "CW" else "59"
        return [
            station.constants.get(each.key)
            or (report if each.type == "rst" else f"{serials.pop() if serials else station.last_received:03}")
            for each in self.rules.exchange
        ]

    def _plant(self, fault: str, line: Line, twin: Line, station: Station, partner: Station, tour: int) -> bool:
        """Spoil `line`, and note the verdicts of it and its twin. False where these rules leave no room for the fault."""
        random, checking, period = self.random, self.rules.checking, self.rules.periods[tour]
        # Two mismatches running could make a systematic error, which is judged otherwise.
        may_mismatch = not (station.after_mismatch or partner.after_mismatch)
        bands = [
            each
            for each in period.bands
            if each != line.band and self._can_use(station, each, line.mode, tour, line.minute)
        ]
        modes = [
            each
            for each in period.modes
            if each != line.mode and self._can_use(station, line.band, each, tour, line.minute)
        ]
        late = twin.minute + checking.tolerance + random.randint(1, 5)
        if fault in ("dupe", "no_log"):
            line.verdict = twin.verdict = Verdict(fault)
        elif not checking.cross_check and fault in ("exchange", "call", "omitted", "time", "band", "mode"):
            return False
        elif fault == "exchange" and self.rules.compared:
            line.received, line.verdict = self._miscopied(line.received), Verdict.BUSTED_EXCHANGE
            twin.verdict = Verdict.PARTNER_BUSTED_EXCHANGE if checking.busted_exchange == "both" else Verdict.OK
        elif fault == "call":
            line.call, line.verdict = self.maker.miscopy_of(line.call), Verdict.BUSTED_CALL
            twin.verdict = Verdict.PARTNER_BUSTED_CALL if checking.busted_call == "both" else Verdict.OK
        elif fault in ("omitted", "unreadable") and station.lines:
            line.written, line.verdict, twin.verdict = fault == "unreadable", Verdict.UNREADABLE, Verdict.NOT_IN_LOG
        elif (
            fault == "time" and may_mismatch and not station.pace.limited and late <= min(period.last, line.minute + 30)
        ):
            line.minute, line.verdict, twin.verdict = late, Verdict.TIME_MISMATCH, Verdict.TIME_MISMATCH
        elif fault == "band" and may_mismatch and bands:
            line.band, line.verdict, twin.verdict = random.choice(bands), Verdict.BAND_MISMATCH, Verdict.BAND_MISMATCH
            line.khz = random.choice(self.frequencies(line.band, line.mode, True))
        elif fault == "mode" and modes and checking.compare_modes:
            line.mode, line.verdict, twin.verdict = random.choice(modes), Verdict.MODE_MISMATCH, Verdict.MODE_MISMATCH
            line.khz = random.choice(self.frequencies(line.band, line.mode, True))
        elif fault == "frequency" and (forbidden := self.frequencies(line.band, line.mode, False)):
            line.khz, line.verdict = random.choice(forbidden), Verdict.FORBIDDEN_FREQUENCY
        elif fault == "overtime" and line.minute > self.rules.periods[-1].last - 30 and not self.rules.all_limits:
            line.minute = twin.minute = self.rules.periods[-1].last + 1
            line.verdict = twin.verdict = Verdict.OUT_OF_PERIOD
        else:
            return False
        return True

    def _miscopied(self, exchange: list[str]) -> list[str]:
        at, field = self.random.choice([each for each in enumerate(self.rules.exchange) if each[1].compared])
        wrong = miscopy(exchange[at], self.random, "123" if field.type == "class" else "45678")
        return [*exchange[:at], wrong, *exchange[at + 1 :]]

    def _write(self, station: Station, line: Line, fault: str | None, partner: Station, tour: int) -> None:
        station.last_received = partner.serial
        if not (station.sends_log and line.written):
            return
        if line.verdict != Verdict.UNREADABLE:
            station.pace.work(line.band, line.minute, tour)
        if fault not in ("no_log", "omitted", "unreadable"):
            station.after_mismatch = fault in ("time", "band")
        station.lines.append(line)
        if fault:
            number = len(station.header) + len(station.lines)
            self.planted.append((Planted(station.call, number, fault, line.verdict), partner.call))

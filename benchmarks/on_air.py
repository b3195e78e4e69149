"""A made-up recording of a phone contest with its log, and the truth about both."""

import random
import string
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

import av
import numpy as np

from benchmarks.voices import ONE_VOICE, RATE, voiced

CONTEST, OWN = "vogel-2025", "UA3DQX"
FIRST_MINUTE = datetime(2025, 11, 15, 13, tzinfo=UTC)


@dataclass(frozen=True)
class Conditions:
    minutes: float
    decibels: tuple[float, float] = (8, 22)
    """The range of the other stations' signal to noise."""
    fading: float = 0
    """Its depth in decibels."""
    mono: bool = False
    cut: float = 0
    """Seconds taken out of the middle."""
    seed: int = 1
    voices: tuple = ONE_VOICE
    """The other stations'. The entrant has the first."""
    mistuned: float = 0
    """By up to so many hertz."""


@dataclass
class Qso:
    call: str
    sent: str
    received: str
    khz: int
    span: tuple[float, float] | None = None
    """Seconds into the recording; None if it is only in the log."""
    logged: float = 0
    call_came_first: bool | None = None


@dataclass
class Truth:
    start: datetime
    qsos: list[Qso] = field(default_factory=list)
    overlaps: list[float] = field(default_factory=list)
    cut_at: float | None = None

    def log(self):
        """Its QSOs begin on line 3."""
        lines = [
            f"QSO: {qso.khz} PH {self.start + timedelta(seconds=qso.logged):%Y-%m-%d %H%M} {OWN} {qso.sent} {qso.call} {qso.received}"
            for qso in self.qsos
        ]
        return "\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {OWN}", *lines, "END-OF-LOG:", ""])


def some_call(chance):
    suffix = "".join(chance.choices(string.ascii_uppercase, k=chance.choice([2, 3, 3])))
    return chance.choice(["R", "RA", "RK", "RN", "RW", "RV", "UA", "UA", "UB"]) + chance.choice("0133346999") + suffix


def some_exchange(chance):
    return f"{chance.choice('11235')} {chance.randint(1, 250):03}"


def _number(exchange, chance):
    """Mostly digit by digit, and sometimes as a number."""
    number = int(exchange[2:])
    if not 10 <= number <= 99 or chance.random() < 0.7:
        return list(exchange.replace(" ", ""))
    words = [number] if number < 20 else [number // 10 * 10, number % 10]
    return [exchange[0], ",", "0", *(str(each) for each in words if each)]


def _dialogue(qso, on_search, chance):
    """Each transmission: whether it is the entrant's, and its phrase."""
    sent, received = _number(qso.sent, chance), _number(qso.received, chance)
    if not on_search:
        called = [(True, [*OWN, ",", "contest"])] * (chance.random() < 0.6) + [(False, [*qso.call])]
        return [*called, (True, [*qso.call, ",", *sent]), (False, ["thanks", ",", *received])]
    qso.call_came_first = chance.random() > 0.15
    first = [(False, ["cq", *qso.call])] * qso.call_came_first
    last = [] if qso.call_came_first else [(False, ["luck", ",", *qso.call])]
    return [*first, (True, [*OWN]), (False, [*OWN, ",", *received]), (True, ["roger", ",", *sent]), *last]


def through_a_radio(sound, pitch=1.0, mistuned=0):
    """300 to 2700 Hz, at unit power. Another pitch and pace stand in for another voice."""
    length = int(len(sound) / pitch)
    spectrum = np.roll(np.fft.rfft(sound), round(mistuned * length / RATE))
    hertz = np.arange(len(spectrum)) * RATE / length
    passed = np.fft.irfft(spectrum * ((hertz > 300) & (hertz < 2700)), length)
    return (passed / passed.std()).astype(np.float32)


def record(path: Path, conditions: Conditions) -> Truth:
    chance, noise = random.Random(conditions.seed), np.random.default_rng(conditions.seed)
    lead = chance.uniform(5, 50)
    truth, plans = Truth(FIRST_MINUTE - timedelta(seconds=lead)), []
    for serial in range(1, int(conditions.minutes * 5)):
        on_search = chance.random() < 0.3
        qso = Qso(
            some_call(chance), f"1 {serial:03}", some_exchange(chance), 1850 + serial * 7 % 90 if on_search else 3655
        )
        voice, turns = chance.choice(conditions.voices), _dialogue(qso, on_search, chance)
        if chance.random() < 0.1:  # not made; the station may have been heard calling
            turns = [(False, ["cq", *qso.call])] * (chance.random() < 0.5)
        elif chance.random() < 0.15:  # a station that is passed by
            plans.append((None, 1, chance.choice(conditions.voices), [(False, ["cq", *some_call(chance)])]))
        plans.append((qso, int(on_search), voice, turns))
    voices = voiced(
        [(conditions.voices[0] if own else voice, phrase) for *_, voice, turns in plans for own, phrase in turns]
    )
    at, sounds = lead, []
    for qso, channel, _, turns in plans:
        if at > conditions.minutes * 60 - 25:
            break
        began, pitch, decibels = at, chance.uniform(0.9, 1.15), chance.uniform(*conditions.decibels)
        mistuned = chance.uniform(-1, 1) * conditions.mistuned
        for own, _ in turns:
            sound = through_a_radio(next(voices), *(() if own else (pitch, mistuned))) * 10 ** (
                (18 if own else decibels) / 20
            )
            if not own:
                phase = np.arange(len(sound)) / RATE * chance.uniform(1, 3) + chance.uniform(0, 7)
                sound *= 10 ** (conditions.fading * (np.sin(phase) - 1) / 40)
            sounds.append((at, 0 if conditions.mono else channel, own, sound.astype(np.float16)))
            if own and not conditions.mono and chance.random() < 0.02:
                sounds.append((at + 0.3, 1 - channel, True, sounds[-1][3]))
                truth.overlaps.append(at + 0.3)
            at += len(sound) / RATE + chance.uniform(0.3, 0.8)
        if qso:
            qso.span, qso.logged = (began, at) if len(turns) > 1 else None, at + chance.uniform(-3, 2)
            truth.qsos.append(qso)
        at += chance.uniform(1, 7)
    voices.close()
    _write(path, _minutes(sounds, conditions, noise), conditions, truth)
    return truth


def _minutes(sounds, conditions, noise):
    for since in range(0, int(conditions.minutes * 60), 10):
        block = np.stack([through_a_radio(noise.normal(size=10 * RATE)) for _ in range(1 if conditions.mono else 2)])
        for at, channel, own, sound in sounds:
            if -len(sound) < (first := round((at - since) * RATE)) < block.shape[1]:
                part = sound[max(0, -first) : block.shape[1] - first]
                target = block[channel, max(0, first) : max(0, first) + len(part)]
                target[:] = target * (0.02 if own else 1) + part
        yield since, (0.012 * block).clip(-1, 1)


def _write(path, blocks, conditions, truth):
    gone = conditions.minutes * 60 // 20 * 10
    layout = "mono" if conditions.mono else "stereo"
    with av.open(str(path), "w") as container:
        stream = container.add_stream("mp3", rate=RATE, layout=layout, bit_rate=24_000 if conditions.mono else 48_000)
        for since, block in blocks:
            if not gone <= since < gone + conditions.cut:
                frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(block, np.float32), "fltp", layout)
                frame.rate = RATE
                container.mux(stream.encode(frame))
        container.mux(stream.encode())
    if conditions.cut:
        truth.cut_at = gone
        truth.overlaps = [
            at - conditions.cut * (at > gone) for at in truth.overlaps if not gone <= at < gone + conditions.cut
        ]
        touched = [qso for qso in truth.qsos if qso.span and qso.span[1] > gone and qso.span[0] < gone + conditions.cut]
        for qso in [qso for qso in truth.qsos if qso.span and qso.span[1] > gone]:
            qso.span = None if qso in touched else (qso.span[0] - conditions.cut, qso.span[1] - conditions.cut)
        for qso in touched[:1] + touched[-1:]:  # partly there: neither answer would be wrong
            truth.qsos.remove(qso)

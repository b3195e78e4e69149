"""Morse recordings, synthetic throughout: how many QSOs are heard, and how many absent ones pass."""

import random
import string
import time
import wave
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.measure import Figure
from qsojudge.examples import example_file
from qsojudge.listening import logbook_of
from qsojudge_audio.core.analysis import analyse
from qsojudge_audio.core.morse.code import SIGNS
from qsojudge_audio.core.morse.reading import read_morse
from qsojudge_audio.core.survey import survey
from qsojudge_domain.rules import parse_rules, rules_source

RATE, OWN, LEAD = 8000, "RA9AZZ", 20
RULES = parse_rules(rules_source("ural-2026"))
CUTS = [str.maketrans(*each) for each in (("", ""), ("0", "T"), ("09", "TN"), ("091", "TNA"), ("09", "ON"))]


@dataclass(frozen=True)
class Qso:
    call: str
    received: str
    khz: int
    since: float
    until: float
    kind: str
    """`worked`, or `listened` to while it worked another."""


def a_call(chance):
    prefix = chance.choice(["R", "RA", "RK", "RN", "RW", "UA", "UB"]) + chance.choice("3489999")
    return prefix + "".join(chance.choices(string.ascii_uppercase, k=chance.choice((2, 3))))


def an_exchange(chance):
    return f"{chance.randint(1, 400):03} {chance.choice(['KO', 'LO', 'MO', 'MO', 'NO'])}{chance.randint(0, 9)}{chance.randint(3, 8)}"


def keying(text, wpm, by_hand, chance):
    dot, units = 1.2 / wpm, []
    dash, spread = (chance.uniform(2.6, 3.8), 0.12) if by_hand else (3, 0)
    for word in text.split():
        for letter in word:
            for sign in SIGNS[letter]:
                units += [dash if sign == "-" else 1, 1]
            units[-1] = 3
        units[-1] = 7
    lengths = [round(RATE * dot * each * chance.lognormvariate(0, spread)) for each in units[:-1]]
    key = np.repeat(np.arange(1, len(lengths) + 1) % 2, lengths)
    return np.convolve(key, np.hanning(64) / np.hanning(64).sum())


class Air:
    """White noise in 250 to 1050 Hz, signals that fade by up to 12 dB, a fast AGC, and a receiver that is muted while its radio sends."""

    def __init__(self, seconds, seed):
        self.chance, self.now = random.Random(seed), LEAD
        self.received, self.own = np.zeros((2, (seconds + 90) * RATE), np.float32)
        self.muted = np.zeros(len(self.own), bool)
        self.own_voice = (self.chance.randint(500, 750), self.chance.randint(26, 38), False)
        self.noise = np.random.default_rng(seed)

    def send(self, text, voice=None, snr=None, at=None):
        """The entrant's, unless another's `voice` is given: pitch, speed, and whether by hand."""
        pitch, wpm, by_hand = voice or self.own_voice
        key, first = keying(text, wpm, by_hand, self.chance), int((at or self.now) * RATE)
        seconds, span = np.arange(len(key)) / RATE, slice(first, first + len(key))
        tone = key * np.sin(2 * np.pi * pitch * seconds)
        if voice:
            fading = self.chance.uniform(0, 6) * np.sin(
                2 * np.pi * seconds / self.chance.uniform(3, 10) + self.chance.uniform(0, 7)
            )
            self.received[span] += tone * np.sqrt(2 * 500 / (RATE / 2) * 10 ** ((snr + fading) / 10))
        else:
            self.own[span], self.muted[first - 400 : span.stop + 400] = 0.3 * tone, True
        end = span.stop / RATE + self.chance.uniform(0.2, 0.7)
        self.now = self.now if at else end
        return end

    def qso(self, serial, on_search, kind, khz):
        chance, since = self.chance, self.now
        call, received, snr = a_call(chance), an_exchange(chance), chance.uniform(0, 15)
        voice = (chance.randint(420, 800), chance.randint(15, 45), chance.random() < 0.3)
        theirs = chance.choice(["", "5NN "]) + received[:3].translate(chance.choice(CUTS)) + received[3:]
        mine = f"{serial:03}".translate(CUTS[2]) + " MO05"
        turns = [(f"TU {OWN}", None), (call, voice), (f"{call} {mine}", None), (theirs, voice)]
        if on_search:
            answered = OWN if kind == "worked" else a_call(chance)
            turns = [(f"CQ {call}", voice), (OWN, None), (f"{answered} {theirs}", voice), (mine, None), ("TU", voice)]
        for text, whose in turns:
            if whose or kind == "worked":
                self.send(text, whose, snr)
            else:
                self.now += 2.5
        neighbour = (voice[0] + chance.choice((-1, 1)) * chance.randint(100, 300), chance.randint(22, 38), False)
        at, louder = since + chance.uniform(0, 3), chance.uniform(-6, 10)
        while at < self.now - 3:
            at = self.send(
                chance.choice([f"CQ {a_call(chance)}", an_exchange(chance)]), neighbour, snr + louder, at
            ) + chance.uniform(0, 3)
        until, self.now = self.now, self.now + chance.uniform(1, 3)
        return Qso(call, received, khz, since, until, kind)

    def write(self, path):
        with wave.open(str(path), "wb") as file:
            file.setparams((1, 2, RATE, 0, "NONE", ""))
            taps = np.arange(-40, 41) / RATE
            band = (2100 * np.sinc(2100 * taps) - 500 * np.sinc(500 * taps)) / RATE * np.hamming(len(taps))
            for first in range(0, int(self.now + 5) * RATE, 60 * RATE):
                span = slice(first, first + 60 * RATE)
                sound = np.convolve(self.received[span] + self.noise.standard_normal(len(self.own[span])), band, "same")
                power = np.convolve((sound**2).reshape(-1, 40).mean(axis=1), np.hanning(21) / 10, "same")
                sound = 0.15 * sound / np.sqrt(power).repeat(40) * np.where(self.muted[span], 0.003, 1) + self.own[span]
                file.writeframes((np.clip(sound, -1, 1) * 32767).astype("<i2").tobytes())


def record(path, minutes, seed):
    air, qsos = Air(minutes * 60, seed), []
    while air.now < minutes * 60:
        on_search = len(qsos) // 8 % 2 == 1
        kind = "listened" if on_search and air.chance.random() < 0.1 else "worked"
        qsos.append(air.qso(len(qsos) + 1, on_search, kind, 3520 + on_search * 2 * (len(qsos) % 8 + 1)))
    air.write(path)
    return qsos


def log_of(qsos):
    lines = [
        f"+{int(each.until - LEAD) // 60} {each.khz} CW {serial:03} MO05 {each.call} {each.received}"
        for serial, each in enumerate(qsos, 1)
    ]
    return example_file(RULES, OWN, [], lines)


def measured(path, qsos, forged_logs, seed=0):
    """A forged log has another call and exchange in half of its QSOs, so the entrant's own serial is still on the air."""
    began, surveyed = time.process_time(), survey(path)
    surveyed.morse = read_morse(path, surveyed.stereo)

    def found(told):
        return analyse(logbook_of([log_of(told)], RULES), RULES.recordings, surveyed, "no_phone_qsos").qsos

    pairs, seconds = list(zip(qsos, found(qsos), strict=True)), time.process_time() - began
    real = [
        got.finding == "heard" and qso.since - 5 <= got.at <= qso.until + 5
        for qso, got in pairs
        if qso.kind == "worked"
    ]
    absent = [got.finding == "heard" for qso, got in pairs if qso.kind != "worked"]
    first = [got.call_came_first is False for qso, got in pairs if qso.kind == "worked" and got.on_search]
    leads = sum(bool(got.sounds_like) for qso, got in pairs if qso.kind == "worked")
    chance = random.Random(seed)
    for _ in range(forged_logs):
        told, forged = list(qsos), chance.sample(range(len(qsos)), len(qsos) // 2)
        for at in forged:
            told[at] = replace(told[at], call=a_call(chance), received=an_exchange(chance))
        absent += [each.finding == "heard" for at, each in enumerate(found(told)) if at in forged]
    return real, absent, first, leads, seconds / surveyed.seconds


def three_hours(scratch):
    path = scratch / "morse.wav"
    real, absent, first, leads, share = measured(path, record(path, 180, seed=2027), forged_logs=10)
    yield Figure("Morse, 0 to 15 dB: heard in place", f"{sum(real)} of {len(real)}", "95%", np.mean(real) >= 0.95)
    yield Figure(
        "absent QSOs reported heard", f"{sum(absent)} of {len(absent)}", "at most 0.3%", np.mean(absent) <= 0.003
    )
    yield Figure("call_came_first wrongly false", f"{sum(first)} of {len(first)}", "at most 5%", np.mean(first) <= 0.05)
    yield Figure("true QSOs said to sound otherwise", str(leads))
    yield Figure("processor time, of the recording's length", f"{share:.1%}", "at most 2%", share <= 0.02)

"""`qsojudge audio` on synthetic and spliced speech. It says nothing of real contest audio."""

import copy
import random

from benchmarks import on_air
from benchmarks.measure import QSOJUDGE, Figure, cost_of
from benchmarks.on_air import Conditions
from benchmarks.voices import ENGLISH, HUMAN
from qsojudge.listening import logbook_of
from qsojudge_audio.core.analysis import analyse, doubts_in
from qsojudge_audio.core.survey import survey
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_chassis.settings import Settings
from qsojudge_domain.rules import parse_rules, rules_source
from qsojudge_ingest.formats.log import LogFile

SHORT = {
    "noise, 0-8 dB": (Conditions(30, decibels=(0, 8), seed=22), 0.8),
    "six voices, mistuned": (Conditions(20, (5, 22), fading=6, seed=26, voices=HUMAN + ENGLISH, mistuned=100), None),
    "mono, 90 s cut out": (Conditions(14, mono=True, cut=90, seed=24), None),
}
"""With the share that is to be heard."""
LONG = Conditions(180, decibels=(5, 22), fading=6, seed=25), 0.92
FORGED_LOGS = 44
RULES = parse_rules(rules_source(on_air.CONTEST))


def short_recordings(scratch):
    """Few QSOs are absent by nature, so each recording is also checked against logs with a quarter of them forged."""
    made, absent = {}, []
    for name, (conditions, target) in SHORT.items():
        made[name] = yield from _measured(scratch, name, conditions, target)
    for name, each in made.items():
        absent += (false := _forgeries_heard(*each))
        yield Figure(f"{name}: forged QSOs reported heard", f"{sum(false)} of {len(false)}")
    yield Figure("in all", f"{sum(absent)} of {len(absent)}", "at most 0.3%", sum(absent) <= 0.003 * len(absent))


def three_hours(scratch):
    yield from _measured(scratch, "three hours", *LONG)


def _logbook(truth):
    return logbook_of([LogFile("log", truth.log().encode())], RULES)


def _checked(truth, surveyed, transcript):
    analysis = analyse(_logbook(truth), RULES.recordings, surveyed, transcript)
    return analysis, [(truth.qsos[found.line - 3], found) for found in analysis.qsos]


def _measured(scratch, name, conditions, target):
    (folder := scratch / f"recording-{conditions.seed}").mkdir(exist_ok=True)
    recording, log, kept = folder / f"{on_air.OWN}.mp3", folder / "log", folder / "transcript.json"
    truth = on_air.record(recording, conditions)
    log.write_text(truth.log())
    kept.unlink(missing_ok=True)
    cost = cost_of([*QSOJUDGE, "audio", on_air.CONTEST, log, recording, "--json", "--transcript", kept])
    share = cost.seconds / (conditions.minutes * 60 - conditions.cut)
    yield Figure(
        f"{name}: time as a share of its length, memory",
        f"{share:.1%}, {cost.gigabytes:.2f} GB",
        *(("at most 15%, 2 GB", share <= 0.15 and cost.gigabytes < 2) if conditions == LONG[0] else ()),
    )
    surveyed, transcript = survey(recording), Transcript.model_validate_json(kept.read_bytes())
    yield from _accuracy(name, truth, *_checked(truth, surveyed, transcript), target)
    return truth, recording, surveyed, transcript


def _forgeries_heard(truth, recording, surveyed, transcript):
    """A forged QSO has another call and exchange, so the entrant's own serial is still on the air."""
    from qsojudge_audio.speech.conversion import model_folder
    from qsojudge_audio.speech.whisper import Whisper

    chance, logs, doubts, settings = random.Random(0), [], {}, Settings()
    for _ in range(FORGED_LOGS):
        told = copy.deepcopy(truth)
        for qso in (forged := chance.sample(told.qsos, len(told.qsos) // 4)):
            qso.call, qso.received = on_air.some_call(chance), on_air.some_exchange(chance)
        logs.append((told, forged))
        for at, asked in doubts_in(transcript, _logbook(told), surveyed).items():
            doubts.setdefault(at, set()).update(asked)
    whisper = Whisper(model_folder(settings.speech_model, settings.model_cache))
    list(whisper.listen(recording, transcript, surveyed, lambda: doubts))
    return [
        found.finding == "heard"
        for told, forged in logs
        for qso, found in _checked(told, surveyed, transcript)[1]
        if any(qso is each for each in forged)
    ]


def _accuracy(name, truth, analysis, pairs, target):
    real = [(qso, found) for qso, found in pairs if qso.span]
    placed = [
        (qso, found) for qso, found in real if found.at is not None and qso.span[0] - 5 <= found.at <= qso.span[1] + 5
    ]
    heard = sum(found.finding == "heard" for _, found in placed)
    yield Figure(
        f"{name}: heard in place, and probable, of real QSOs",
        f"{heard} + {len(placed) - heard} of {len(real)}",
        *((f"{target:.0%} heard", heard >= target * len(real)) if target else ()),
    )
    absent = [found.finding == "heard" for qso, found in pairs if not qso.span]
    yield Figure(f"{name}: QSOs not made, or only listened to, reported heard", f"{sum(absent)} of {len(absent)}")
    yield Figure(f"{name}: true QSOs said to sound otherwise", str(sum(bool(found.sounds_like) for _, found in real)))
    error = abs((analysis.start - truth.start).total_seconds()) if analysis.start else float("inf")
    yield Figure(f"{name}: error of the start", f"{error:.0f} s", "within 15 s", error <= 15)
    caught = sum(any(abs(each.at - at) <= 3 for each in analysis.overlaps) for at in truth.overlaps)
    yield Figure(
        f"{name}: overlaps found, and reported in all", f"{caught} of {len(truth.overlaps)}, {len(analysis.overlaps)}"
    )
    steps = [f"{each.seconds:.0f} s at {each.at:.0f}" for each in analysis.signs]
    yield Figure(f"{name}: signs of editing (cut at {truth.cut_at or 'none'})", ", ".join(steps) or "none")
    doubted = {
        first: [found.call_came_first is False for qso, found in placed if qso.call_came_first is first]
        for first in (False, True)
    }
    counts = ", ".join(f"{sum(each)} of {len(each)}" for each in doubted.values())
    met = sum(doubted[True]) <= 0.05 * len(doubted[True])
    yield Figure(f"{name}: call reported not first, when it was not and when it was", counts, "wrongly at most 5%", met)

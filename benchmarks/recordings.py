"""`qsojudge audio` on synthetic speech. It says nothing of real contest audio."""

import copy
import random

from benchmarks import on_air
from benchmarks.measure import QSOJUDGE, Figure, cost_of
from benchmarks.on_air import Conditions
from qsojudge.listening import logbook_of
from qsojudge_audio.core.analysis import analyse
from qsojudge_audio.core.survey import survey
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_domain.rules import parse_rules, rules_source
from qsojudge_ingest.formats.log import LogFile

SHORT = {
    "stereo, 8-22 dB": Conditions(10, seed=1),
    "noise, 0-8 dB": Conditions(10, decibels=(0, 8), seed=2),
    "fading by 15 dB": Conditions(10, fading=15, seed=3),
    "mono, 90 s cut out": Conditions(14, mono=True, cut=90, seed=4),
}
LONG = Conditions(180, decibels=(5, 22), fading=6, seed=5)
FORGED_LOGS = 40


def short_recordings(scratch):
    yield from _with_false_confirmations(scratch, SHORT, FORGED_LOGS)


def three_hours(scratch):
    yield from _with_false_confirmations(scratch, {"three hours": LONG}, 5)


def _with_false_confirmations(scratch, recordings, forged_logs):
    """The target is for all together: in one short recording a single QSO is most of it."""
    false = absent = 0
    for name, conditions in recordings.items():
        counts = yield from _measured(scratch / f"recording-{conditions.seed}", name, conditions, forged_logs)
        false, absent = false + counts[0], absent + counts[1]
    yield Figure("absent QSOs reported heard, in all", f"{false} of {absent}", "at most 0.5%", false <= 0.005 * absent)


def _measured(folder, name, conditions, forged_logs):
    folder.mkdir(exist_ok=True)
    recording, log, kept = folder / f"{on_air.OWN}.mp3", folder / "log", folder / "transcript.json"
    truth = on_air.record(recording, conditions)
    log.write_text(truth.log())
    cost = cost_of([*QSOJUDGE, "audio", on_air.CONTEST, log, recording, "--json", "--transcript", kept])
    share = cost.seconds / (conditions.minutes * 60 - conditions.cut)
    met = share < 1 and cost.gigabytes < 2
    yield Figure(
        f"{name}: time as a share of its length, memory",
        f"{share:.0%}, {cost.gigabytes:.2f} GB",
        "under 100%, 2 GB",
        met,
    )
    return (
        yield from accuracy(
            name, truth, survey(recording), Transcript.model_validate_json(kept.read_bytes()), forged_logs
        )
    )


def accuracy(name, truth, surveyed, transcript, forged_logs):
    rules = parse_rules(rules_source(on_air.CONTEST))

    def checked(told):
        analysis = analyse(
            logbook_of([LogFile("log", told.log().encode())], rules), rules.recordings, surveyed, transcript
        )
        return analysis, [(told.qsos[found.line - 3], found) for found in analysis.qsos]

    analysis, pairs = checked(truth)
    real = [(qso, found) for qso, found in pairs if qso.span]
    placed = [
        (qso, found) for qso, found in real if found.at is not None and qso.span[0] - 5 <= found.at <= qso.span[1] + 5
    ]
    heard = [(qso, found) for qso, found in placed if found.finding == "heard"]
    yield Figure(
        f"{name}: heard in place, and probable, of real QSOs",
        f"{len(heard)} + {len(placed) - len(heard)} of {len(real)}",
    )

    # Few QSOs are absent by nature, so the same recording is also checked against logs with a fifth of the calls forged.
    absent, chance = [found for qso, found in pairs if not qso.span], random.Random(0)
    for _ in range(forged_logs):
        told = copy.deepcopy(truth)
        for qso in (forged := chance.sample(told.qsos, len(told.qsos) // 5)):
            qso.call, qso.received, qso.span = on_air.some_call(chance), on_air.some_exchange(chance), None
        absent += [found for qso, found in checked(told)[1] if any(qso is each for each in forged)]
    false = sum(found.finding == "heard" for found in absent)
    yield Figure(f"{name}: absent QSOs reported heard", f"{false} of {len(absent)}")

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
    yield Figure(f"{name}: call reported not first, when it was not and when it was", counts)
    return false, len(absent)

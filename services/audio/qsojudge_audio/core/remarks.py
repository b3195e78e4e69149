"""What the judges are told about a recording. None of it changes a result."""

from collections.abc import Mapping, Sequence

from qsojudge_api.analyses import Analysis, FaultCount
from qsojudge_audio.core.logbook import Logbook
from qsojudge_domain.callsigns import file_stem, home_call, latin
from qsojudge_domain.entries import Remark
from qsojudge_domain.rules.recordings import Recordings
from qsojudge_domain.sounds import Fault
from qsojudge_domain.text import Text, clock, listed

_MOST_LINES = 200
_TEXTS = {
    "recording_late": Text("The recording came after its deadline.", "Аудиозапись получена после срока."),
    "recording_name": Text(
        "The recording's file is not named after the call.", "Имя файла аудиозаписи не совпадает с позывным."
    ),
    "recording_mono": Text(
        "The recording is mono, and the log suggests two radios.",
        "Запись монофоническая, а судя по отчёту, рабочих мест было два.",
    ),
    "recording_short": Text(
        "The recording lasts {has} min, and the log spans {needs} min.",
        "Запись длится {has} мин, а связи в отчёте занимают {needs} мин.",
    ),
    "recording_overlaps": Text(
        "Both radios seem to send at once, at {times}. That is a lead, and no proof.",
        "Похоже на одновременную передачу с двух рабочих мест: {times}. Это повод для проверки, но не доказательство.",
    ),
    "recording_edited": Text("Signs of editing at {times}.", "Признаки монтажа: {times}."),
}
FAULTS: dict[Fault, Text] = {
    "absent": Text("QSOs that are not on the recording", "Связей, отсутствующих на записи"),
    "call_not_heard": Text("Search QSOs with no other call heard first", "Связей на поиск без услышанного позывного"),
    "two_signals": Text("Two signals at once", "Случаев двух сигналов одновременно"),
    "second_operator": Text("QSOs that show a second operator", "Связей с признаками второго оператора"),
}
_EXCEEDED = Text("{what}: {count}; the rules tolerate {most}.", "{what}: {count}; допускается не больше {most}.")


def remarks_on_file(name: str, call: str, late: bool, rules: Recordings) -> list[Remark]:
    stem = latin(name.rpartition(".")[0] or name).replace("-", "_")
    misnamed = rules.named_after_call and stem not in (file_stem(call), home_call(call))
    return [_remark(kind, rules) for kind, holds in (("recording_late", late), ("recording_name", misnamed)) if holds]


def remarks_on_sound(analysis: Analysis, logbook: Logbook, rules: Recordings) -> list[Remark]:
    remarks = []
    if rules.channel_for_each_radio and logbook.two_radios and not analysis.stereo:
        remarks.append(_remark("recording_mono", rules))
    span = logbook.minutes[1] - logbook.minutes[0]
    if analysis.seconds < (span - 1) * 60:
        remarks.append(_remark("recording_short", rules, has=int(analysis.seconds // 60), needs=span))
    if analysis.overlaps:
        remarks.append(
            _remark("recording_overlaps", rules, times=listed([clock(each.at) for each in analysis.overlaps]))
        )
        remarks[-1].clause = rules.thresholds["two_signals"].clause if "two_signals" in rules.thresholds else None
    if analysis.signs:
        remarks.append(_remark("recording_edited", rules, times=listed([clock(each.at) for each in analysis.signs])))
    return remarks


def counted(lines: Mapping[Fault, Sequence[int]], claimed_qsos: int, rules: Recordings) -> list[FaultCount]:
    counts = []
    for fault in FAULTS:
        threshold, count = rules.thresholds.get(fault), len(lines[fault])
        most = threshold.tolerated(claimed_qsos) if threshold else None
        clause = (threshold.clause or None) if threshold else None
        counts.append(
            FaultCount(
                fault=fault, count=count, tolerated=most, exceeded=most is not None and count > most, clause=clause
            )
        )
    return counts


def remarks_on_counts(counts: list[FaultCount], lines: Mapping[Fault, Sequence[int]]) -> list[Remark]:
    return [
        Remark(
            kind=f"recording_{each.fault}",
            clause=each.clause,
            text=_EXCEEDED.fill(what=FAULTS[each.fault], count=each.count, most=each.tolerated),
            lines=sorted(lines[each.fault])[:_MOST_LINES],
        )
        for each in counts
        if each.exceeded
    ]


def _remark(kind: str, rules: Recordings, **values: object) -> Remark:
    return Remark(kind=kind, clause=rules.clause or None, text=_TEXTS[kind].fill(**values))

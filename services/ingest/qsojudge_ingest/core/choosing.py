"""Which of a heap of files count, when a judge gives them all at once."""

from collections import Counter, defaultdict
from datetime import UTC, datetime

import polars as pl

from qsojudge_domain.judging.own_log import tour_of
from qsojudge_domain.lines import claimed
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.contents import contents
from qsojudge_ingest.core.intake import (
    File,
    Holding,
    Sender,
    has_the_header_of,
    is_late,
    is_sound,
    overlap,
    place,
    under_its_own_call,
)
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import Reading

_NO_TIME = datetime.min.replace(tzinfo=UTC)


def described(reading: Reading, numbers: list[int], rules: Rules) -> list[File]:
    """These logs, as the intake sees them."""
    lines = reading.lines.select("file", "minute", "excluded").filter(pl.col("file").is_in(numbers), claimed)
    in_period = dict(lines.with_columns(tour=tour_of(lines, rules)).group_by("file").agg(pl.count("tour")).iter_rows())
    held = contents(reading.lines, numbers, rules)
    return [
        File(
            number,
            log.call,
            log.alias,
            log.part,
            log.sha256,
            log.received_at,
            late=is_late(log.received_at, rules),
            sound=is_sound(in_period.get(number, 0), log.claimed_qsos),
            content=held[number],
        )
        for number, log in ((number, reading.logs[number]) for number in numbers)
    ]


def choose_files(reading: Reading, rules: Rules) -> None:
    """Takes them in the order of receipt, and by name where they have no time. Those left out go to `reading.refused`."""
    logs = reading.logs
    for files in _sharing_a_call(reading, rules):
        for file in files:
            if any(has_the_header_of(file, other) for other in files):
                logs[file.number].call, logs[file.number].alias = under_its_own_call(file).call, None
    for files in _sharing_a_call(reading, rules):
        held: list[File] = []
        for file in files:
            placement = place(
                file, [Holding(file.call, held, vouched_for=True)], Sender(judge=True, in_a_heap=True), "judging"
            )
            if placement.state == "current":
                held = [*(each for each in held if each not in placement.replaces), file]
        for file in (each for each in files if each not in held):
            rival = max(held, key=lambda each: overlap(each, file))
            refusal = Refused("superseded", _why_not(file, rival), call=file.call, file=logs[rival.number].name)
            reading.refuse(file.number, refusal)


def _sharing_a_call(reading: Reading, rules: Rules) -> list[list[File]]:
    logs = reading.logs
    counts = Counter(log.call for log in logs.values())
    contested = [number for number, log in logs.items() if counts[log.call] > 1]
    contested.sort(key=lambda number: (logs[number].received_at or _NO_TIME, logs[number].name, logs[number].sha256))
    groups = defaultdict(list)
    for file in described(reading, contested, rules) if contested else ():
        groups[file.call].append(file)
    return list(groups.values())


def _why_not(file: File, rival: File) -> str | None:
    causes = {
        "superseded_late": file.late and not rival.late,
        "superseded_broken": rival.sound and not file.sound,
        "superseded_later": file.received_at and rival.received_at and rival.received_at > file.received_at,
        "superseded_fuller": rival.content.qsos > file.content.qsos,
        "superseded_same": rival.sha256 == file.sha256,
    }
    return next((cause for cause, holds in causes.items() if holds), None)

"""Which of a heap of files count, when a judge gives them all at once."""

from collections import Counter
from datetime import UTC, datetime

import polars as pl

from qsojudge_domain.judging.own_log import tour_of
from qsojudge_domain.lines import claimed
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.intake import File, Holding, Sender, is_late, is_sound, overlap, place
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import Reading

_NO_TIME = datetime.min.replace(tzinfo=UTC)


def described(reading: Reading, numbers: list[int], rules: Rules) -> list[File]:
    """These logs, as the intake sees them."""
    lines = reading.lines.select("file", "minute", "excluded").filter(pl.col("file").is_in(numbers), claimed)
    in_period = dict(lines.with_columns(tour=tour_of(lines, rules)).group_by("file").agg(pl.count("tour")).iter_rows())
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
        )
        for number, log in ((number, reading.logs[number]) for number in numbers)
    ]


def choose_files(reading: Reading, rules: Rules) -> None:
    """Takes them in the order of receipt, and by name where they have no time. Those left out go to `reading.refused`."""
    logs = reading.logs
    counts = Counter(log.call for log in logs.values())
    contested = [number for number, log in logs.items() if counts[log.call] > 1]
    contested.sort(key=lambda number: (logs[number].received_at or _NO_TIME, logs[number].name, logs[number].sha256))
    held: dict[str, list[File]] = {}
    left_out: list[tuple[File, str | None]] = []
    for file in described(reading, contested, rules) if contested else ():
        files = held.get(file.call, [])
        placement = place(file, [Holding(file.call, files)], Sender(judge=True), "judging")
        if placement.state == "current":
            held[file.call] = [*(each for each in files if each not in placement.replaces), file]
            left_out += [(each, None) for each in placement.replaces]
        else:
            left_out.append((file, placement.aside_because and f"superseded_{placement.aside_because}"))
    for file, cause in left_out:
        rival = max(held[file.call], key=lambda each: overlap(each.part, file.part))
        reading.refuse(file.number, Refused("superseded", cause, call=file.call, file=logs[rival.number].name))

"""Ties a ruling to its QSO, so that it survives a new version of the log."""

from collections import Counter

import polars as pl

from qsojudge_domain.rulings import QsoKey, Ruling

_NAMED = ("minute", "band", "mode", "call")


def keys_of(log: pl.DataFrame) -> list[QsoKey]:
    """The key of each row of one entry's lines."""
    seen: Counter[tuple[object, ...]] = Counter()
    keys = []
    for minute, band, mode, call, fault, written in log.select(*_NAMED, "fault_en", "text").iter_rows():
        same = (minute, band, mode, call, text := " ".join(written.split()) if fault else None)
        keys.append(QsoKey(minute=minute, band=band, mode=mode, call=call, text=text, occurrence=seen[same]))
        seen[same] += 1
    return keys


def ruled_rows(lines: pl.DataFrame, rulings: list[Ruling]) -> dict[int, list[int]]:
    """The rows of each ruling on QSOs, by the ruling's id. A QSO that is gone is left out."""
    on_qsos = [ruling for ruling in rulings if (ruling.qso or ruling.qsos) and not ruling.lapsed]
    if not on_qsos:
        return {}
    ruled = lines.with_row_index("at").filter(pl.col("entry").is_in([ruling.call for ruling in on_qsos]))
    rows = {
        (call, *key.model_dump().values()): row
        for (call,), log in ruled.partition_by("entry", as_dict=True).items()
        for key, row in zip(keys_of(log), log["at"], strict=True)
    }
    return {
        ruling.id: [
            row
            for key in ([ruling.qso] if ruling.qso else ruling.qsos)
            if (row := rows.get((ruling.call, *key.model_dump().values()))) is not None
        ]
        for ruling in on_qsos
    }

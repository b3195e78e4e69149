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


def ruled_rows(lines: pl.DataFrame, rulings: list[Ruling]) -> dict[int, int]:
    """The row of each ruling on a QSO, by the ruling's id. A ruling whose QSO is gone is left out."""
    calls = [ruling.call for ruling in rulings if ruling.qso]
    if not calls:
        return {}
    logs = lines.with_row_index("at").filter(pl.col("entry").is_in(calls)).partition_by("entry", as_dict=True)
    rows = {}
    for ruling in rulings:
        if ruling.qso and (log := logs.get((ruling.call,))) is not None:
            found = log.filter(_matches(ruling.qso))["at"]
            if ruling.qso.occurrence < len(found):
                rows[ruling.id] = found[ruling.qso.occurrence]
    return rows


def _matches(key: QsoKey) -> pl.Expr:
    if key.text is not None:
        return pl.col("text").str.replace_all(" +", " ") == key.text
    return pl.all_horizontal(pl.col(name).eq_missing(getattr(key, name)) for name in _NAMED)

"""Several files as the parts of one entry."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl

from qsojudge_domain.bands import BANDS
from qsojudge_ingest.formats.header import Header
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.reading import Reading

_BAND_ORDER = {"": -1} | {band: index for index, band in enumerate(BANDS)}


def named_parts(files_of: dict[str, list[int]], reading: Reading) -> dict[str, dict[int, str]]:
    """Each entry's files in order, with names that tell them apart: by band, by mode, by both, or else by number."""
    parts = {call: {number: reading.logs[number].part for number in files} for call, files in files_of.items()}
    unnamed = [own for own in parts.values() if len(own) > 1 and len(set(own.values()) - {""}) < len(own)]
    if unnamed:
        lines = reading.lines.filter(pl.col("file").is_in([number for own in unnamed for number in own]))
        used = lines.group_by("file").agg(pl.col("band", "mode").cast(pl.String).drop_nulls().unique().sort())
        bands, modes = ({row[0]: "+".join(row[at]) for row in used.iter_rows()} for at in (1, 2))
        namings: list[Callable[[int], str]] = [bands.__getitem__, modes.__getitem__, lambda n: f"{bands[n]}-{modes[n]}"]
        for own in unnamed:
            by_number = [str(number) for number in range(1, len(own) + 1)]
            distinct = (names for each in namings if len(set(names := list(map(each, own))) - {""}) == len(own))
            own.update(zip(list(own), next(distinct, by_number), strict=True))
    return {
        call: dict(sorted(own.items(), key=lambda each: (_BAND_ORDER.get(each[1], len(BANDS)), each[1])))
        for call, own in parts.items()
    }


def common_header(logs: list[Log]) -> Header:
    """The first file's. Where each declares its own band or mode, the entry has all."""
    first, own = logs[0].header, [log.header for log in logs if not log.part and log.call == logs[0].call]
    if len(own) < 2:
        return first
    return replace(
        first,
        band=first.band if all(each.band == first.band for each in own) else None,
        mode=first.mode if all(each.mode == first.mode for each in own) else None,
        labels=[label for label in first.labels if all(label in each.labels for each in own)],
    )

"""The lines as they were written, entry by entry.

They are most of a contest's bytes, and judging needs only the unreadable ones. So the services keep them packed and apart
from the table, and send only those that have changed.
"""

import hashlib
import io
from collections.abc import Callable, Container
from dataclasses import replace
from itertools import accumulate

import polars as pl

from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import Contest, PackedText, looked_up, readable, spans_of

unreadable_text = (pl.when(~readable).then("text") + "").alias("text")
"""A ruling finds an unreadable line by its text, so those stay in the table. Adding nothing frees the others' memory."""


def with_texts_apart(
    contest: Contest, text_of: Callable[[Entry], pl.Series], reading: str, left_out: Container[str]
) -> Contest:
    """`reading` names the version of the reader and rules. Those whose keys are `left_out` are only named."""
    texts, spans = {}, spans_of(contest.lines)
    for entry in contest.entries:
        said = entry.call, [(each.part, each.sha256) for each in entry.files], reading
        key = hashlib.sha256(repr(said).encode()).hexdigest()[:32]
        packed = b"" if key in left_out else packed_log(text_of(entry).to_frame())
        texts[entry.call] = PackedText(key, spans[entry.call][0], packed)
    return replace(contest, texts=texts)


def with_text(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    """Any lines of a checked contest, with `text` filled in."""
    calls = lines["entry"].drop_nulls().unique().to_list() if contest.texts else []
    if not calls:
        return lines
    logs = [pl.read_ipc(contest.texts[call].packed).to_series() for call in calls]
    starts = accumulate(map(len, logs), initial=0)
    shifts = {call: start - contest.texts[call].first_row for call, start in zip(calls, starts, strict=False)}
    places = lines.select(pl.col("row") + looked_up("entry", shifts, pl.Int64())).to_series()
    return lines.with_columns(text=pl.concat(logs, rechunk=True).gather(places))


def packed_log(lines: pl.DataFrame) -> bytes:
    """One log's part of a larger table, as `pl.read_ipc` takes it."""
    # The oldest layout stores each string once and whole, where a view would drag its whole buffer along.
    lines.write_ipc(file := io.BytesIO(), compression="zstd", compat_level=pl.CompatLevel.oldest())
    return file.getvalue()

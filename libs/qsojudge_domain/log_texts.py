"""The lines as they were written, entry by entry.

They are most of a contest's bytes, and judging needs only the unreadable ones. So the services keep them packed and apart
from the table, and send only those that have changed.
"""

import hashlib
import io
from collections.abc import Container
from dataclasses import replace
from itertools import accumulate

import polars as pl

from qsojudge_domain.lines import Contest, PackedText, looked_up, readable, spans_of


def with_texts_apart(contest: Contest, left_out: Container[str]) -> Contest:
    """Those whose keys are `left_out` are only named."""
    text, files = contest.lines["text"], {each.call: each.files for each in contest.entries}
    hashes, texts = text.hash(), {}
    for call, span in spans_of(contest.lines).items():
        said = call, [(each.part, each.sha256) for each in files[call]], span[1], hashes.slice(*span).sum()
        key = hashlib.sha256(repr(said).encode()).hexdigest()[:32]
        texts[call] = PackedText(key, span[0], b"" if key in left_out else packed_log(text.slice(*span).to_frame()))
    return replace(without_texts(contest), texts=texts)


def without_texts(contest: Contest) -> Contest:
    """A ruling finds an unreadable line by its text, so those stay."""
    unreadable = contest.lines["fault_en"].count()
    text = pl.when(~readable).then("text") if unreadable else pl.lit(None, pl.String)
    return replace(contest, lines=contest.lines.with_columns(text=text))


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

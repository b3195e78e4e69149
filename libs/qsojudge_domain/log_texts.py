"""The lines as they were written, entry by entry.

They are most of a contest's bytes, and judging needs only the unreadable ones. So they travel apart from the table, and only
when they have changed.
"""

import hashlib
import io
from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from qsojudge_domain.lines import Contest, readable, spans_of


def texts_of(contest: Contest) -> dict[str, pl.Series]:
    """In the table's order, by a key that changes with them."""
    text, files = contest.lines["text"], {each.call: each.files for each in contest.entries}
    hashes, found = text.hash(), {}
    for call, span in spans_of(contest.lines).items():
        said = call, [(each.part, each.sha256) for each in files[call]], span[1], hashes.slice(*span).sum()
        found[hashlib.sha256(repr(said).encode()).hexdigest()[:32]] = text.slice(*span)
    return found


def without_texts(contest: Contest) -> Contest:
    """A ruling finds an unreadable line by its text, so those stay."""
    return replace(contest, lines=contest.lines.with_columns(text=pl.when(~readable).then("text")))


def with_texts(contest: Contest, texts: Iterable[pl.Series]) -> Contest:
    whole = pl.concat([pl.Series("text", dtype=pl.String), *texts], rechunk=True)
    return replace(contest, lines=contest.lines.with_columns(whole))


def pack_text(text: pl.Series) -> bytes:
    # The oldest layout stores each string once and whole, where a view would drag its whole buffer along.
    text.to_frame().write_ipc(file := io.BytesIO(), compression="zstd", compat_level=pl.CompatLevel.oldest())
    return file.getvalue()


def unpack_text(packed: bytes) -> pl.Series:
    return pl.read_ipc(packed).to_series()

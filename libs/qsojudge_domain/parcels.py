"""A contest as one Parquet file: its lines as the table, and all the rest in the file's metadata."""

import io

import polars as pl
from pydantic import BaseModel

from qsojudge_domain.columns import CHECKING, VERDICT, WORD
from qsojudge_domain.diagnoses import Diagnosis
from qsojudge_domain.entries import Entry, Notice
from qsojudge_domain.file_actions import FileAction
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import parse_rules
from qsojudge_domain.rulings import Ruling

_KEY = "qsojudge"


class _Head(BaseModel):
    format: int = 1
    rules: str
    entries: list[Entry]
    rulings: list[Ruling]
    notices: list[Notice] = []
    file_actions: list[FileAction] = []
    diagnoses: list[Diagnosis] = []
    trial_rows: int = 0
    """They stand at the end of the table."""


def pack(contest: Contest) -> bytes:
    head = _Head(
        format=2,
        rules=contest.rules.source,
        entries=contest.entries,
        rulings=contest.rulings,
        notices=contest.notices,
        file_actions=contest.file_actions,
        diagnoses=contest.diagnoses,
        trial_rows=0 if contest.trial is None else contest.trial.height,
    )
    lines = contest.lines if contest.trial is None else pl.concat([contest.lines, contest.trial])
    file = io.BytesIO()
    metadata = {_KEY: head.model_dump_json(exclude_defaults=True)}
    lines.write_parquet(file, compression="zstd", compression_level=1, statistics=False, metadata=metadata)
    return file.getvalue()


def unpack(parcel: bytes) -> Contest:
    head = _Head.model_validate_json(pl.read_parquet_metadata(io.BytesIO(parcel))[_KEY])
    lines = pl.read_parquet(parcel).rechunk()
    if head.format == 1:  # its name for this column could clash with an exchange field's
        lines = lines.rename({"sent_no_log": "without_log"}, strict=False)
    if "verdict" in lines.columns and "written" not in lines.columns:
        lines = lines.with_columns(written=pl.lit(None, pl.String), other_day=False)
    if "verdict" in lines.columns and "claimable" not in lines.columns:
        lines = lines.with_columns(
            pl.col("verdict", "overruled").cast(pl.String).cast(VERDICT),
            *(pl.lit(None, CHECKING[name]).alias(name) for name in ("limit", "spent")),
            *([pl.col("points").alias("worth")] if "points" in lines.columns else []),
            scored_as=pl.lit("", WORD),
            claimable=pl.col("verdict") == "ok",
        )
    own = lines.height - head.trial_rows
    return Contest(
        parse_rules(head.rules),
        head.entries,
        lines[:own],
        head.rulings,
        head.notices,
        head.file_actions,
        diagnoses=head.diagnoses,
        trial=lines[own:] if head.trial_rows else None,
    )

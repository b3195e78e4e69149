"""A contest as one Parquet file: its lines as the table, and all the rest in the file's metadata."""

import io

import polars as pl
from pydantic import BaseModel

from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import parse_rules
from qsojudge_domain.rulings import Ruling

_KEY = "qsojudge"


class _Head(BaseModel):
    rules: str
    entries: list[Entry]
    rulings: list[Ruling]


def pack(contest: Contest) -> bytes:
    head = _Head(rules=contest.rules.source, entries=contest.entries, rulings=contest.rulings)
    file = io.BytesIO()
    metadata = {_KEY: head.model_dump_json(exclude_defaults=True)}
    contest.lines.write_parquet(file, compression="zstd", compression_level=1, statistics=False, metadata=metadata)
    return file.getvalue()


def unpack(parcel: bytes) -> Contest:
    head = _Head.model_validate_json(pl.read_parquet_metadata(io.BytesIO(parcel))[_KEY])
    return Contest(parse_rules(head.rules), head.entries, pl.read_parquet(parcel).rechunk(), head.rulings)

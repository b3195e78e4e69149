"""A file's reading in a form that can be stored, so that it is parsed once."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate
from pathlib import Path

import polars as pl
from pydantic import TypeAdapter

from qsojudge_api.logs import Format
from qsojudge_domain.columns import WORD, line_schema
from qsojudge_domain.log_texts import packed_log, unreadable_text
from qsojudge_domain.rules import Rules
from qsojudge_ingest.formats.header import Header
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.reading import Reading


@dataclass(frozen=True)
class _Head:
    encoding: str
    format: Format
    header: Header
    part: str
    call: str
    alias: str | None
    claimed_qsos: int


_HEAD = TypeAdapter(_Head)
FILES_AT_A_TIME = 200


@dataclass(frozen=True)
class Packed:
    """Without the reader's notes, which only a receipt needs."""

    call: str
    alias: str | None
    head: str
    lines: bytes


@lru_cache(maxsize=16)
def _version(source: str) -> str:
    return hashlib.sha256(reader_version() + source.encode()).hexdigest()[:32]


def version_of(rules: Rules) -> str:
    """A reading holds while neither the rules nor the reader's code change."""
    return _version(rules.source)


@cache
def reader_version() -> bytes:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for package in ("qsojudge_ingest.formats", "qsojudge_domain"):
        for path in sorted(Path(str(files(package))).rglob("*")):
            if path.suffix in (".py", ".toml"):
                digest.update(path.read_bytes())
    return digest.digest()


def pack(reading: Reading) -> dict[int, Packed]:
    packed = {}
    as_text = reading.lines.sort("line", maintain_order=True).with_columns(pl.col(pl.Categorical).cast(pl.String))
    for (number,), lines in as_text.partition_by("file", as_dict=True, include_key=False).items():
        log = reading.logs[number]
        head = _Head(log.encoding, log.format, log.header, log.part, log.call, log.alias, log.claimed_qsos)
        packed[number] = Packed(log.call, log.alias, _HEAD.dump_json(head).decode(), packed_log(lines))
    return packed


def unpack_log(packed: Packed, name: str, sha256: str) -> Log:
    return Log(name, sha256, None, **vars(_HEAD.validate_json(packed.head)))


def unpack_lines(packed: Sequence[tuple[int, Packed]], rules: Rules, with_texts: bool = True) -> list[pl.DataFrame]:
    """Each file's table, with its number in `file`. Words are quicker to code for many files at once."""
    words, found = [name for name, kind in line_schema(rules).items() if kind == WORD], list[pl.DataFrame]()
    for first in range(0, len(packed), FILES_AT_A_TIME):
        some = packed[first : first + FILES_AT_A_TIME]
        tables = [pl.read_ipc(each.lines) for _, each in some]
        numbers = pl.DataFrame(
            {"file": [number for number, _ in some], "lines": map(len, tables)}, {"file": pl.UInt32, "lines": pl.UInt32}
        )
        file = numbers.select(pl.col("file").repeat_by("lines").explode())
        lines = file.hstack(pl.concat(tables, rechunk=True).with_columns(pl.col(words).cast(WORD)))
        lines = lines if with_texts else lines.with_columns(unreadable_text)
        found += map(lines.slice, accumulate(map(len, tables), initial=0), map(len, tables))
    return found


def unpack_text(lines: bytes) -> pl.Series:
    return pl.read_ipc(lines, columns=["text"]).to_series()

"""A contest as one file: a ZIP of its head, its entries, its texts and its table of lines.

The table is in Parquet files, of which each later one adds or replaces columns. So a service passes on as bytes whatever it
has not changed, and need not read again what the parcel before had too. Release 0.1 wrote one Parquet file, with
all the rest in its metadata.
"""

import hashlib
import io
import zipfile
from collections.abc import Hashable
from dataclasses import replace

import polars as pl
from pydantic import BaseModel, TypeAdapter

from qsojudge_domain.columns import CHECKING, ROW, VERDICT, WORD
from qsojudge_domain.diagnoses import Diagnosis
from qsojudge_domain.entries import Entry, Notice
from qsojudge_domain.file_actions import FileAction
from qsojudge_domain.lines import Contest, PackedText
from qsojudge_domain.rules import parse_rules
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.threads import on_all_cores

_ENTRIES = TypeAdapter(list[Entry])
_OF_LOGS = ("entries", "lines/", "schema")
_IMPLIED = {"row": pl.int_range(pl.len(), dtype=ROW), "logged_call": pl.col("call")}
"""What a column holds that is in no file. Any other is null."""


class _Head(BaseModel):
    format: int = 1
    rules: str
    entries: list[Entry] = []
    rulings: list[Ruling]
    notices: list[Notice] = []
    file_actions: list[FileAction] = []
    diagnoses: list[Diagnosis] = []
    texts: dict[str, tuple[str, int]] = {}
    trial_rows: int = 0
    """In one Parquet file, they stand at the end of the table."""


def pack(contest: Contest) -> bytes:
    return Carrier().pack(contest)


def unpack(parcel: bytes) -> Contest:
    return Carrier().unpack(parcel)


class Carrier:
    """For a contest's parcels in turn. A column that is as it was the last time is neither read nor encoded again."""

    def __init__(self) -> None:
        self._columns: dict[tuple[bytes, str], pl.Series] = {}
        self._entries: dict[bytes, list[Entry]] = {}
        self._encoded: dict[str, tuple[pl.Series, bytes]] = {}
        self._digests: dict[str, bytes] = {}
        self.worked_out: dict[Hashable, pl.DataFrame] = {}
        """For what follows from the last parcel's entries and lines. It is emptied before others are unpacked."""

    def pack(self, contest: Contest) -> bytes:
        entries = _ENTRIES.dump_json(contest.entries, exclude_defaults=True)
        return _zipped({"entries.json": entries}, contest, self._files(contest.lines, pl.DataFrame()))

    def repack(self, parcel: bytes, was: Contest, now: Contest) -> bytes:
        """`was` is the parcel unpacked, and `now` has the same entries and rows."""
        if _is_one_table(parcel):
            return self.pack(now)
        return _zipped(_members(parcel, "entries", "lines/"), now, self._files(now.lines, was.lines))

    def _files(self, lines: pl.DataFrame, stored: pl.DataFrame) -> list[bytes]:
        """One for each column that `stored` lacks or has otherwise."""

        def encoded(column: pl.Series) -> tuple[pl.Series, bytes]:
            last = self._encoded.get(column.name)
            return column, last[1] if last and _are_equal(column, last[0]) else _parquet(column.to_frame())

        new = on_all_cores(encoded, [each for each in lines if not _goes_without_saying(each, lines, stored)])
        self._encoded = {each[0].name: each for each in new}
        return [file for _, file in new]

    def unpack(self, parcel: bytes) -> Contest:
        if _is_one_table(parcel):
            self.worked_out.clear()
            self._digests = {}
            return _unpack_one_table(parcel)
        members = _members(parcel, "")
        digests = {name: _digest(each) for name, each in members.items() if name.startswith(_OF_LOGS)}
        if digests != self._digests:
            self.worked_out.clear()
        self._digests = digests
        head = _Head.model_validate_json(members["head.json"])
        schema = pl.read_parquet(members["schema.parquet"]).schema
        stored = self._table([(digests[name], each) for name, each in members.items() if name.startswith("lines/")])
        lines = stored.with_columns(
            _IMPLIED.get(name, pl.lit(None, kind)).alias(name) for name, kind in schema.items() if name not in stored
        )
        trial = pl.read_parquet(members["trial.parquet"]) if "trial.parquet" in members else None
        texts = {
            call: PackedText(key, first, members.get(f"texts/{key}", b"")) for call, (key, first) in head.texts.items()
        }
        if (digest := digests["entries.json"]) not in self._entries:
            self._entries = {digest: _ENTRIES.validate_json(members["entries.json"])}
        return replace(_contest(head, self._entries[digest], lines.select(schema.names()), trial), texts=texts)

    def _table(self, files: list[tuple[bytes, bytes]]) -> pl.DataFrame:
        """Each file comes after its digest."""
        latest = {name: digest for digest, file in files for name in pl.read_parquet_schema(file)}
        keys, file_of = [(digest, name) for name, digest in latest.items()], dict(files)
        self._columns = {key: self._columns[key] for key in keys if key in self._columns}
        self._encoded = self._encoded if self._columns else {}  # its memory is free for other logs
        new = [key for key in keys if key not in self._columns]
        read = on_all_cores(lambda key: pl.read_parquet(file_of[key[0]], columns=[key[1]]).rechunk().to_series(), new)
        self._columns |= zip(new, read, strict=True)
        return pl.DataFrame([self._columns[key] for key in keys])


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _zipped(members: dict[str, bytes], contest: Contest, columns: list[bytes]) -> bytes:
    """With the head and the further columns."""
    head = _Head(
        format=3,
        rules=contest.rules.source,
        rulings=contest.rulings,
        notices=contest.notices,
        file_actions=contest.file_actions,
        diagnoses=contest.diagnoses,
        texts={call: (each.key, each.first_row) for call, each in contest.texts.items()},
    )
    members |= {f"texts/{each.key}": each.packed for each in contest.texts.values() if each.packed}
    lines, tables = contest.lines, sum(name.startswith("lines/") for name in members)
    members |= {
        "head.json": head.model_dump_json(exclude_defaults=True).encode(),
        "schema.parquet": _parquet(lines.clear()),
    }
    members |= {f"lines/{number}.parquet": each for number, each in enumerate(columns, tables)}
    if contest.trial is not None:
        members["trial.parquet"] = _parquet(contest.trial)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content, zipfile.ZIP_DEFLATED if name.endswith(".json") else zipfile.ZIP_STORED, 1)
    return file.getvalue()


def _goes_without_saying(column: pl.Series, lines: pl.DataFrame, stored: pl.DataFrame) -> bool:
    if column.name in stored:
        same = stored[column.name]
    elif column.name in _IMPLIED:
        same = lines.select(_IMPLIED[column.name]).to_series()
    else:
        return len(column) == column.null_count() > 0
    return len(column) == column.null_count() == same.null_count() or _are_equal(column, same)


def _are_equal(one: pl.Series, other: pl.Series) -> bool:
    return one.dtype == other.dtype and one.to_physical().equals(other.to_physical())


def _parquet(table: pl.DataFrame) -> bytes:
    table.write_parquet(file := io.BytesIO(), compression="zstd", compression_level=1, statistics=False)
    return file.getvalue()


def _members(parcel: bytes, *beginnings: str) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(parcel)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.startswith(beginnings)}


def _is_one_table(parcel: bytes) -> bool:
    return parcel.startswith(b"PAR1")


def _unpack_one_table(parcel: bytes) -> Contest:
    head = _Head.model_validate_json(pl.read_parquet_metadata(io.BytesIO(parcel))["qsojudge"])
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
    return _contest(head, head.entries, lines[:own], lines[own:] if head.trial_rows else None)


def _contest(head: _Head, entries: list[Entry], lines: pl.DataFrame, trial: pl.DataFrame | None) -> Contest:
    rules = parse_rules(head.rules)
    return Contest(
        rules, entries, lines, head.rulings, head.notices, head.file_actions, diagnoses=head.diagnoses, trial=trial
    )

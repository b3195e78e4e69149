"""An edition as one ZIP from which anybody can judge it again. The format is described in docs/committee.md."""

import hashlib
import io
import json
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from importlib.metadata import version
from typing import IO, Literal

import polars as pl
from pydantic import BaseModel, TypeAdapter

from qsojudge_api.results import Results
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.columns import VERDICT, WORD, line_schema
from qsojudge_domain.entries import Entry
from qsojudge_domain.erasure import Erasure
from qsojudge_domain.judging_corrections import JudgingCorrection
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.threads import one_ahead
from qsojudge_scoring.core.outcome import Outcome
from qsojudge_scoring.core.public import ENTRY_FIELDS, RULING_FIELDS, as_archived, public_entries, public_rulings

MAX_ARCHIVE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 4_000_000_000
MAX_MEMBER_BYTES = 100_000_000
MAX_MEMBERS = 50_000
_BYTES_FOR_ANY_CONTEST, _BYTES_FOR_EACH_LOG = 10_000_000, 20_000
"""What the JSON documents may take. They are parsed whole, and that needs many times their size."""
_ENTRIES, _RULINGS = TypeAdapter(list[Entry]), TypeAdapter(list[Ruling])
_LEAST_LINE_BYTES = 100
_TIME = "%Y-%m-%d %H:%M"


class Manifest(BaseModel):
    format: Literal[1] = 1
    made_by: str
    contest: str
    edition: int
    kind: str
    published_at: datetime
    corrections: list[JudgingCorrection] = []
    files: dict[str, str]
    """The SHA-256 of every other file."""


@dataclass(frozen=True)
class Archive:
    manifest: Manifest
    fingerprint: str
    altered: list[str]
    """The files that are not as the manifest lists them."""
    contest: Contest
    decided: pl.DataFrame
    """The published `verdict` and `points` of each line."""
    results: Results


def write_archive(
    outcome: Outcome, edition: int, kind: str, published_at: datetime, reach: Callable[[float], None] = lambda _: None
) -> tuple[bytes, str]:
    """The ZIP and its fingerprint, the SHA-256 of its manifest. `reach` is told the share that is done."""
    hashes = {}
    with zipfile.ZipFile(written := io.BytesIO(), "w") as archive:

        def add(name: str, content: bytes) -> str:
            member = zipfile.ZipInfo(name, published_at.timetuple()[:6])
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=3)
            return hashlib.sha256(content).hexdigest()

        for name, sha256 in one_ahead(lambda file: (file[0], add(*file)), _files(outcome)):
            hashes[name] = sha256
            reach(min(1, len(hashes) / (1 + len(outcome.contest.entries))))
        manifest = Manifest(
            made_by=f"qsojudge {version('qsojudge')}",
            contest=outcome.results.contest,
            edition=edition,
            kind=kind,
            published_at=published_at,
            corrections=sorted(outcome.contest.corrections),
            files=hashes,
        )
        fingerprint = add("manifest.json", manifest.model_dump_json(indent=1).encode())
    return written.getvalue(), fingerprint


def _files(outcome: Outcome) -> Iterator[tuple[str, bytes]]:
    contest = outcome.contest
    yield "rules.toml", contest.rules.source.encode()
    yield "entries.json", _ENTRIES.dump_json(public_entries(contest), indent=1, include={"__all__": ENTRY_FIELDS})
    yield "rulings.json", _RULINGS.dump_json(public_rulings(contest), indent=1, include={"__all__": RULING_FIELDS})
    yield "results.json", outcome.results.model_dump_json(indent=1).encode()
    time = pl.from_epoch(pl.col("minute").cast(pl.Int64) * 60).dt.strftime(_TIME)
    for first, part, entries in outcome.in_parts():
        lines = as_archived(part, contest).with_columns(time=time).select(list(_log_schema(contest.rules)))
        for entry in entries:
            start, length = outcome.spans[entry.call]
            lines.slice(start - first, length).write_ndjson(written := io.BytesIO())
            yield _log_name(entry), written.getvalue()


def _log_name(entry: Entry) -> str:
    return f"logs/{file_stem(entry.call)}.jsonl"


def _log_schema(rules: Rules) -> dict[str, pl.DataType]:
    columns = {"part": WORD, **line_schema(rules), "verdict": VERDICT, "points": pl.Int32()}
    return {
        ("time" if name == "minute" else name): (pl.String() if name == "minute" else kind)
        for name, kind in columns.items()
    }


def _demand_a_sane_size(members: list[zipfile.ZipInfo]) -> None:
    if len(members) > MAX_MEMBERS:
        raise ValueError(f"holds more than {MAX_MEMBERS} files")
    if sum(each.file_size for each in members) > MAX_UNPACKED_BYTES:
        raise ValueError(f"unpacks to more than {MAX_UNPACKED_BYTES // 1_000_000} MB")
    for each in members:
        if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("is packed by an unusual method")
        for_a_document = min(MAX_MEMBER_BYTES, _BYTES_FOR_ANY_CONTEST + _BYTES_FOR_EACH_LOG * len(members))
        if each.file_size > (most := MAX_MEMBER_BYTES if each.filename.startswith("logs/") else for_a_document):
            raise ValueError(f"{each.filename[:60]} unpacks to more than {most // 1_000_000} MB")


def names_somebody(archive: bytes, erasure: Erasure) -> bool:
    """In the judges' words; or, in an archive of release 0.1, in a line that could not be read."""
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        names = {"rulings.json", *(f"logs/{file_stem(call)}.jsonl" for call in erasure.calls)} & set(opened.namelist())
        texts = [opened.read(name).decode() for name in names]
    documents = (each for text in texts for each in ([text] if text.startswith("[") else text.splitlines()))
    return any(erasure.scrubbed(each) != each for each in documents)


class _BadLog(ValueError):
    pass


def _table_of(schema: dict[str, pl.DataType], log: tuple[Entry, bytes]) -> pl.DataFrame:
    entry, content = log
    as_text = {name: pl.String() if kind in (WORD, VERDICT) else kind for name, kind in schema.items()}
    try:
        lines = pl.scan_ndjson(content, schema=as_text).cast(pl.Schema(schema))
        return lines.with_columns(entry=pl.lit(entry.call, WORD)).collect()
    except pl.exceptions.PolarsError as error:
        raise _BadLog(f"{_log_name(entry)}: {str(error).strip()[:300]}") from error


def read_archive(file: IO[bytes]) -> Archive:
    """Raises ValueError, naming the file inside and the cause, if it is no archive of ours."""
    name = "the archive"
    try:
        if file.seek(0, io.SEEK_END) > MAX_ARCHIVE_BYTES:
            raise ValueError(f"is larger than {MAX_ARCHIVE_BYTES // 1_000_000} MB")
        with zipfile.ZipFile(file) as archive:
            _demand_a_sane_size(members := archive.infolist())
            hashes: dict[str, str] = {}

            def read(member: str) -> bytes:
                nonlocal name
                name = member
                with archive.open(member) as opened:  # a plain read would unpack more than the stated size
                    content = opened.read(archive.getinfo(member).file_size + 1)
                hashes[member] = hashlib.sha256(content).hexdigest()
                return content

            manifest = Manifest.model_validate_json(read("manifest.json"))
            rules = parse_rules(read("rules.toml").decode(), "rules")
            entries, rulings = (
                _ENTRIES.validate_json(read("entries.json")),
                _RULINGS.validate_json(read("rulings.json")),
            )
            results = Results.model_validate(json.loads(read("results.json")))
            if len({entry.call for entry in entries}) < len(entries):
                raise ValueError("entries.json lists an entry twice")
            schema = _log_schema(rules)

            def log_of(entry: Entry) -> tuple[Entry, bytes]:
                content = read(_log_name(entry))
                if content.count(b"\n") > len(content) / _LEAST_LINE_BYTES:
                    raise ValueError("holds more lines than a log can")
                return entry, content

            logs = [pl.DataFrame(schema=schema | {"entry": WORD})]
            logs += one_ahead(partial(_table_of, schema), map(log_of, entries))
            name = "logs"
            minute = (pl.col("time").str.to_datetime(_TIME).dt.epoch("s") // 60).cast(pl.Int32)
            lines = pl.concat(logs, rechunk=True).with_columns(minute=minute)
            present = Counter(each.filename for each in members if not each.is_dir())
    except _BadLog:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        RuntimeError,
        EOFError,
        ValueError,
        pl.exceptions.PolarsError,
    ) as error:
        raise ValueError(f"{name}: {str(error).strip()[:300]}") from error
    fingerprint = hashes.pop("manifest.json")
    names = {*manifest.files, *present} - {"manifest.json"}
    altered = sorted(each for each in names if manifest.files.get(each, "") != hashes.get(each) or present[each] != 1)
    contest = Contest(
        rules,
        entries,
        lines.select("entry", "part", *line_schema(rules)),
        rulings,
        corrections=frozenset(manifest.corrections),
    )
    return Archive(manifest, fingerprint, altered, contest, lines.select("verdict", "points"), results)

"""An edition as one ZIP from which anybody can judge it again. The format is described in docs/committee.md."""

import hashlib
import io
import json
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from typing import IO, Literal

import polars as pl
from pydantic import BaseModel, TypeAdapter

from qsojudge_api.results import Results
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.columns import VERDICT, WORD, line_schema
from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_domain.rulings import Ruling
from qsojudge_scoring.core.outcome import Outcome

MAX_UNPACKED_BYTES = 4_000_000_000
_ENTRIES, _RULINGS = TypeAdapter(list[Entry]), TypeAdapter(list[Ruling])
_TIME = "%Y-%m-%d %H:%M"


class Manifest(BaseModel):
    format: Literal[1] = 1
    made_by: str
    contest: str
    edition: int
    kind: str
    published_at: datetime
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


def write_archive(outcome: Outcome, edition: int, kind: str, published_at: datetime) -> tuple[bytes, str]:
    """The ZIP and its fingerprint, the SHA-256 of its manifest."""
    hashes = {}
    with zipfile.ZipFile(written := io.BytesIO(), "w") as archive:

        def add(name: str, content: bytes) -> str:
            member = zipfile.ZipInfo(name, published_at.timetuple()[:6])
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=3)
            return hashlib.sha256(content).hexdigest()

        for name, content in _files(outcome):
            hashes[name] = add(name, content)
        manifest = Manifest(
            made_by=f"qsojudge {version('qsojudge')}",
            contest=outcome.results.contest,
            edition=edition,
            kind=kind,
            published_at=published_at,
            files=hashes,
        )
        fingerprint = add("manifest.json", manifest.model_dump_json(indent=1).encode())
    return written.getvalue(), fingerprint


def _files(outcome: Outcome) -> Iterator[tuple[str, bytes]]:
    contest = outcome.contest
    yield "rules.toml", contest.rules.source.encode()
    # A file's own name may be its sender's, so that goes too.
    yield (
        "entries.json",
        _ENTRIES.dump_json(
            contest.entries, indent=1, exclude={"__all__": {"personal", "files", "evidence", "remarks"}}
        ),
    )
    yield (
        "rulings.json",
        _RULINGS.dump_json(contest.rulings, indent=1, exclude={"__all__": {"correction": {"operators", "coaches"}}}),
    )
    yield "results.json", outcome.results.model_dump_json(indent=1).encode()
    time = pl.from_epoch(pl.col("minute").cast(pl.Int64) * 60).dt.strftime(_TIME)
    lines = contest.lines.with_columns(call="logged_call", time=time).select(list(_log_schema(contest.rules)))
    for entry in contest.entries:
        yield _log_name(entry), lines.slice(*outcome.spans[entry.call]).write_ndjson().encode()


def _log_name(entry: Entry) -> str:
    return f"logs/{file_stem(entry.call)}.jsonl"


def _log_schema(rules: Rules) -> dict[str, pl.DataType]:
    columns = {"part": WORD, **line_schema(rules), "verdict": VERDICT, "points": pl.Int32()}
    return {
        ("time" if name == "minute" else name): (pl.String() if name == "minute" else kind)
        for name, kind in columns.items()
    }


def read_archive(file: IO[bytes]) -> Archive:
    """Raises ValueError, naming the file inside and the cause, if it is no archive of ours."""
    name = "the archive"
    try:
        with zipfile.ZipFile(file) as archive:
            members = archive.infolist()
            if sum(each.file_size for each in members) > MAX_UNPACKED_BYTES:
                raise ValueError(f"unpacks to more than {MAX_UNPACKED_BYTES} bytes")
            if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in members):
                raise ValueError("is packed by an unusual method")
            hashes: dict[str, str] = {}

            def read(member: str) -> bytes:
                nonlocal name
                name = member
                content = archive.read(member)
                hashes[member] = hashlib.sha256(content).hexdigest()
                return content

            manifest = Manifest.model_validate_json(read("manifest.json"))
            rules = parse_rules(read("rules.toml").decode(), "rules")
            entries, rulings = (
                _ENTRIES.validate_json(read("entries.json")),
                _RULINGS.validate_json(read("rulings.json")),
            )
            results = Results.model_validate(json.loads(read("results.json")))
            schema = _log_schema(rules)
            logs = [pl.DataFrame(schema=schema | {"entry": WORD})]
            for entry in entries:
                log = pl.read_ndjson(
                    read(_log_name(entry)),
                    schema={name: pl.String() if kind in (WORD, VERDICT) else kind for name, kind in schema.items()},
                )
                logs.append(log.cast(pl.Schema(schema)).with_columns(entry=pl.lit(entry.call, WORD)))
            name = "logs"
            minute = (pl.col("time").str.to_datetime(_TIME).dt.epoch("s") // 60).cast(pl.Int32)
            lines = pl.concat(logs, rechunk=True).with_columns(minute=minute)
            present = Counter(each.filename for each in members if not each.is_dir())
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
    contest = Contest(rules, entries, lines.select("entry", "part", *line_schema(rules)), rulings)
    return Archive(manifest, fingerprint, altered, contest, lines.select("verdict", "points"), results)

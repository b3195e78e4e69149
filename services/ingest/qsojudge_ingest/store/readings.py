"""Parsed files, kept so that each is parsed once for each version of the rules and the reader."""

from collections.abc import Container
from dataclasses import dataclass, field, replace

import polars as pl
from sqlmodel import Session, col, select

from qsojudge_domain.columns import line_schema
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.entering import Described
from qsojudge_ingest.core.packing import (
    FILES_AT_A_TIME,
    Packed,
    pack,
    unpack_lines,
    unpack_log,
    unpack_text,
    version_of,
)
from qsojudge_ingest.core.residues import Residue
from qsojudge_ingest.formats.log import Log, LogFile
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import Reading, read_logs
from qsojudge_ingest.store.files import data_of
from qsojudge_ingest.store.tables import ReadingRow, Submission


@dataclass
class Parsed:
    """Files that had no stored reading, by their hashes and numbers. Parsing is slow, so it is done before a write begins."""

    rules: Rules
    packed: dict[tuple[int, str], Packed] = field(default_factory=dict)
    refused: dict[tuple[int, str], Refused] = field(default_factory=dict)
    unpacked: dict[tuple[int, str], tuple[Log, pl.DataFrame]] = field(default_factory=dict)
    """Also those that had one."""
    described: Described = field(default_factory=dict)
    with_texts: bool = True
    """Or only with those of unreadable lines."""

    def of_only(self, files: Container[int]) -> "Parsed":
        """For a later run. What has only just been parsed is left out, as it may yet fail to be stored."""
        stored = {key: each for key, each in self.unpacked.items() if key[0] in files and key not in self.packed}
        return Parsed(self.rules, unpacked=stored, described=self.described)


def _key(submission: Submission) -> tuple[int, str]:
    return submission.id or 0, submission.sha256


def parse_missing(session: Session, files: list[Submission], parsed: Parsed) -> Parsed:
    stored = set(session.exec(select(ReadingRow.submission).where(*_among(files, parsed.rules))))
    done = parsed.packed.keys() | parsed.refused.keys()
    missing = [each for each in files if each.id not in stored and _key(each) not in done]
    for first in range(0, len(missing), FILES_AT_A_TIME):
        some = missing[first : first + FILES_AT_A_TIME]
        reading = read_logs((LogFile(each.name, data_of(session, each)) for each in some), parsed.rules)
        parsed.packed |= {_key(some[number]): each for number, each in pack(reading).items()}
        parsed.refused |= {_key(some[number]): refusal for number, (_, refusal) in reading.refused.items()}
    return parsed


def reading_row(submission: Submission, packed: Packed, rules: Rules) -> ReadingRow:
    """The submission takes the reading's alias."""
    submission.alias = None if packed.alias == submission.call else packed.alias
    return ReadingRow(
        submission=submission.id or 0,
        contest=submission.contest,
        version=version_of(rules),
        head=packed.head,
        lines=packed.lines,
    )


def keep_parsed(session: Session, files: list[Submission], parsed: Parsed) -> dict[str, str]:
    """Gives the calls that the files are now read under, where those differ from the stored ones."""
    fresh = [(each, parsed.packed[_key(each)]) for each in files if _key(each) in parsed.packed]
    for submission, packed in fresh:
        session.merge(reading_row(submission, packed, parsed.rules))
    return {
        submission.call: packed.call
        for submission, packed in fresh
        if submission.call not in (packed.call, packed.alias)
    }


def reading_of(session: Session, files: list[Submission], parsed: Parsed) -> Reading:
    """What `read_logs` would give, by the submissions' numbers."""
    _unpack_missing(session, [each for each in files if _key(each) not in parsed.unpacked], parsed)
    reading, tables = Reading(), []
    for each in sorted(files, key=lambda each: each.call):  # as the contest's table will have them
        number = each.id or 0
        if _key(each) not in parsed.unpacked:
            reading.refused[number] = each.name, parsed.refused[_key(each)]
            continue
        log, lines = parsed.unpacked[_key(each)]
        tables.append(lines)
        log = reading.logs[number] = replace(
            log, name=each.name, received_at=None if each.excused else each.received_at
        )
        if log.alias == each.call:  # its header has a friend's call
            log.call, log.alias = each.call, None
        if each.erased:
            log.header = replace(log.header)
            Residue.model_validate_json(each.erased).restore(log, parsed.rules)
    reading.logs = dict(sorted(reading.logs.items()))
    empty = pl.DataFrame(schema={"file": pl.UInt32()} | line_schema(parsed.rules))
    reading.lines = pl.concat(tables or [empty], rechunk=True)
    return reading


def text_of(session: Session, number: int, sha256: str, parsed: Parsed) -> pl.Series:
    """Of each line of a file that has been read."""
    if packed := parsed.packed.get((number, sha256)):
        return unpack_text(packed.lines)
    return unpack_text(session.exec(select(ReadingRow.lines).filter_by(submission=number)).one())


def _unpack_missing(session: Session, files: list[Submission], parsed: Parsed) -> None:
    if not files:
        return
    parse_missing(session, files, parsed)
    rows = session.exec(
        select(ReadingRow.submission, ReadingRow.head, ReadingRow.lines).where(*_among(files, parsed.rules))
    )
    stored = {number: Packed("", None, head, lines) for number, head, lines in rows}
    found = [(each, packed) for each in files if (packed := stored.get(each.id or 0) or parsed.packed.get(_key(each)))]
    tables = unpack_lines([(each.id or 0, packed) for each, packed in found], parsed.rules, parsed.with_texts)
    for (each, packed), lines in zip(found, tables, strict=True):
        parsed.unpacked[_key(each)] = unpack_log(packed, each.name, each.sha256), lines


def _among(files: list[Submission], rules: Rules) -> list[bool]:
    """For many files, all of their contest's."""
    few = len(files) < 2000
    which = (
        col(ReadingRow.submission).in_([each.id for each in files]) if few else ReadingRow.contest == files[0].contest
    )
    return [ReadingRow.version == version_of(rules), which]  # type: ignore[list-item]

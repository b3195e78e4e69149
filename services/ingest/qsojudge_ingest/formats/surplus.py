"""Finds the lines of a file that are not its log's own: a second copy of the log, and a letter's text around it."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import polars as pl

from qsojudge_ingest.formats.log import Log


class _Line(NamedTuple):
    number: int
    minute: int | None
    """None if the line is unreadable."""
    band: str | None
    call: str | None
    content: tuple[object, ...]


def without_surplus(lines: pl.DataFrame, logs: dict[int, Log]) -> pl.DataFrame:
    """The logs' notes are brought into line with what is left."""
    suspects = lines.filter(pl.col("file").is_in(list(_suspects(lines, logs))))
    dropped = []
    for (file,), table in suspects.sort("line").partition_by("file", as_dict=True, include_key=False).items():
        log, own = logs[file], _lines(table)
        in_letter = set(_letter_lines(own, log.frames))
        copied = set(_copied_lines([line for line in own if line.number not in in_letter], log.frames))
        log.notes = [note for note in log.notes if note.line not in in_letter and note.line not in copied]
        for code, numbers in (("letter_text", in_letter), ("pasted_twice", copied)):
            for number in numbers:
                log.note(code, number)
                dropped.append(file * 2**32 + number)
    return lines.filter(~(pl.col("file").cast(pl.Int64) * 2**32 + pl.col("line")).is_in(dropped)) if dropped else lines


def _suspects(lines: pl.DataFrame, logs: dict[int, Log]) -> Iterator[int]:
    """The few files that are worth a look line by line."""
    earliest = lines.select("file", "call").filter(
        lines.select(pl.col("minute") == pl.col("minute").min().over("file")).to_series()
    )
    twice = set(earliest.filter(earliest.is_duplicated())["file"])
    outline = lines.group_by("file").agg(first=pl.col("line").min(), last=pl.col("line").max())
    for file, first, last in outline.iter_rows():
        log = logs.get(file)
        if log and (file in twice or not all(first in frame and last in frame for frame in log.frames)):
            yield file


def _lines(table: pl.DataFrame) -> list[_Line]:
    contents = table.with_columns(text=pl.when(pl.col("minute").is_null()).then("text")).drop("line").iter_rows()
    heads = table.select("line", "minute", "band", "call").iter_rows()
    return [
        _Line(number, minute, band, call, content)
        for (number, minute, band, call), content in zip(heads, contents, strict=True)
    ]


def _frame_number(line: _Line, frames: list[range]) -> int:
    """How many frames have begun by this line."""
    return bisect_right(frames, line.number, key=lambda frame: frame.start)


def _letter_lines(lines: list[_Line], frames: list[range]) -> Iterator[int]:
    """Outside the frame, a line is a QSO only if it can be read and the log does not have it."""
    inside = {line.number for line in lines if frames and line.number in frames[_frame_number(line, frames) - 1]}
    known = {(line.minute, line.band, line.call) for line in lines if line.number in inside}
    for line in lines if inside else []:
        if line.number not in inside and (line.minute is None or (line.minute, line.band, line.call) in known):
            yield line.number


def _copies(lines: list[_Line], frames: list[range]) -> Iterator[list[_Line]]:
    """A copy begins with a frame, or where the first two QSOs come again. One QSO logged twice is only a repeat."""
    read = [line for line in lines if line.minute is not None]
    contents = [line.content for line in read]
    opening = contents[:2] if len(set(contents[:2])) == 2 else None
    starts = [line.number for at, line in enumerate(read) if at and contents[at : at + 2] == opening]
    for _, copy in groupby(lines, lambda line: (_frame_number(line, frames), bisect_right(starts, line.number))):
        yield list(copy)


def _copied_lines(lines: list[_Line], frames: list[range]) -> Iterator[int]:
    """What an earlier copy has already. Where a later copy corrects a line, the earlier line goes."""
    seen: set[tuple[object, ...]] = set()
    before: list[_Line] = []
    for copy in _copies(lines, frames):
        # Unreadable lines that look alike prove nothing: an erasure makes them all the same.
        is_a_copy = any(line.minute is not None and line.content in seen for line in copy)
        again = [line.number for line in copy if is_a_copy and line.content in seen]
        yield from again
        contents = {line.content for line in copy}
        if 2 * len(again) >= len(copy):
            new = {(line.minute, line.band) for line in copy if line.content not in seen and line.minute}
            yield from (
                each.number for each in before if each.content not in contents and (each.minute, each.band) in new
            )
        seen |= contents
        before = copy

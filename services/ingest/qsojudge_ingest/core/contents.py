"""What a file holds, as far as it takes to tell a new version of a log from another part of it, or from another's log."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import polars as pl

from qsojudge_domain.judging.own_log import tour_of
from qsojudge_domain.lines import readable
from qsojudge_domain.rules import Rules


@dataclass(frozen=True)
class Content:
    qsos: frozenset[tuple[int, str]] = frozenset()
    """Each line's minute and call."""
    covers: frozenset[tuple[str, str]] = frozenset()
    """The bands and modes of its lines within the contest's time."""

    def is_version_of(self, other: "Content") -> bool:
        return 2 * len(self.qsos & other.qsos) >= min(len(self.qsos), len(other.qsos))

    def complements(self, other: "Content") -> bool:
        """Other QSOs, on other bands or in other modes."""
        apart = self.covers and other.covers and self.covers.isdisjoint(other.covers)
        return bool(apart) and not self.is_version_of(other)


def contents(lines: pl.DataFrame, files: Collection[int], rules: Rules) -> dict[int, Content]:
    """Of these files of a reading."""
    lines = lines.filter(pl.col("file").is_in(list(files)), readable)
    lines = lines.select("file", "minute", "call", "band", "mode", tour=tour_of(lines, rules))
    qsos = lines.group_by("file").agg("minute", pl.col("call").cast(pl.String))
    covers = defaultdict(set)
    for number, band, mode in lines.drop_nulls().select("file", "band", "mode").unique().iter_rows():
        covers[number].add((band, mode))
    return dict.fromkeys(files, Content()) | {
        number: Content(frozenset(zip(minutes, calls, strict=True)), frozenset(covers[number]))
        for number, minutes, calls in qsos.iter_rows()
    }

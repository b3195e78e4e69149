"""A checked contest in figures."""

from datetime import datetime

import polars as pl
from pydantic import BaseModel, Field

from qsojudge_domain.lines import Contest, claimed
from qsojudge_domain.rules.contest import moment_of
from qsojudge_domain.verdicts import Verdict

MOST_MISSING_LOGS = 1000


class Totals(BaseModel):
    entries: int = Field(examples=[47])
    lines: int = Field(examples=[11796])
    pairs: int = Field(examples=[5790])
    verdicts: dict[Verdict, int] = Field(examples=[{"ok": 10854, "not_in_log": 133}])


class Activity(BaseModel):
    minute: datetime
    band: str = Field(examples=["80m"])
    lines: int = Field(description="Claimed lines; a QSO that both stations logged is two.", examples=[52])


class MissingLog(BaseModel):
    call: str = Field(examples=["UA9ZZZ"])
    qsos: int = Field(description="The unpaired lines that its log could confirm.", examples=[31])
    logs: int = Field(description="The logs in which it stands.", examples=[19])


class Summary(Totals):
    activity: list[Activity]
    missing_logs: list[MissingLog]


def summarise(checked: Contest) -> Summary:
    lines = checked.lines
    within = lines.lazy().filter(claimed, pl.col("tour").is_not_null(), pl.col("band").is_not_null())
    activity = within.group_by("minute", "band").len().sort("minute", "band").collect()
    missing = (
        within.filter("sent_no_log")
        .group_by("call")
        .agg(qsos=pl.len(), logs=pl.col("entry").n_unique())
        .sort("qsos", "call", descending=[True, False])
        .head(MOST_MISSING_LOGS)
        .collect()
    )
    return Summary(
        entries=len(checked.entries),
        lines=lines.height,
        pairs=lines["partner"].count() // 2,
        verdicts=dict(lines.group_by("verdict").len().sort("verdict").iter_rows()),
        activity=[
            Activity(minute=moment_of(minute), band=band, lines=count) for minute, band, count in activity.iter_rows()
        ],
        missing_logs=[MissingLog(**row) for row in missing.iter_rows(named=True)],
    )

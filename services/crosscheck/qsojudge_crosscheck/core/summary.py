"""A checked contest in figures."""

import polars as pl
from pydantic import BaseModel, Field

from qsojudge_domain.lines import Contest
from qsojudge_domain.verdicts import Verdict


class Summary(BaseModel):
    entries: int = Field(examples=[47])
    lines: int = Field(examples=[11796])
    pairs: int = Field(examples=[5790])
    verdicts: dict[Verdict, int] = Field(examples=[{"ok": 10854, "not_in_log": 133}])


def summarise(checked: Contest) -> Summary:
    lines = checked.lines
    return Summary(
        entries=len(checked.entries),
        lines=lines.height,
        pairs=lines["partner"].count() // 2,
        verdicts=dict(lines.group_by("verdict").agg(pl.len()).sort("verdict").iter_rows()),
    )

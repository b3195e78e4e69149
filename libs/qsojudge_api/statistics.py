"""A checked contest in figures."""

from datetime import datetime

from pydantic import Field

from qsojudge_domain.model import Model
from qsojudge_domain.verdicts import Verdict


class Totals(Model):
    entries: int = Field(examples=[47])
    lines: int = Field(examples=[11796])
    pairs: int = Field(examples=[5790])
    verdicts: dict[Verdict, int] = Field(examples=[{"ok": 10854, "not_in_log": 133}])


class Activity(Model):
    minute: datetime
    band: str = Field(examples=["80m"])
    lines: int = Field(description="Claimed lines; a QSO that both stations logged is two.", examples=[52])


class MissingLog(Model):
    call: str = Field(examples=["UA9ZZZ"])
    qsos: int = Field(description="The unpaired lines that its log could confirm.", examples=[31])
    logs: int = Field(description="The logs in which it stands.", examples=[19])


class RunInfo(Totals):
    revision: int
    finished_at: datetime


class Statistics(Model):
    revision: int
    entries: int = Field(examples=[47])
    lines: int = Field(examples=[11796])
    activity: list[Activity] = Field(description="By minute and band.")
    verdicts: dict[Verdict, int] | None = Field(description="Null for a dashboard while logs are still taken.")
    error_rates: dict[Verdict, float] | None = Field(description="Each verdict but `ok`, as a share of all lines.")

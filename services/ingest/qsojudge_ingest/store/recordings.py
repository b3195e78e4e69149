"""The audio service's latest word on each entry."""

from datetime import datetime

from pydantic import BaseModel
from sqlmodel import Session, select

from qsojudge_domain.entries import Remark
from qsojudge_ingest.store.tables import RecordingReport


class Reported(BaseModel):
    call: str
    number: int
    received: list[datetime]
    remarks: list[Remark]


def recording_reports(session: Session, contest: str) -> list[Reported]:
    reports = session.exec(select(RecordingReport).where(RecordingReport.contest == contest))
    return [Reported.model_validate_json(each.report).model_copy(update={"call": each.call}) for each in reports]

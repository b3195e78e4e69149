"""Checks new rules, and describes a contest."""

from datetime import datetime

from pydantic import TypeAdapter
from sqlmodel import Session, col, func, select

from qsojudge_api.contests import ContestInfo
from qsojudge_api.problems import FieldError
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.rules import Rules, RulesError, copy_rules, parse_rules
from qsojudge_domain.text import Text
from qsojudge_ingest.store.contests import rules_of, taking_logs
from qsojudge_ingest.store.tables import ContestRow, Submission

PANEL = TypeAdapter(list[PanelMember])


def checked_rules(source: str, contest: str, start: datetime | None = None) -> Rules:
    try:
        return parse_rules(copy_rules(source, contest, start))
    except RulesError as error:
        errors = [FieldError(key=key, cause=cause) for key, cause in error.faults]
        text = Text("The rules are wrong. {error}", "Ошибка в файле правил. {error}").fill(error=error)
        raise ApiError(422, "invalid_rules", text, errors=errors) from error


def contest_info(session: Session, row: ContestRow) -> ContestInfo:
    rules = rules_of(session, row)
    calls = select(func.count(col(Submission.call).distinct())).where(
        Submission.contest == row.id, Submission.state == "current"
    )
    return ContestInfo(
        id=row.id,
        title=rules.title,
        start=rules.start,
        end=rules.end,
        ranked_until=rules.due(rules.deadlines.ranked),
        checklog_until=rules.due(rules.deadlines.checklog),
        taking_logs=taking_logs(row, rules),
        closed=row.closed,
        panel=PANEL.validate_json(row.panel),
        entries=session.exec(calls).one(),
        revision=row.revision,
        rules_version=row.rules_version,
    )

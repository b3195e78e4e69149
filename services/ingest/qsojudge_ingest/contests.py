"""Checks new rules, and describes a contest."""

from datetime import datetime

from pydantic import TypeAdapter
from sqlmodel import Session, col, func, select

from qsojudge_api.contests import ContestInfo, PrivacyNotice
from qsojudge_api.problems import FieldError
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.phases import INTAKE_PHASES
from qsojudge_domain.rules import Rules, RulesError, copy_rules, parse_rules
from qsojudge_domain.text import Language, Text
from qsojudge_ingest.store.contests import phase_of, rules_of
from qsojudge_ingest.store.tables import ContestRow, Submission

PANEL = TypeAdapter(list[PanelMember])


_USUAL_NOTICE = Text(
    "The organiser keeps your file as you sent it, with the names, dates of birth and addresses in it, to check the QSOs, "
    "place you in your category and print the protocol and diplomas. Only the judges see those. The call, club, region, "
    "age group, QSOs and results are published. To have personal data erased, write to the organiser. For a child, "
    "the log is sent with a parent's consent.",
    "Организатор хранит ваш файл целиком, вместе с указанными в нём именами, датами рождения и адресами, чтобы проверить "
    "связи, определить зачётную группу и напечатать протокол и дипломы. Эти данные видят только судьи. Публикуются "
    "позывной, клуб, регион, возрастная группа, связи и результаты. Чтобы удалить персональные данные, напишите "
    "организатору. Отчёт ребёнка отправляется с согласия родителей.",
)


def checked_rules(source: str, contest: str, language: Language, start: datetime | None = None) -> Rules:
    try:
        return parse_rules(copy_rules(source, contest, start))
    except RulesError as error:
        errors = [FieldError(key=each.key, cause=each.cause.en, message=each.cause(language)) for each in error.found]
        text = Text("The rules are wrong. {error}", "Ошибка в файле правил. {error}").fill(error=error.text)
        raise ApiError(422, "invalid_rules", text, errors=errors) from error


def contest_info(session: Session, row: ContestRow) -> ContestInfo:
    rules = rules_of(session, row)
    phase, notice = phase_of(row, rules), PrivacyNotice.model_validate_json(row.privacy_notice)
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
        taking_logs=phase in INTAKE_PHASES,
        phase=phase,
        privacy_notice=Text(notice.en or notice.ru or _USUAL_NOTICE.en, notice.ru or notice.en or _USUAL_NOTICE.ru),
        closed=row.closed,
        panel=PANEL.validate_json(row.panel),
        entries=session.exec(calls).one(),
        revision=row.revision,
        rules_version=row.rules_version,
    )

"""Fits a decision to its entry, and tells how each ruling stands."""

from contextlib import suppress
from typing import Literal

from sqlmodel import Session, col, select

from qsojudge_api.rulings import RulingInfo, Withdrawal
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.events import now
from qsojudge_domain.rulings import Decision, Ruling
from qsojudge_domain.text import Text, joined
from qsojudge_domain.unfit import Unfit
from qsojudge_ingest.core.entering import enter_and_follow
from qsojudge_ingest.core.fitting import demand_fitting_calls, fitted, with_calls_as_judged
from qsojudge_ingest.core.following import EntryQsos, Followed
from qsojudge_ingest.core.renaming import Renaming
from qsojudge_ingest.loading import loaded
from qsojudge_ingest.store.contests import rules_of
from qsojudge_ingest.store.readings import Parsed, reading_of
from qsojudge_ingest.store.renaming import calls_with_files, renaming_of
from qsojudge_ingest.store.rulings import next_ruling_id, ruling_of, rulings_in_force
from qsojudge_ingest.store.tables import ContestRow, RulingRow, Submission


def drafted(session: Session, row: ContestRow, decision: Decision, caller: Caller) -> Ruling:
    """The decision as the next ruling, once it is known to fit the entry. It names the call that the files have."""
    ruling = Ruling(**dict(decision), id=next_ruling_id(session, row), author=caller.name, made_at=now())
    ruling, renaming = with_calls_as_judged(ruling, rules_of(session, row)), renaming_of(session, row.id)
    contest, _ = loaded(session, row, ruling.call or "?")
    ruling.call = contest.entries[0].call
    if ruling.to or (ruling.mend and ruling.mend.call):
        demand_fitting_calls(
            ruling, Renaming(calls_with_files(session, row.id), rulings_in_force(session, row.id)).entries
        )
    return fitted(ruling, contest, contest.rulings).model_copy(update={"call": renaming.filed(ruling.call)[0]})


def all_drafted(session: Session, row: ContestRow, decisions: list[Decision], caller: Caller) -> list[Ruling]:
    """For decisions that do not depend on each other. A refusal names the entry."""
    rulings: list[Ruling] = []
    for decision in decisions:
        try:
            ruling = drafted(session, row, decision, caller)
        except Unfit as error:
            named = joined(": ", [Text(decision.call, decision.call), error.text])
            raise Unfit(error.code, named if len(decisions) > 1 else error.text) from error
        rulings.append(ruling.model_copy(update={"id": ruling.id + len(rulings)}))
    return rulings


def with_its_context(session: Session, row: ContestRow, ruling: Ruling) -> Ruling:
    """For a ruling that comes with its QSO's key, if the log still holds that."""
    with suppress(ApiError):  # the entry is gone
        contest, _ = loaded(session, row, ruling.call)
        qsos = EntryQsos(contest.lines, contest.rules)
        if ruling.qso and (at := qsos.place_of(ruling.qso)) is not None:
            return qsos.pinned(ruling, at)
    return ruling


def ruling_infos(session: Session, row: ContestRow, stored: list[RulingRow]) -> list[RulingInfo]:
    rules, renaming, in_force = rules_of(session, row), renaming_of(session, row.id), rulings_in_force(session, row.id)
    rulings = {each.number: ruling_of(each) for each in stored}
    about = {call for each in in_force if each.new_call for call in (each.call, each.new_call or "")}
    calls = {call for each in (*about, *(each.call for each in stored)) for call in (each, *renaming.filed(each))}
    current = select(Submission).filter_by(contest=row.id, state="current").order_by(col(Submission.id))
    files = list(session.exec(current.where(col(Submission.call).in_(calls))))
    wanted = [each for each in in_force if each.new_call or each.id in rulings]
    followed = {
        each.ruling.id: each for each in enter_and_follow(reading_of(session, files, Parsed(rules)), rules, wanted)[1]
    }

    def info(each: RulingRow) -> RulingInfo:
        ruling, found = dict(rulings[each.number]), followed.get(each.number)
        if found is None:
            return RulingInfo(
                **ruling, state="withdrawn", withdrawal=Withdrawal.model_validate_json(each.withdrawal or "")
            )
        ruling |= found.ruling.model_dump(include={"call", "was", "lapsed"})
        return RulingInfo(**ruling, state=_state(found), current_line=found.line, withdrawal=None)

    return list(map(info, stored))


def _state(followed: Followed) -> Literal["in_force", "qso_gone", "lapsed"]:
    if followed.ruling.lapsed and (followed.ruling.qso or followed.fate == "qso_gone"):
        return "qso_gone"
    return "lapsed" if followed.ruling.lapsed or followed.fate == "name_gone" else "in_force"

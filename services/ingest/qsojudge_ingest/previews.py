"""A change that is only being considered goes through the same services as a real one, under a name of its own."""

from pydantic import BaseModel
from sqlmodel import Session

from qsojudge_api.rulings import Change  # noqa: F401 (release 0.1 had it here)
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import parse_rules
from qsojudge_domain.rulings import Ruling
from qsojudge_ingest.loading import loaded
from qsojudge_ingest.store.readings import Parsed
from qsojudge_ingest.store.rulings import rulings_in_force
from qsojudge_ingest.store.tables import ContestRow, PreviewRow


class CheckedChange(BaseModel):
    rulings: list[Ruling] = []
    withdraw: int | None
    rules: str | None


def with_the_change(session: Session, row: ContestRow, preview: str, parsed: Parsed) -> Contest:
    change = CheckedChange.model_validate_json(session.get_one(PreviewRow, preview).change)
    rulings = [each for each in rulings_in_force(session, row.id) if each.id != change.withdraw]
    parsed = Parsed(parse_rules(change.rules), with_texts=False) if change.rules else parsed
    return loaded(session, row, parsed=parsed, rulings=[*rulings, *change.rulings])[0]

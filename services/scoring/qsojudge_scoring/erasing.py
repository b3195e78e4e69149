"""An erasure in the stored parcels, from which entries, reports, protocols and diplomas are made."""

from dataclasses import replace

import polars as pl
from pydantic import TypeAdapter
from sqlmodel import Session, select

from qsojudge_domain import parcels
from qsojudge_domain.entries import Entry, Person
from qsojudge_domain.erasure import Erasure
from qsojudge_domain.file_actions import FileAction
from qsojudge_domain.lines import Contest
from qsojudge_domain.log_texts import with_text
from qsojudge_domain.rulings import Ruling
from qsojudge_scoring.core.public import public_lines
from qsojudge_scoring.store.outcomes import forget_outcomes
from qsojudge_scoring.store.tables import EditionFiles, RunLines
from qsojudge_scoring.store.texts import keep_texts, with_stored_texts

_DECISIONS = TypeAdapter(tuple[list[Ruling], list[FileAction]])


def erase_from_parcels(session: Session, erasure: Erasure) -> None:
    forget_outcomes(erasure.contest)
    for table in () if erasure.whole else (RunLines, EditionFiles):
        for row in session.exec(select(table).filter_by(contest=erasure.contest)).all():
            contest = with_stored_texts(session, erasure.contest, parcels.unpack(row.parcel))  # type: ignore[attr-defined]
            contest = replace(contest, lines=with_text(contest.lines, contest), texts={})
            row.parcel = parcels.pack(_without(contest, erasure))
    keep_texts(session, erasure.contest, {})


def _without(contest: Contest, erasure: Erasure) -> Contest:
    said = _DECISIONS.dump_python((contest.rulings, contest.file_actions), mode="json")
    rulings, actions = _DECISIONS.validate_python(erasure.scrubbed(list(said)))
    public, theirs = public_lines(contest.lines, contest.rules), pl.col("entry").is_in(erasure.calls)
    lines = contest.lines.with_columns(
        pl.when(theirs).then(public[name]).otherwise(name).alias(name) for name in ("text", "fault_en", "fault_ru")
    )
    entries = [_entry_without(entry, erasure) if entry.call in erasure.calls else entry for entry in contest.entries]
    return replace(contest, entries=entries, lines=lines, rulings=rulings, file_actions=actions, notices=[])


def _entry_without(entry: Entry, erasure: Erasure) -> Entry:
    def left(people: list[Person]) -> list[Person]:
        return [Person() if erasure.covers(person, entry.call) else person for person in people]

    personal = entry.personal.model_copy(
        update={"operators": left(entry.personal.operators), "coaches": left(entry.personal.coaches), "email": None}
    )
    of_bands = [_entry_without(each, erasure) for each in entry.band_entries]
    return entry.model_copy(
        update={
            "personal": personal,
            "band_entries": of_bands,
            "files": [each.model_copy(update={"name": ""}) for each in entry.files],
        }
    )

"""How far an edition that is being made has come. It is in the database, as the page may ask another replica."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from sqlmodel import delete

from qsojudge_api.editions import Publishing, PublishingStep
from qsojudge_chassis.database import Database
from qsojudge_domain.events import now
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.store.tables import PublishingRow

Reach = Callable[[PublishingStep, float], None]

_SECONDS_APART = 1
_ABANDONED = timedelta(minutes=10)
_STEPS = {
    "archive": Text("Writing the archive…", "Готовится архив…"),
    "reports": Text("Storing the check reports…", "Сохраняются отчёты о проверке…"),
    "protocol": Text("Published. Typesetting the protocol…", "Итоги опубликованы. Готовится протокол…"),
}


@contextmanager
def noting_progress(database: Database, contest: str) -> Iterator[Reach]:
    noted: tuple[PublishingStep | None, float] = None, 0

    def reach(step: PublishingStep, share: float) -> None:
        nonlocal noted
        if step != noted[0] or time.monotonic() - noted[1] >= _SECONDS_APART:
            noted = step, time.monotonic()
            with database.write() as session:
                database.lock(session, f"publishing/{contest}")
                session.merge(PublishingRow(contest=contest, step=step, share=round(share, 3), noted_at=now()))

    try:
        yield reach
    finally:
        if noted[0]:
            with database.write() as session:
                session.exec(delete(PublishingRow).filter_by(contest=contest))


def progress_of(database: Database, contest: str, language: Language) -> Publishing | None:
    with database.read() as session:
        row = session.get(PublishingRow, contest)
    if row is None or now() - row.noted_at > _ABANDONED:
        return None
    return Publishing.model_validate(row.model_dump() | {"message": _STEPS[row.step](language)})

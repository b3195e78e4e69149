"""An erasure takes the recordings with the person's voice. The judges' marks stay, as rulings rest on them."""

from sqlmodel import Session, col, delete, select, update

from qsojudge_audio.store.tables import MarkRow, RecordingRow, Sound
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.erasure import Erasure


def delete_recordings(runtime: Runtime, session: Session, erasure: Erasure) -> None:
    theirs = select(RecordingRow).where(
        RecordingRow.contest == erasure.contest, erasure.whole or col(RecordingRow.call).in_(erasure.operated)
    )
    for row in session.exec(theirs).all():
        session.exec(update(MarkRow).filter_by(evidence=row.id).values(evidence=None, evidence_at=None))
        session.delete(row)
        if session.exec(select(RecordingRow.id).filter_by(sha256=row.sha256)).first() is None:
            session.exec(delete(Sound).filter_by(sha256=row.sha256))
            Blobs(runtime.settings).delete(row.sha256)

"""A judge loads many files at once, and sees what became of each."""

from collections import Counter
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from typing import Any

from fastapi import Response
from starlette.datastructures import UploadFile

from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.uploads import FORM_OVERHEAD
from qsojudge_domain.text import Text
from qsojudge_gateway.routes import LARGEST_BATCH, MB
from qsojudge_gateway.site.visits import Visiting, pages, unless_unavailable

router = pages()

FATES = ("refused", "kept_aside", "dismissed", "removed", "checklog", "replaced", "duplicate", "accepted", "ranked")
"""What needs a judge's eye comes first. `accepted` stands for the three statuses until the log is judged."""
_NO_FILE = Text("Choose a file.", "Выберите файл.")


@dataclass
class Row:
    file: str
    fate: str
    message: str
    receipt: dict[str, Any] | None = None
    reasons: list[dict[str, Any]] = field(default_factory=list)
    replaced_by: str | None = None

    @property
    def replaces(self) -> list[dict[str, Any]]:
        return self.receipt["replaces"] if self.receipt else []

    @property
    def urgency(self) -> int:
        return min(FATES.index(self.fate), FATES.index("replaced") if self.replaces else len(FATES))


@router.get("/contests/{id}/import")
async def import_page(visit: Visiting) -> Response:
    return visit.go("setup", anchor="import")


@router.post("/contests/{id}/import")
async def import_logs(visit: Visiting) -> Response:
    visit.demand(visit.judges)
    await visit.read_form(LARGEST_BATCH + FORM_OVERHEAD)
    file = visit.form.get("file")
    if not (isinstance(file, UploadFile) and file.filename):
        raise ApiError(422, "no_file", _NO_FILE)
    outcomes = await visit.api(
        "POST",
        "logs/batch",
        content=_chunks(file),
        name=file.filename[-200:],
        received_at=visit.moment("received_at"),
        same_sender=visit["same_sender"] or None,
    )
    results = await unless_unavailable(visit.get("results", wait=60))
    rows = rows_of(outcomes, results["entries"] if results and results["current"] else [])
    counts = Counter(each.fate for each in rows)
    return visit.page(
        "imported.html",
        name=file.filename,
        rows=rows,
        totals={each: counts[each] for each in FATES[::-1] if counts[each]},
    )


async def _chunks(file: UploadFile) -> AsyncIterator[bytes]:
    while chunk := await file.read(MB):
        yield chunk


def rows_of(outcomes: list[dict[str, Any]], entries: list[dict[str, Any]]) -> list[Row]:
    """A receipt tells how its file stood when it came; a later file of the same upload may have replaced it since."""
    judged = {each["call"]: each for each in entries}
    successors = {
        old["submission"]: each["file"] for each in outcomes if each["receipt"] for old in each["receipt"]["replaces"]
    }

    def row(outcome: dict[str, Any]) -> Row:
        receipt, made = outcome["receipt"], Row(outcome["file"], "refused", outcome["message"], outcome["receipt"])
        if receipt is None:
            return made
        if receipt["submission"] in successors:
            made.fate, made.replaced_by = "replaced", successors[receipt["submission"]]
        elif receipt["state"] != "current":
            made.fate = receipt["state"]
        elif receipt["duplicate"]:
            made.fate = "duplicate"
        elif entry := judged.get(receipt["call"]):
            made.fate, made.reasons = entry["status"], entry["reasons"]
        else:
            made.fate = "checklog" if receipt["checklog"] else "accepted"
        return made

    return sorted(map(row, outcomes), key=lambda each: (each.urgency, each.file))

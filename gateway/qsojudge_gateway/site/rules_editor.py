"""The rules file as text, for what the forms do not cover."""

from collections import defaultdict
from contextlib import suppress

from fastapi import Response
from starlette.datastructures import UploadFile

from qsojudge_chassis.problems import ApiError
from qsojudge_domain.limits import MAX_RULES_BYTES
from qsojudge_domain.rules.files import RulesError, line_of, with_table
from qsojudge_gateway.site.visits import Posting, Visiting, pages

router = pages()


@router.get("/contests/{id}/setup/rules")
async def rules_editor(visit: Visiting) -> Response:
    visit.demand(visit.judges)
    found = await visit.get("rules")
    return visit.page("rules.html", source=found["rules"], version=found["version"], faults={}, preview=None)


@router.post("/contests/{id}/setup/rules")
async def change_rules(visit: Posting) -> Response:
    source, version = visit["rules"], visit.number("version")
    try:
        if isinstance(file := visit.form.get("countries"), UploadFile) and file.size:
            with suppress(RulesError):  # the check below tells of it
                source = with_table(
                    source, "countries", (await file.read(MAX_RULES_BYTES)).decode("utf-8-sig", "replace")
                )
        if not visit["apply"]:
            preview = await visit.api("POST", "preview", json={"rules": source})
            return visit.page("rules.html", source=source, version=version, faults={}, preview=preview)
        await visit.api("PUT", "rules", json={"rules": source, "replaces": version})
    except ApiError as error:
        faults = defaultdict(list)
        for each in error.members.get("errors", ()) if error.code == "invalid_rules" else ():
            faults[line_of(source, each["key"], each["cause"])].append(
                ": ".join(filter(None, (each["key"], each["message"])))
            )
        return visit.page("rules.html", error, source=source, version=version, faults=faults, preview=None)
    return visit.go("setup/rules", "saved")

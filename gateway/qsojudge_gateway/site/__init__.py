"""The site. Its pages know nothing that the API would not tell the same visitor, since they ask it."""

from fastapi import FastAPI

from qsojudge_gateway.site import (
    contests,
    desk,
    entries,
    imports,
    lines,
    mail,
    privacy,
    publishing,
    rules_editor,
    rulings,
    sending,
    setup,
    signing,
)
from qsojudge_gateway.site.forms import pages as forms


def add_site(app: FastAPI) -> None:
    for pages in (
        signing,
        sending,
        desk,
        imports,
        lines,
        rulings,
        publishing,
        setup,
        rules_editor,
        forms,
        mail,
        privacy,
        entries,
        contests,
    ):
        app.include_router(pages.router, include_in_schema=False)

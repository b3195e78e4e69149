"""The forms' pages. A save is previewed first, unless it moves no score and no place."""

import asyncio
import hashlib
import tomllib
from typing import Any

from fastapi import Response

from qsojudge_chassis.problems import ApiError
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_domain.text import Text
from qsojudge_gateway.site.forms.catalogue import FORMS, Form, not_in_forms
from qsojudge_gateway.site.forms.drafts import Draft, drafted, shown
from qsojudge_gateway.site.forms.filling import Typed
from qsojudge_gateway.site.plain_rules import in_plain_words
from qsojudge_gateway.site.plain_schedule import event_in_plain_words
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, no_page, pages

router = pages()

_STALE = Text(
    "Somebody has changed this part of the rules since you opened it, so nothing was saved. What you typed is below.",
    "Пока форма была открыта, эту часть правил изменил кто-то другой, поэтому ничего не сохранено. Введённое вами — ниже.",
)
_FAULTY = Text("Nothing was saved. Put this right:", "Ничего не сохранено. Нужно исправить:")


async def _rules(visit: Visit, version: int | None = None) -> tuple[Rules, int]:
    visit.demand(visit.judges)
    found = await visit.get("rules", version=version)
    return await asyncio.to_thread(parse_rules, found["rules"]), found["version"]


def _form(name: str) -> Form:
    if name not in FORMS:
        raise no_page()
    return FORMS[name]


def _page(visit: Visit, rules: Rules, draft: Draft | None, error: ApiError | None = None, **context: Any) -> Response:
    from qsojudge_gateway.site.forms.sample import sample_qso  # nothing else in the gateway needs Polars

    name = visit.request.path_params.get("name")
    told = (draft and draft.rules) or rules
    return visit.page(
        "forms.html" if draft is None else "form.html",
        error,
        forms=FORMS,
        name=name,
        draft=draft,
        rules=told,
        unsaved=told.source != rules.source,
        sections=[*event_in_plain_words(told), *in_plain_words(told)],
        sample=sample_qso(told, lambda column: visit[f"sample-{column}"]),
        rest=not_in_forms(rules, tomllib.loads(rules.source), FORMS.get(name or "")),
        **context,
    )


@router.get("/contests/{id}/setup/forms")
async def all_forms(visit: Visiting) -> Response:
    rules, _ = await _rules(visit)
    return await asyncio.to_thread(_page, visit, rules, None)


@router.get("/contests/{id}/setup/forms/{name}")
async def one_form(visit: Visiting, name: str) -> Response:
    form, (rules, version) = _form(name), await _rules(visit)
    return await asyncio.to_thread(lambda: _page(visit, rules, drafted(form, rules), version=version, preview=None))


@router.post("/contests/{id}/setup/forms/{name}")
async def save_form(visit: Posting, name: str) -> Response:
    form, (rules, version) = _form(name), await _rules(visit)
    error, preview, seal = None, None, ""
    if visit.number("version") != version:
        opened, opened_version = await _rules(visit, visit.number("version") or 1)
        # Somebody's change to another part of the rules is simply built upon.
        if await asyncio.to_thread(lambda: shown(form, opened) != shown(form, rules)):
            rules, version, error = opened, opened_version, ApiError(409, "rules_changed", _STALE)
    draft = await asyncio.to_thread(drafted, form, rules, _typed(visit))
    if not (error or draft.rules or visit["add"] or visit["raise"]):
        error = ApiError(422, "invalid_rules", _FAULTY)
    if draft.rules and not error and (visit["save"] or visit["apply"]):
        seal = hashlib.sha256(f"{version}\n{draft.rules.source}".encode()).hexdigest()
        try:
            if visit.contest["entries"] and draft.rules.source != rules.source and visit["apply"] != seal:
                preview = await visit.api("POST", "preview", json={"rules": draft.rules.source})
            if not preview or not (preview["entries"] or preview["rows"] or visit.role != "organiser"):
                await visit.api("PUT", "rules", json={"rules": draft.rules.source, "replaces": version})
                return visit.go(f"setup/forms/{name}", "saved")
        except ApiError as refusal:
            error, preview = refusal, None
    return await asyncio.to_thread(_page, visit, rules, draft, error, version=version, preview=preview, seal=seal)


def _typed(visit: Visit) -> Typed:
    typed: dict[str, list[str]] = {}
    for name, value in visit.form.multi_items():
        if isinstance(value, str):
            typed.setdefault(name, []).append(value.replace("\r\n", "\n"))
    return typed

"""The language in which a request wants its answer."""

import re
from typing import Annotated

from fastapi import Depends, Header, Query, Request

from qsojudge_domain.text import LANGUAGES, Language

_RANGE = re.compile(r"\b(en|ru)\b[^,;]*(?:; *q=([01](?:\.[0-9]{0,3})?))?", re.IGNORECASE)


def language_of(request: Request) -> Language:
    """Russian or English, whichever `Accept-Language` prefers; English if neither."""
    if (asked := request.query_params.get("lang")) in LANGUAGES:
        return "ru" if asked == "ru" else "en"
    ranges = [
        match
        for part in request.headers.get("accept-language", "")[:500].split(",")
        if (match := _RANGE.match(part.strip()))
    ]
    best = max(ranges, key=lambda match: float(match[2] or 1), default=None)
    return "ru" if best and best[1].lower() == "ru" and float(best[2] or 1) else "en"


async def _language(
    request: Request,
    accept_language: Annotated[str, Header(description="`ru` or `en`.")] = "en",
    lang: Annotated[Language | None, Query(description="For links, in place of `Accept-Language`.")] = None,
) -> Language:
    return language_of(request)


RequestLanguage = Annotated[Language, Depends(_language)]

"""A browser's tokens, and the guard against requests that another site makes it send. The API itself takes no cookie."""

import hmac
import re
from urllib.parse import quote, unquote, urlsplit

from fastapi import Request, Response

from qsojudge_chassis.problems import ApiError
from qsojudge_domain.text import Text

GUARD, LANGUAGE, ORGANISER = "qj_guard", "qj_language", "qj_organiser"
_KEPT_SECONDS = 90 * 24 * 3600
_FORGED = Text(
    "This form came from another site, or has gone stale. Open the page again; cookies must be allowed.",
    "Форма отправлена с другого сайта или устарела. Откройте страницу заново; cookie должны быть разрешены.",
)


def name_for(contest: str) -> str:
    return f"qj_in_{contest}"


def can_be_token(text: str) -> bool:
    return bool(re.fullmatch(r"[ -~]{1,500}", text))


def token_of(request: Request, contest: str | None) -> str | None:
    token = unquote(request.cookies.get(name_for(contest or "")) or request.cookies.get(ORGANISER, "")).strip()
    return token if can_be_token(token) else None


def keep(request: Request, response: Response, name: str, value: str) -> None:
    secure = request.url.scheme == "https"
    response.set_cookie(name, quote(value, safe=""), _KEPT_SECONDS, secure=secure, httponly=True, samesite="lax")


def demand_own_page(request: Request, given: str) -> None:
    """The page must repeat a cookie that only this site can read, and the browser must not say it came from elsewhere."""
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    elsewhere = site != "same-origin" if site else origin and urlsplit(origin).netloc != request.headers.get("host")
    expected = request.cookies.get(GUARD, "")
    if elsewhere or not (expected and hmac.compare_digest(expected.encode(), given.encode(errors="replace"))):
        raise ApiError(403, "cross_site_request", _FORGED)

"""`qsojudge open`"""

import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qsojudge.cli.common import LanguageOption, chosen
from qsojudge.cli.serve import load_settings, run_all, stopped_by_signals
from qsojudge_chassis.platforms import user_data_folder
from qsojudge_domain.text import Language, Text

if TYPE_CHECKING:
    from qsojudge.launcher import Stack

_USUAL_PORT = 8000
_SECONDS_TO_START = 150
_STARTING = Text("Starting QSO Judge…", "QSO Judge запускается…")
_AT = Text("QSO Judge is at {url}", "QSO Judge работает по адресу {url}")
_LINK = Text(
    "If no browser opens, this link signs in once: {link}",
    "Если браузер не открылся, войдите по одноразовой ссылке: {link}",
)
_RUNNING = Text(
    "The data are in {data}\nKeep this window open while you work. Ctrl-C stops everything.",
    "Данные хранятся в {data}\nНе закрывайте это окно, пока работаете. Ctrl-C останавливает программу.",
)


def open_site(
    data: Annotated[
        Path | None, typer.Option(file_okay=False, help="The data folder.", show_default="the user's own")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="0 takes any free one.", show_default="8000, if it is free")
    ] = None,
    browser: Annotated[bool, typer.Option(help="With --no-browser, the link is only printed.")] = True,
    lang: LanguageOption = None,
) -> None:
    """Start everything, and open the site as the organiser. If it is running already, only open it."""
    from qsojudge.data_folder import ADDRESS, ADMIN_TOKEN, FolderInUse, read_line
    from qsojudge.launcher import PortTaken

    settings, language = load_settings(data), chosen(lang)
    folder = settings.data if "data" in settings.model_fields_set else user_data_folder()

    def once_up(stack: "Stack") -> None:
        _show(stack.url, stack.admin_token, browser, language)
        typer.echo(_RUNNING(language, data=stack.data))

    typer.echo(_STARTING(language))
    deadline, wanted = time.monotonic() + _SECONDS_TO_START, _USUAL_PORT if port is None else port
    with stopped_by_signals(language):
        while True:
            try:
                run_all(folder, "127.0.0.1", wanted, once_up, language=language)
            except PortTaken:
                if port is not None or not wanted:
                    raise
                wanted = 0
            except FolderInUse:  # by one that is starting, running or stopping
                token = settings.admin_token or read_line(folder / ADMIN_TOKEN)
                if (url := read_line(folder / ADDRESS)) and (opening := _show(url, token, browser, language)):
                    return opening.join(10)
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.5)


def _show(url: str, token: str, browser: bool, language: Language) -> threading.Thread | None:
    """None if nothing answers there. Some browsers' commands do not end until their window is closed."""
    import webbrowser

    import httpx

    try:
        answer = httpx.post(
            f"{url}/v1/sign-in-links", headers={"Authorization": f"Bearer {token}"}, trust_env=False, timeout=30
        )
    except httpx.TransportError:
        return None
    link = url + (answer.json()["path"] if answer.is_success else "/sign-in")
    typer.echo(_AT(language, url=url))
    if answer.is_success:
        typer.echo(_LINK(language, link=link))
    opening = threading.Thread(target=lambda: browser and webbrowser.open(link), daemon=True)
    opening.start()
    return opening

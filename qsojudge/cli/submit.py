"""`qsojudge submit`"""

import json
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qsojudge.cli.common import JsonOption, LanguageOption, chosen, fail, moment, print_bytes
from qsojudge.cli.progress import advancing, progress_bar
from qsojudge.surroundings import BAD_PROXY
from qsojudge_domain.text import Language, Text

if TYPE_CHECKING:
    from qsojudge.client import Client
    from qsojudge_ingest.formats.log import LogFile

_SENDING = Text("Sending", "Отправка")
_TITLE = Text("Files: {files}. Not accepted: {failed}.", "Файлов: {files}. Не принято: {failed}.")
_COLUMNS = Text("File|Call|QSOs|Problems|Entry token|Outcome", "Файл|Позывной|Связей|Замечаний|Ключ участника|Итог")


def submit(
    contest: Annotated[str, typer.Argument(metavar="CONTEST", help="The contest's id on the server.")],
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", exists=True, help="Logs, folders, ZIPs, .eml or mbox files.")
    ],
    url: Annotated[str, typer.Option(envvar="QSOJUDGE_URL", help="The gateway.")] = "http://127.0.0.1:8000",
    token: Annotated[
        str | None,
        typer.Option(
            envvar=["QSOJUDGE_TOKEN", "QSOJUDGE_ADMIN_TOKEN"], help="An entry's, or a judge's. Mail needs a judge's."
        ),
    ] = None,
    received_at: Annotated[
        str | None, typer.Option(help="For judges: when the files came. Messages keep their own dates.")
    ] = None,
    as_json: JsonOption = False,
    lang: LanguageOption = None,
) -> None:
    """Post logs to a server, each with its own outcome. Exits with 1 if any was refused or kept aside."""
    import httpx
    from socksio import SOCKSError

    from qsojudge import files
    from qsojudge.cli.tables import print_table

    language, found, when = chosen(lang), files.files_under(paths), moment(received_at, "--received-at")
    outcomes: list[dict[str, Any]] = []
    stopped = None
    tokens: dict[str, str] = {}
    try:
        with _client(url, token, language) as client, progress_bar(_SENDING(language)) as advance:
            for file in files.log_files(advancing(found, advance, 1 / max(1, len(found)))):
                outcomes.append(_sent(client, contest, file, when, language, None if token else tokens))
    except (httpx.ProxyError, SOCKSError) as error:
        stopped = f"{url}: {error}. {BAD_PROXY(language)}"
    except (httpx.HTTPError, httpx.InvalidURL, PermissionError, LookupError) as error:
        stopped = f"{url}: {error}"
    failed = sum(not each["receipt"] or each["receipt"]["state"] in ("kept_aside", "dismissed") for each in outcomes)
    if as_json:
        print_bytes([json.dumps(outcomes, ensure_ascii=False, indent=1).encode(), b"\n"])
    else:
        receipts = [each["receipt"] or {} for each in outcomes]
        rows = [
            (
                each["file"],
                got.get("call"),
                got.get("claimed_qsos"),
                len(got.get("problems", ())) or None,
                got.get("entry_token"),
                each["message"],
            )
            for each, got in zip(outcomes, receipts, strict=True)
        ]
        print_table(_TITLE(language, files=len(outcomes), failed=failed), _COLUMNS(language), rows)
    if stopped:
        fail(stopped)
    raise typer.Exit(int(bool(failed) or not outcomes))


def _client(url: str, token: str | None, language: Language) -> "Client":
    from qsojudge.client import Client

    try:
        return Client(url, token, language=language)
    except ValueError as error:
        fail(BAD_PROXY(language) if "proxy" in str(error).lower() else f"{url}: {error}", language=language)


def _sent(
    client: "Client",
    contest: str,
    file: "LogFile",
    when: datetime | None,
    language: Language,
    tokens: dict[str, str] | None,
) -> dict[str, Any]:
    """`tokens` collects those that a sender without one earns, so that a station's second EDI file joins its first."""
    from qsojudge.client import ApiProblem

    if file.refusal:
        return {
            "file": file.name,
            "code": file.refusal.code,
            "message": file.refusal.note.text(language),
            "receipt": None,
        }
    try:
        receipt = client.upload(contest, file.data, file.name, received_at=file.received_at or when)
        if tokens is not None and receipt.call:
            if receipt.aside_because == "no_token" and receipt.call in tokens:
                receipt = client.upload(contest, file.data, file.name, token=tokens[receipt.call])
            if receipt.call and receipt.entry_token:
                tokens[receipt.call] = receipt.entry_token
    except ApiProblem as problem:
        if problem.status in (401, 403):
            raise PermissionError(problem.detail) from problem
        if problem.status == 404:
            raise LookupError(problem.detail) from problem
        return {"file": file.name, "code": problem.code, "message": problem.detail, "receipt": None}
    return {"file": file.name, "code": None, "message": receipt.message, "receipt": receipt.model_dump(mode="json")}

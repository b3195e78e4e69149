"""Fills a fresh installation with synthetic contests, so that every page has something to show."""

from datetime import datetime, timedelta
from importlib.resources import files

import typer

from qsojudge.cli.tables import print_results
from qsojudge.client import Client, Decision, NewProtest
from qsojudge.launcher import Stack
from qsojudge.simulator import simulate
from qsojudge_domain.events import now
from qsojudge_domain.rules import Rules, copy_rules, parse_rules, rules_source
from qsojudge_domain.text import Language
from qsojudge_ingest.formats.log import LogFile

_PANEL = [
    {"position": "Главный судья", "name": "Образцов П. П."},
    {"position": "Главный секретарь", "name": "Примерова А. И."},
]


def stage(stack: Stack, language: Language, logs: int) -> None:
    with Client(stack.url, stack.admin_token) as organiser, Client(stack.url) as anybody:
        entrant = _published(organiser, logs)
        _recorded(organiser)
        open_rules = _started(organiser, "demo-open", "region-2019", _days_ago(1))
        samples = simulate(open_rules, logs=8, qsos=30, fault_rate=0.2)
        for file in samples.files[1:]:
            anybody.upload("demo-open", file.data, file.name)
        anybody.upload("demo-open", samples.files[1].data + b"\r\n", samples.files[1].name)  # with no token: kept aside
        print_results(organiser.results("demo", edition=1), language)
    samples.write(stack.data / "samples")
    sample = stack.data / "samples" / "logs" / samples.files[0].name
    typer.echo(
        "\nAll three contests are synthetic. `demo` is published, `demo-audio` has a recording, and `demo-open` takes logs:"
    )
    typer.echo(f"  curl -F file=@{sample} {stack.url}/v1/contests/demo-open/logs")
    typer.echo(f"Sign in as the organiser: {stack.url}/sign-in#{stack.admin_token}")
    typer.echo(f"Sign in as an entrant:    {stack.url}/contests/demo/sign-in#{entrant}\n")


def _days_ago(days: int) -> datetime:
    return (now() - timedelta(days=days)).replace(hour=16, minute=0, second=0, microsecond=0)


def _started(client: Client, contest: str, template: str, start: datetime | None) -> Rules:
    client.create_contest(contest, template=template, start=start)
    client.request("PATCH", f"/v1/contests/{contest}", json={"panel": _PANEL})
    return parse_rules(copy_rules(rules_source(template), contest, start))


def _send(client: Client, rules: Rules, logs: list[LogFile]) -> None:
    for number, file in enumerate(logs):
        client.upload(rules.id, file.data, file.name, received_at=rules.end + timedelta(minutes=5 + number))


def _published(client: Client, logs: int) -> str:
    """Gives the token of the entrant who protests."""
    rules = _started(client, "demo", "ural-2026", _days_ago(14))
    _send(client, rules, simulate(rules, logs=logs, qsos=60).files)
    leaders = [row.call for table in client.results("demo", wait=60).standings for row in table.rows]
    client.rule("demo", Decision(action="penalty", call=leaders[1], points=10, reason="Широкая полоса сигнала."))
    client.publish("demo", "preliminary", protest_days=10)
    call, line = next(
        (call, qso.line)
        for call in leaders
        for qso in client.entry("demo", call).qsos
        if qso.partner and not qso.points
    )
    client.protest("demo", NewProtest(call=call, by=call, line=line, text="Номер принят верно, есть аудиозапись."))
    return client.issue_token("demo", "entrant", call, call)


def _recorded(client: Client) -> None:
    rules, samples = _started(client, "demo-audio", "vogel-2025", None), files("qsojudge") / "samples"
    _send(
        client,
        rules,
        [*simulate(rules, logs=12, qsos=30).files, LogFile("UA3DQX.log", (samples / "UA3DQX.log").read_bytes())],
    )
    at, sound = "/v1/contests/demo-audio", (samples / "UA3DQX.mp3").read_bytes()
    sent = client.request("POST", f"{at}/entries/UA3DQX/recordings", content=sound, params={"received_at": rules.end})
    client.request("GET", f"{at}/recordings/{sent.json()['id']}", params={"wait": 10})
    client.request("POST", f"{at}/recordings/{sent.json()['id']}/align", json={"line": 8, "at": 128})

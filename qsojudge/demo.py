"""Fills a fresh installation with synthetic contests."""

from datetime import timedelta

import httpx
import typer

from qsojudge.cli.tables import print_results
from qsojudge.launcher import Stack
from qsojudge.simulator import Simulation, simulate
from qsojudge_domain.events import now
from qsojudge_domain.rules import Rules, copy_rules, parse_rules, rules_source
from qsojudge_domain.text import Language
from qsojudge_scoring.core.results import Results

_TEMPLATE = "ural-2026"


def stage(stack: Stack, language: Language) -> None:
    with httpx.Client(
        base_url=stack.url, headers={"Authorization": f"Bearer {stack.admin_token}"}, timeout=90, trust_env=False
    ) as http:
        past, simulation = _contest(http, "demo", days_ago=14, logs=40)
        for file in simulation.files:
            received = {"received_at": (past.end + timedelta(hours=1)).isoformat()}
            http.post(
                "/v1/contests/demo/logs", files={"file": (file.name, file.data)}, params=received
            ).raise_for_status()
        answer = http.get("/v1/contests/demo/results", params={"wait": 60}).raise_for_status()
        print_results(Results.model_validate_json(answer.content), language)
        _, samples = _contest(http, "demo-open", days_ago=1, logs=8)
    samples.write(stack.data / "samples")
    sample = stack.data / "samples" / "logs" / samples.files[0].name
    typer.echo("\nThe contest `demo` is synthetic, and was judged through the gateway. `demo-open` takes logs:")
    typer.echo(f"  curl -F file=@{sample} {stack.url}/v1/contests/demo-open/logs\n")


def _contest(http: httpx.Client, contest: str, days_ago: int, logs: int) -> tuple[Rules, Simulation]:
    start = (now() - timedelta(days=days_ago)).replace(hour=16, minute=0, second=0, microsecond=0)
    http.post(
        "/v1/contests", json={"id": contest, "template": _TEMPLATE, "start": start.isoformat()}
    ).raise_for_status()
    rules = parse_rules(copy_rules(rules_source(_TEMPLATE), contest, start))
    return rules, simulate(rules, logs=logs, qsos=60, seed=days_ago)

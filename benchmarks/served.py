"""Through the gateway, with SQLite and the embedded broker. The clients run on the same cores."""

import asyncio
import http.client
import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import mkdtemp
from urllib.parse import urlsplit

import httpx

from benchmarks.command_line import judging
from benchmarks.measure import QSOJUDGE, Figure, against, cost_of, costs_of, simulated
from qsojudge.client import Client
from qsojudge.launcher import SELF_CONTAINED, Stack
from qsojudge_api.rulings import Change
from qsojudge_domain.events import now
from qsojudge_domain.rules import copy_rules, parse_rules, rules_source
from qsojudge_domain.rulings import Decision
from qsojudge_gateway.site import cookies

CLIENTS = 20


def _open_contest(client):
    """The simulated logs are of the template's date, so the deadlines are moved instead."""
    days = (now() - parse_rules(rules_source("ural-2026")).start + timedelta(days=30)).days
    rules = re.sub(
        r"(ranked|checklog) = \{ days = \d+ \}",
        rf"\1 = {{ days = {days} }}",
        copy_rules(rules_source("ural-2026"), "bench"),
    )
    client.create_contest("bench", rules=rules)


def _rush(stack, paths):
    """The seconds until every log is acknowledged, and how many were not. Nobody has a token, or tries twice."""

    def send(share):
        connection, failed = http.client.HTTPConnection(urlsplit(stack.url).netloc), 0
        for path in share:
            connection.request("POST", "/v1/contests/bench/logs", path.read_bytes())
            answer = connection.getresponse()
            answer.read()
            failed += answer.status != 201
        return failed

    started = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        failed = sum(pool.map(send, [paths[number::CLIENTS] for number in range(CLIENTS)]))
    return time.perf_counter() - started, failed


async def _reads_a_second(stack, seconds):
    """Whole answers, with no ETag or compression. The client is bare, so as to leave the cores to the server."""
    address, end = urlsplit(stack.url), time.perf_counter() + seconds

    async def read():
        (reader, writer), count = await asyncio.open_connection(address.hostname, address.port, limit=1 << 20), 0
        while time.perf_counter() < end:
            writer.write(b"GET /v1/contests/bench/results HTTP/1.1\r\nHost: bench\r\n\r\n")
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 200"), head
            await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
            count += 1
        writer.close()
        return count

    return sum(await asyncio.gather(*(read() for _ in range(CLIENTS)))) / seconds


def _seconds(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def _changes(client, paths):
    """For each kind of change, the median seconds until it shows."""

    def shown():
        assert client.request("GET", "/v1/contests/bench/standings", params={"wait": 1800, "limit": 1}).json()[
            "current"
        ]

    def upload(path):
        assert not client.upload("bench", path.read_bytes()).duplicate
        shown()

    def rule(path):
        client.rule("bench", Decision(action="strike", call=path.stem, line=20, reason="Not on the recording."))
        shown()

    def preview(path):
        ruling = Decision(action="penalty", call=path.stem, points=1, reason="A wide signal.")
        assert client.preview("bench", Change(ruling=ruling)).entries

    shown()
    kinds = {"one more log": upload, "a ruling": rule, "a preview": preview}
    return {name: statistics.median(_seconds(each, path) for path in paths) for name, each in kinds.items()}


def _pages(stack, client, call):
    """The median seconds of each, to a judge."""
    table = max(client.results("bench").standings, key=lambda each: len(each.rows)).id
    pages = {
        "the first page of a standing": f"results?table={table}",
        "a check report": f"entries/{call}",
        "the desk": "desk",
        "a search by call": f"results?q={call}",
    }
    with httpx.Client(base_url=f"{stack.url}/contests/bench/", timeout=300, trust_env=False) as browser:
        browser.get("sign-in")
        browser.post("sign-in", data={"guard": browser.cookies[cookies.GUARD], "token": stack.admin_token})
        return {
            name: statistics.median(_seconds(lambda: browser.get(page).raise_for_status()) for _ in range(9))  # noqa: B023
            for name, page in pages.items()
        }


def _largest_process(stack):
    statuses = {name: Path(f"/proc/{each.pid}/status") for name, each in stack.processes.items()}
    peaks = {
        name: int(re.search(r"VmHWM:\s+(\d+)", each.read_text())[1]) * 1024 / 1e9
        for name, each in statuses.items()
        if each.exists()
    }
    return max(peaks.items(), key=lambda each: each[1], default=("not known on this system", 0))


@contextmanager
def _loaded(scratch, logs, qsos):
    """All but three of the logs are sent. Gives the seconds that this took too, and the three."""
    paths = sorted(simulated(scratch, logs, qsos).iterdir())
    settings = SELF_CONTAINED | {"uploads_per_minute": 0}  # they all come from one address
    with (
        Stack(Path(mkdtemp(dir=scratch)), settings=settings) as stack,
        Client(stack.url, stack.admin_token, timeout=1800) as client,
    ):
        _open_contest(client)
        seconds, failed = _rush(stack, paths[3:])
        assert not failed, f"{failed} logs were not acknowledged"
        yield stack, client, seconds * len(paths) / len(paths[3:]), paths[:3]


def national(scratch):
    [judge] = costs_of([judging(simulated(scratch, 300, 300))], times=3)
    with _loaded(scratch, 300, 300) as (stack, client, seconds, later):
        yield against("300 logs from 20 clients, acknowledged, against judge", seconds, judge.seconds, 6)
        for what, delay in _changes(client, later).items():
            yield Figure(f"{what}, until it shows", f"{delay:.2f} s", "within 2 s", delay <= 2)

        client.close_intake("bench")
        client.publish("bench", "preliminary", protest_days=1)
        rate = asyncio.run(_reads_a_second(stack, 5))
        yield Figure("published results", f"{rate:.0f} a second", "300 or more", rate >= 300)
        with ThreadPoolExecutor(1) as pool:
            reading, runs = pool.submit(asyncio.run, _reads_a_second(stack, 8)), 0
            while not reading.done():
                client.request("POST", "/v1/contests/bench/rejudge")
                runs += client.results("bench", wait=60).current
        rate = reading.result()
        yield Figure(
            f"the same during {runs} rejudgings, back to back", f"{rate:.0f} a second", "300 or more", rate >= 300
        )


def world(scratch):
    with _loaded(scratch, 300, 300) as (stack, client, _, later):
        _changes(client, later)
        usual = _pages(stack, client, later[0].stem)
    judge = costs_of([judging(simulated(scratch, 8500, 650))], times=1)[0].seconds
    yield Figure("judge, 8,500 logs of 650 lines", f"{judge:.1f} s")
    with _loaded(scratch, 8500, 650) as (stack, client, seconds, later):
        yield against("the same from 20 clients, acknowledged, against judge", seconds, judge, 8)
        yield against(
            "from the last receipt to the results", _seconds(lambda: client.results("bench", wait=1800)), judge
        )
        for what, delay in _changes(client, later).items():
            yield against(f"{what}, until it shows, against judge", delay, judge, 0.5)
        for what, delay in _pages(stack, client, later[0].stem).items():
            yield against(f"{what}, against that among 300 logs", delay, usual[what], 3)
        name, peak = _largest_process(stack)
        yield Figure(f"the largest process, {name}", f"{peak:.2f} GB", "at most 2.5 GB", peak <= 2.5)
        client.close_intake("bench")
        with ThreadPoolExecutor(1) as pool:
            started, shares = time.perf_counter(), set()
            publishing = pool.submit(client.publish, "bench", "preliminary", protest_days=1)
            while wait([publishing], 1).not_done:
                shares.add((client.request("GET", "/v1/contests/bench/publishing").json() or {}).get("share"))
        number, steps = publishing.result().number, len(shares - {None})
        yield Figure("publishing", f"{time.perf_counter() - started:.0f} s, {steps} steps", "shows progress", steps > 2)
        name, peak = _largest_process(stack)
        yield Figure(f"the largest process by then, {name}", f"{peak:.2f} GB")
        (archive := scratch / "archive.zip").write_bytes(client.archive("bench", number))
    yield against("verify, against judge", cost_of([*QSOJUDGE, "verify", archive]).seconds, judge, 2)

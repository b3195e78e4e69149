"""Through the gateway, with SQLite and the embedded broker. The clients run on the same cores."""

import asyncio
import http.client
import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.measure import Figure, simulated
from qsojudge.client import Client
from qsojudge.launcher import SELF_CONTAINED, Stack
from qsojudge_domain.events import now
from qsojudge_domain.rules import copy_rules, parse_rules, rules_source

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


def national(scratch):
    paths = sorted(simulated(scratch, 300, 300).iterdir())
    with Stack(scratch / "national", settings=SELF_CONTAINED) as stack, Client(stack.url, stack.admin_token) as client:
        _open_contest(client)
        seconds, failed = _rush(stack, paths)
        yield Figure(
            "300 logs from 20 clients, acknowledged",
            f"{seconds:.1f} s, {failed} errors",
            "within 20 s, no error",
            seconds <= 20 and not failed,
        )

        delays = []
        for path in paths[:5]:
            before, started = client.results("bench", wait=60).revision, time.perf_counter()
            client.upload("bench", path.read_bytes() + b"\r\n")
            assert client.results("bench", wait=60).revision > before
            delays.append(time.perf_counter() - started)
        delay = statistics.median(delays)
        yield Figure("one more log, until it is in the results", f"{delay:.2f} s", "within 2 s", delay <= 2)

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
    paths = sorted(simulated(scratch, 8500, 650).iterdir())
    settings = SELF_CONTAINED | {"uploads_per_minute": 0}  # they all come from one address
    with Stack(scratch / "world", settings=settings) as stack, Client(stack.url, stack.admin_token) as client:
        _open_contest(client)
        seconds, failed = _rush(stack, paths)
        yield Figure(
            "8,500 logs of 650 lines from 20 clients, acknowledged",
            f"{seconds:.0f} s, {failed} errors",
            "no error",
            not failed,
        )
        started, results = time.perf_counter(), client.results("bench", wait=1800)
        whole = results.current and len(results.entries) == len(paths)
        yield Figure(
            "from the last receipt to the results", f"{time.perf_counter() - started:.0f} s", "every log is in", whole
        )
        statuses = [Path(f"/proc/{each.pid}/status") for each in stack.processes.values()]
        if peaks := [int(re.search(r"VmHWM:\s+(\d+)", each.read_text())[1]) for each in statuses if each.exists()]:
            yield Figure("the peak memory of the largest process", f"{max(peaks) * 1024 / 1e9:.2f} GB")

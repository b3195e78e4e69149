"""Installations for tests: embedded, or on the servers that QSOJUDGE_TEST_DATABASE_URL and _NATS_URL name."""

import asyncio
import os
import socket
import subprocess
import time
import uuid
from contextlib import ExitStack, contextmanager

import httpx
import nats
import psycopg

from qsojudge.launcher import Stack

DATABASE_URL = os.environ.get("QSOJUDGE_TEST_DATABASE_URL")
NATS_URL = os.environ.get("QSOJUDGE_TEST_NATS_URL")


@contextmanager
def own_namespace(**given):
    """Settings under a namespace of their own, which is removed from the outside servers afterwards."""
    namespace = f"test_{uuid.uuid4().hex[:10]}"
    settings = {
        "namespace": namespace,
        "database_url": DATABASE_URL,
        "nats_url": NATS_URL,
        "speech_model": "none",
    } | given
    try:
        yield settings
    finally:
        if settings["database_url"]:
            _drop_schemas(settings["database_url"], namespace)
        if NATS_URL and settings["nats_url"] == NATS_URL:
            asyncio.run(_drop_streams(namespace))


@contextmanager
def installation(folder, replicas=1, **given):
    with own_namespace(**given) as settings, Stack(folder, settings=settings, replicas=replicas) as stack:
        yield stack


def organiser_of(stack, port=None):
    url = f"http://127.0.0.1:{port}" if port else stack.url
    return httpx.Client(
        base_url=url, headers={"Authorization": f"Bearer {stack.admin_token}"}, timeout=300, trust_env=False
    )


def free_ports(count):
    with ExitStack() as held:
        return [held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


@contextmanager
def running(command, **options):
    with subprocess.Popen(
        [str(each) for each in command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


def _drop_schemas(url, namespace):
    with psycopg.connect(url, autocommit=True, client_encoding="utf8") as connection:
        for (schema,) in connection.execute(
            "SELECT nspname FROM pg_namespace WHERE starts_with(nspname, %s)", [namespace]
        ).fetchall():
            connection.execute(f'DROP SCHEMA "{schema}" CASCADE')


async def _drop_streams(namespace):
    client = await nats.connect(NATS_URL)
    jetstream = client.jetstream()
    for stream in await jetstream.streams_info():
        if namespace in stream.config.name:
            await jetstream.delete_stream(stream.config.name)
    await client.close()

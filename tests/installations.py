"""Installations for tests: embedded, or on the servers that QSOJUDGE_TEST_DATABASE_URL and _NATS_URL name."""

import asyncio
import os
import time
import uuid
from contextlib import contextmanager

import nats
import psycopg

from qsojudge.launcher import Stack

DATABASE_URL = os.environ.get("QSOJUDGE_TEST_DATABASE_URL")
NATS_URL = os.environ.get("QSOJUDGE_TEST_NATS_URL")


@contextmanager
def own_namespace(**given):
    """Settings under a namespace of their own, which is removed from the outside servers afterwards."""
    namespace = f"test_{uuid.uuid4().hex[:10]}"
    settings = {"namespace": namespace, "database_url": DATABASE_URL, "nats_url": NATS_URL} | given
    try:
        yield settings
    finally:
        if settings["database_url"]:
            _drop_schemas(settings["database_url"], namespace)
        if NATS_URL and settings["nats_url"] == NATS_URL:
            asyncio.run(_drop_streams(namespace))


@contextmanager
def installation(folder, **given):
    with own_namespace(**given) as settings, Stack(folder, settings=settings) as stack:
        yield stack


def eventually(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


def _drop_schemas(url, namespace):
    with psycopg.connect(url, autocommit=True) as connection:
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

"""PostgreSQL as it is found: made under the C locale, and behind a pooler."""

import os
import shutil
import socket
import uuid
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg
import pytest
from sqlalchemy import make_url

from commands import run_apart
from installations import DATABASE_URL, eventually, free_ports, installation, organiser_of, running
from qsojudge.backups import back_up
from stored import answers, fill

PGBOUNCER = shutil.which("pgbouncer", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
pytestmark = pytest.mark.skipif(not DATABASE_URL, reason="needs QSOJUDGE_TEST_DATABASE_URL")


@contextmanager
def database_in(encoding):
    name = f"test_{uuid.uuid4().hex[:10]}"
    with psycopg.connect(DATABASE_URL, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
        try:
            yield make_url(DATABASE_URL).set(database=name)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def pooled(url):
    [port] = free_ports(1)
    target = {"host": url.host, "port": url.port, "user": url.username, "password": url.password}
    with TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        (config := Path(folder) / "pgbouncer.ini").write_text(
            f"[databases]\n{url.database} = {' '.join(f'{key}={value}' for key, value in target.items() if value)}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 8\nserver_round_robin = 1\n"
        )
        with running([PGBOUNCER, *["-u", "nobody"] * (os.getuid() == 0), config]):
            eventually(lambda: connects(port))
            yield url.set(host="127.0.0.1", port=port)


def connects(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.skipif(not PGBOUNCER and not os.environ.get("QSOJUDGE_TEST_EVERYTHING"), reason="needs PgBouncer")
def test_a_database_in_sql_ascii_behind_pgbouncer_holds_a_contest_with_each_service_in_its_schema(tmp_path):
    with database_in("SQL_ASCII") as direct, pooled(direct) as url:
        with (
            installation(tmp_path / "data", database_url=url.render_as_string(False)) as stack,
            organiser_of(stack) as organiser,
        ):
            found = answers(organiser, fill(organiser))
            assert (found["protests"]["items"][0]["text"], len(found["scores"])) == ("Не согласен.", 6)
            assert len(back_up(stack.settings, tmp_path / "backup.zip").files) > 5
            with psycopg.connect(direct.render_as_string(False), client_encoding="utf8") as connection:
                schemas = connection.execute("SELECT schemaname FROM pg_tables WHERE tablename = 'outgoing'").fetchall()
        assert sorted(each.rpartition("_")[2] for (each,) in schemas) == [
            "audio",
            "crosscheck",
            "gateway",
            "ingest",
            "scoring",
        ]


def test_the_doctor_warns_of_an_encoding_that_cannot_hold_every_name(tmp_path):
    with database_in("LATIN1") as url:
        done = run_apart(
            "doctor",
            "--data",
            tmp_path,
            QSOJUDGE_DATABASE_URL=url.render_as_string(False),
            QSOJUDGE_SPEECH_MODEL="none",
        )
    assert (done.returncode, "LATIN1" in done.text) == (0, True)

"""A service's own database: a SQLite file, or a schema in PostgreSQL."""

import threading
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from importlib import import_module
from importlib.resources import files
from importlib.util import find_spec
from typing import Any

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection, Engine, MetaData, create_engine, event, inspect, make_url, text
from sqlmodel import Session

from qsojudge_chassis.settings import Settings

_LOG_BYTES_KEPT = 16_000_000


class Database:
    def __init__(self, settings: Settings, service: str) -> None:
        self.schema = f"{settings.namespace}_{service}"
        self.is_sqlite = settings.database_url is None
        self.engine = (
            _postgresql(settings.database_url, self.schema) if settings.database_url else _sqlite(settings, service)
        )
        # SQLite takes one writer at a time, and waits for its turn by sleeping. A lock hands over at once.
        self._write_lock = threading.Lock() if self.is_sqlite else nullcontext()
        self._reader = self.engine.execution_options(
            **({} if self.is_sqlite else {"isolation_level": "REPEATABLE READ"})
        )
        self._writer = self.engine.execution_options(writes=True)

    @contextmanager
    def read(self) -> Iterator[Session]:
        """Sees the database as it was at one moment."""
        with Session(self._reader) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """Commits to disk when the block ends."""
        with self._write_lock, Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    def compact(self) -> None:
        """SQLite keeps deleted rows in free pages and in its log, where they could still be read."""
        if self.is_sqlite:
            with self._write_lock, closing(self.engine.raw_connection()) as connection:
                connection.cursor().executescript("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self.engine.dispose()

    def versions(self) -> set[tuple[str, str]]:
        """The migration at which each package's tables stand."""
        with self.read() as session:
            connection = session.connection()
            tables = [each for each in inspect(connection).get_table_names() if each.startswith("qsojudge_")]
            return {
                (each, connection.execute(text(f'SELECT version_num FROM "{each}"')).scalar_one()) for each in tables
            }

    def lock(self, session: Session, name: str) -> None:
        """Hold off every other writer that names the same thing, in any replica, until this one commits."""
        if not self.is_sqlite:
            key = zlib.crc32(f"{self.schema}/{name}".encode())
            session.connection().execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": key})

    def lock_contest(self, session: Session, contest: str) -> None:
        self.lock(session, f"contest/{contest}")

    def migrate(self, package: str) -> None:
        """Bring the chassis's tables and the service's own up to this version."""
        with self.write() as session:
            self.lock(session, "migrations")
            if not self.is_sqlite:
                session.connection().execute(text(f'CREATE SCHEMA IF NOT EXISTS "{self.schema}"'))
            for owner in ("qsojudge_chassis", package):
                command.upgrade(alembic_config(owner, session.connection()), "head")


def metadata_of(package: str) -> MetaData:
    """A package's tables. A service keeps them in `store`; the chassis and the gateway have no such folder."""
    module = f"{package}.store.tables" if find_spec(f"{package}.store") else f"{package}.tables"
    metadata: MetaData = import_module(module).Table.metadata
    return metadata


def alembic_config(package: str, connection: Connection) -> Config:
    config = Config(attributes={"connection": connection, "package": package})
    config.set_main_option("path_separator", "newline")
    config.set_main_option("script_location", str(files("qsojudge_chassis") / "migrations").replace("%", "%%"))
    config.set_main_option("version_locations", str(files(package) / "migrations" / "versions").replace("%", "%%"))
    return config


def _sqlite(settings: Settings, service: str) -> Engine:
    settings.data.mkdir(parents=True, exist_ok=True, mode=0o700)
    url = make_url("sqlite://").set(database=str(settings.data / f"{service}.db"))
    engine = create_engine(url, connect_args={"timeout": 30}, pool_size=8, max_overflow=64, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.isolation_level = None  # the driver would begin no transaction for a read
        connection.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON")
        connection.execute(f"PRAGMA journal_size_limit={_LOG_BYTES_KEPT}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")

    return engine


def _postgresql(url: str, schema: str) -> Engine:
    return create_engine(
        make_url(url).set(drivername="postgresql+psycopg"),
        connect_args={"options": f"-c search_path={schema}", "connect_timeout": 5},
        pool_size=3,
        max_overflow=7,
        pool_pre_ping=True,
        hide_parameters=True,
    )

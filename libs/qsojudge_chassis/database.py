"""A service's own database: a SQLite file, or a schema in PostgreSQL."""

import sqlite3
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
from alembic.util import CommandError
from sqlalchemy import Connection, Engine, MetaData, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlmodel import Session

from qsojudge_chassis.settings import Settings
from qsojudge_domain.text import Text

_LOG_BYTES_KEPT = 16_000_000
_UNUSABLE = Text(
    "The database cannot be used: {cause}. Check the data folder and its disk, or QSOJUDGE_DATABASE_URL and its server; "
    "a damaged database is replaced by `qsojudge restore`.",
    "Не удаётся работать с базой данных: {cause}. Проверьте папку данных и диск либо QSOJUDGE_DATABASE_URL и сервер; "
    "повреждённую базу заменяет команда `qsojudge restore`.",
)
_OF_A_LATER_VERSION = Text(
    "The data were written by a later version of QSO Judge. Install that version.",
    "Данные записаны более новой версией QSO Judge. Установите её.",
)


class DatabaseUnusable(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text.en)
        self.text = text


@contextmanager
def explaining_failures() -> Iterator[None]:
    try:
        yield
    except (DBAPIError, ArgumentError, sqlite3.Error) as error:
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        raise DatabaseUnusable(_UNUSABLE.fill(cause=cause)) from error
    except CommandError as error:
        raise DatabaseUnusable(_OF_A_LATER_VERSION) from error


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
        connection.execute("PRAGMA fullfsync=ON")  # on macOS, a plain sync stops at the drive's cache
        connection.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON")
        connection.execute(f"PRAGMA journal_size_limit={_LOG_BYTES_KEPT}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")

    return engine


def _postgresql(url: str, schema: str) -> Engine:
    """Nothing outlasts a transaction, since a pooler such as PgBouncer gives the next one another connection."""
    engine = create_engine(
        make_url(url).set(drivername="postgresql+psycopg"),
        # Unless it is told the encoding, the driver gives the text of a database in SQL_ASCII as bytes.
        connect_args={"client_encoding": "utf8", "prepare_threshold": None, "connect_timeout": 5},
        pool_size=3,
        max_overflow=7,
        pool_pre_ping=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql(f'SET LOCAL search_path = "{schema}"')

    return engine

"""A backup is a ZIP of a data folder: each service's SQLite file, the recordings, and a manifest with their hashes.

One taken from PostgreSQL has the same form, so a backup also moves an installation from one to the other. The broker's
store is left out. Finding a new one, the services send again whatever was on its way.
"""

import asyncio
import hashlib
import re
import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from pydantic import BaseModel
from sqlalchemy import Table, func, inspect, text
from sqlmodel import delete, select

from qsojudge.data_folder import hold_data_folder
from qsojudge_audio.store.tables import RecordingRow
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.bus import Bus
from qsojudge_chassis.database import Database, metadata_of
from qsojudge_chassis.platforms import sync_file
from qsojudge_chassis.problems import StorageError
from qsojudge_chassis.settings import Settings
from qsojudge_chassis.tables import Job
from qsojudge_domain.events import now

# Each is copied before those that it takes its word from, so that none is ahead of its source while uploads go on.
_SERVICES = ("scoring", "crosscheck", "ingest", "audio", "gateway")
_MEMBER = re.compile(r"[a-z]+\.db|admin-token|recordings/[0-9a-f]{64}")
_ROWS_AT_A_TIME = 20


class BackupError(Exception):
    pass


class Manifest(BaseModel):
    format: Literal[1] = 1
    made_by: str
    made_at: datetime
    files: dict[str, str]


def back_up(settings: Settings, target: Path) -> Manifest:
    """The installation may be running."""
    with TemporaryDirectory(prefix=".qsojudge-", dir=target.parent) as scratch:
        copy = Settings(data=Path(scratch), database_url=None)
        for service in _SERVICES:
            _snapshot(settings, copy, service)
        files = {f"{service}.db": copy.data / f"{service}.db" for service in _SERVICES}
        with closing(sqlite3.connect(files["audio.db"])) as audio:
            hashes = audio.execute(f"SELECT DISTINCT sha256 FROM {RecordingRow.__tablename__}").fetchall()
        missing = []
        for (sha256,) in hashes:
            try:
                files[f"recordings/{sha256}"] = Blobs(settings).path(sha256)
            except StorageError as error:  # the logs are worth keeping all the same
                missing.append(str(error))
        files |= {path.name: path for path in settings.data.glob("admin-token")}
        manifest = Manifest(
            made_by=f"qsojudge {version('qsojudge')}",
            made_at=now(),
            files={name: _sha256(path) for name, path in files.items()},
        )
        (written := copy.data / "backup.zip").touch(mode=0o600)
        with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            archive.writestr("manifest.json", manifest.model_dump_json(indent=1))
            for name, path in files.items():
                archive.write(path, name)
        with written.open("rb+") as file:
            sync_file(file.fileno())
        written.replace(target)
    if missing:
        raise BackupError("\n".join([f"{target} was written, but lacks recordings:", *missing]))
    return manifest


def _snapshot(settings: Settings, copy: Settings, service: str) -> None:
    if not settings.database_url:
        if not (path := settings.data / f"{service}.db").is_file():
            raise BackupError(f"{path} does not exist. Is --data the folder that `serve` uses?")
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(copy.data / path.name)) as target:
            source.backup(target)
        return
    with closing(Database(settings, service)) as served, closing(Database(copy, service)) as copied:
        copied.migrate(f"qsojudge_{service}")
        if served.versions() != copied.versions():
            raise BackupError(
                f"The schema {served.schema} is missing, or of another version; use the version that serves it"
            )
        _copy_rows(served, copied, service)


def restore(settings: Settings, source: Path) -> Manifest:
    """Only into an installation that is stopped and holds nothing."""
    with hold_data_folder(settings.data), TemporaryDirectory(prefix=".restoring-", dir=settings.data) as scratch:
        _demand_nothing_stored(settings)
        copy = Settings(data=Path(scratch), database_url=None)
        manifest = _unpacked(source, copy.data)
        for service in _SERVICES:
            with closing(Database(copy, service)) as database:
                database.migrate(f"qsojudge_{service}")
                with database.write() as session:
                    session.exec(delete(Job))  # they name events and parcels of a broker that is gone
        blobs = Blobs(settings)
        for path in copy.data.glob("recordings/*"):
            with path.open("rb") as file, blobs.staged(file) as staged:
                blobs.keep(staged)
        if settings.nats_url:
            asyncio.run(_empty_the_broker(settings))
        shutil.rmtree(settings.data / "broker", ignore_errors=True)
        if settings.database_url:
            _fill_postgresql(copy, settings)
        else:
            for service in _SERVICES:
                (copy.data / f"{service}.db").replace(settings.data / f"{service}.db")
        for path in copy.data.glob("admin-token"):
            path.replace(settings.data / path.name).chmod(0o600)
    return manifest


def _fill_postgresql(copy: Settings, settings: Settings) -> None:
    """All of it or nothing, so that nothing is served from a part, and a second try finds the database empty."""
    with ExitStack() as opened, ExitStack() as undo:
        for service in _SERVICES:
            copied, served = (opened.enter_context(closing(Database(each, service))) for each in (copy, settings))
            undo.callback(_drop_schema, served)
            served.migrate(f"qsojudge_{service}")
            _copy_rows(copied, served, service)
        undo.pop_all()


def _drop_schema(database: Database) -> None:
    with database.write() as session:
        session.connection().execute(text(f'DROP SCHEMA IF EXISTS "{database.schema}" CASCADE'))


def _demand_nothing_stored(settings: Settings) -> None:
    if not settings.database_url:
        if found := next(settings.data.glob("*.db"), None):
            raise BackupError(f"{found} exists, and nothing is overwritten. Restore into a new --data folder")
        return
    for service in _SERVICES:
        with closing(Database(settings, service)) as database:
            if inspect(database.engine).get_table_names(database.schema):
                raise BackupError(
                    f"The schema {database.schema} exists, and nothing is overwritten. Use a new database"
                )


def _unpacked(source: Path, folder: Path) -> Manifest:
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = Manifest.model_validate_json(archive.read("manifest.json"))
            for name in {*manifest.files, *(f"{service}.db" for service in _SERVICES)}:
                if not _MEMBER.fullmatch(name) or _sha256(Path(archive.extract(name, folder))) != manifest.files[name]:
                    raise ValueError(f"{name} is not as the manifest lists it")
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise BackupError(f"{source} is no backup, is damaged, or is of a later version: {str(error)[:200]}") from error
    return manifest


async def _empty_the_broker(settings: Settings) -> None:
    bus = Bus(settings, "restore")
    try:
        await asyncio.wait_for(bus.connect(), 15)
        await bus.delete_streams()
    except TimeoutError as error:
        raise BackupError("The broker at QSOJUDGE_NATS_URL does not answer") from error
    finally:
        await bus.close()


def _tables(service: str) -> Iterator[Table]:
    for package in ("chassis", service):
        yield from metadata_of(f"qsojudge_{package}").sorted_tables


def _copy_rows(source: Database, target: Database, service: str) -> None:
    with source.read() as reading, target.write() as writing:
        for table in _tables(service):
            rows = reading.connection().execute(table.select().execution_options(yield_per=_ROWS_AT_A_TIME))
            for some in rows.mappings().partitions():
                writing.connection().execute(table.insert(), [dict(row) for row in some])
            if not target.is_sqlite and (column := table.autoincrement_column) is not None:
                sequence = func.pg_get_serial_sequence(text(f"'\"{table.name}\"'"), column.name)
                writing.exec(select(func.setval(sequence, func.max(column))))


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

"""What only another platform does, as far as it shows here."""

import fcntl
import io
import sys
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import text

from qsojudge_chassis import platforms
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.database import Database
from qsojudge_chassis.settings import Settings


def test_on_macos_a_recording_and_its_folder_are_flushed_from_the_drive(tmp_path, monkeypatch):
    asked, blobs = [], Blobs(Settings(data=tmp_path))
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda _, what: asked.append(what))
    with blobs.staged(io.BytesIO(b"sound")) as staged:
        blobs.keep(staged)
    assert asked == [51, 51]


def test_sqlite_asks_for_the_same(tmp_path):
    with closing(Database(Settings(data=tmp_path), "ingest")) as database, database.read() as session:
        assert session.connection().execute(text("PRAGMA fullfsync")).scalar() == 1


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("aux.txt", "aux_.txt"),
        ("COM1", "COM1_"),
        ("NUL.tar.gz", "NUL_.tar.gz"),
        ("CON_P.txt", "CON_P.txt"),
        ("UA1CON.txt", "UA1CON.txt"),
    ],
)
def test_a_device_s_name_is_changed_and_no_other(name, safe):
    assert platforms.file_name(name) == safe


def test_only_one_module_asks_for_the_platform():
    root = Path(__file__).parents[2]
    sources = [path for folder in ("qsojudge", "gateway", "libs", "services") for path in (root / folder).rglob("*.py")]
    asking = [
        path.name for path in sources if any(each in path.read_text() for each in ("sys.platform", "os.name", "fcntl"))
    ]
    assert asking == ["platforms.py"]

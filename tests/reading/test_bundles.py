import io
import struct
import zipfile
from datetime import UTC, datetime

import pytest

from bundles import mailbox, message, zipped
from commands import run_json
from logs import ERMAK
from qsojudge_ingest.formats.bundles import MAX_FILES, unpacked

LOG = ERMAK.encode("cp1251")
SUNDAY = "Sun, 26 Apr 2026 10:00:00 +0300"


def outcomes(name, data):
    return [(file.name, file.refusal.code if file.refusal else file.data) for file in unpacked(name, io.BytesIO(data))]


def test_a_zip_gives_each_file_and_skips_what_the_system_added():
    archive = zipped(
        {"logs/а.log": LOG, "__MACOSX/._a.log": b"x", ".DS_Store": b"x", "more.zip": zipped({"b.log": LOG})}
    )
    assert outcomes("all.zip", archive) == [("all.zip/logs/а.log", LOG), ("all.zip/more.zip/b.log", LOG)]


def test_a_mailbox_gives_attachments_and_pasted_logs_with_each_messages_date():
    mail = mailbox(
        message(SUNDAY, {"отчёт.log": LOG}), message(SUNDAY, text=ERMAK), message(SUNDAY), message(None, {"a.log": LOG})
    )
    assert outcomes("in.mbox", mail) == [
        ("in.mbox#1/отчёт.log", LOG), ("in.mbox#2/text", ERMAK.encode("koi8-r")), ("in.mbox#3", "not_a_log"), ("in.mbox#4", "no_date"),
    ]  # fmt: skip
    assert next(unpacked("in.mbox", io.BytesIO(mail))).received_at == datetime(2026, 4, 26, 7, tzinfo=UTC)


def claiming_to_unpack_to(size):
    archive = bytearray(zipped({"a.log": LOG}))
    struct.pack_into("<L", archive, archive.index(b"PK\x01\x02") + 24, size)
    return bytes(archive)


@pytest.mark.parametrize(
    ("archive", "code"),
    [
        (lambda: zipped(dict.fromkeys(map(str, range(MAX_FILES + 1)), b""), zipfile.ZIP_STORED), "too_many_files"),
        (lambda: claiming_to_unpack_to(1_000_000_001), "too_large_unpacked"),
        (lambda: claiming_to_unpack_to(60_000_000), "too_large"),
        (lambda: claiming_to_unpack_to(10), "broken_archive"),
        (lambda: zipped({"1.zip": zipped({"2.zip": zipped({"3.zip": zipped({"a.log": LOG})})})}), "nested_too_deep"),
        (lambda: zipped({"a.log": LOG})[:-30], "broken_archive"),
        (lambda: zipped({"a.log": LOG}, zipfile.ZIP_BZIP2), "broken_archive"),
    ],
)
def test_an_archive_past_a_limit_or_broken_is_refused(archive, code):
    assert [outcome for _, outcome in outcomes("a.zip", archive())] == [code]


def test_judging_a_mailbox_goes_by_its_dates(tmp_path):
    def sent(date, call):
        return message(f"{date} 2026 12:00:00 +0000", {"a.log": LOG.replace(b"UA9AAA", call)})

    (tmp_path / "in.mbox").write_bytes(
        mailbox(sent("26 Apr", b"UA9AAA"), sent("2 May", b"UA9AAA"), sent("2 May", b"UA9BBB"), sent("6 May", b"UA9CCC"))
    )
    results = run_json("judge", "ural-2026", tmp_path)
    assert [(each["call"], each["status"]) for each in results["entries"]] == [
        ("UA9AAA", "ranked"),
        ("UA9BBB", "checklog"),
    ]
    assert [each["code"] for each in results["refused"]] == ["superseded", "deadline_passed"]

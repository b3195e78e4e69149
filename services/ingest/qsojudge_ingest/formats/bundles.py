"""Many logs in one file: a ZIP, an e-mail message, or a mailbox."""

import email.policy
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from typing import IO

from qsojudge_ingest.formats import documents, zips
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.log import MAX_LOG_BYTES, LogFile
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import format_of
from qsojudge_ingest.formats.zips import MAX_FILES

MAX_BUNDLE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_NESTING = 3
MAX_INNER_BYTES = 50_000_000
"""For one message, and for a bundle inside another."""

_MAIL_HEADER = re.compile(rb"^(?:MIME-Version|Received|Message-ID):", re.IGNORECASE | re.MULTILINE)
_MBOX_FROM = re.compile(rb"From \S+ +\w{3},? .*[0-9]{2}:[0-9]{2}")


@dataclass
class _Budget:
    most_files: int = MAX_FILES
    most_bytes: int = MAX_UNPACKED_BYTES
    files: int = 0
    size: int = 0

    def spend(self, files: int, size: int) -> None:
        if self.files + files > self.most_files:
            raise Refused("too_many_files", limit=self.most_files)
        if self.size + size > self.most_bytes:
            raise Refused("too_large_unpacked", limit=self.most_bytes // 1_000_000)
        self.files, self.size = self.files + files, self.size + size


def unpacked(name: str, file: IO[bytes], *, mail_by_content: bool = False) -> Iterator[LogFile]:
    """The file itself, or each file in it. What cannot be unpacked comes with its `refusal`.

    Mail is told by its name, unless `mail_by_content`: a log may well have a message's headers above it.
    """
    return _files(name, file, None, _Budget(), 0, mail_by_content)


def in_letter(data: bytes, received_at: datetime, most_files: int) -> Iterator[LogFile]:
    """The files of a letter whose time of receipt is known, so that no date in it counts."""
    for each in _mail("", data, _Budget(most_files, MAX_INNER_BYTES), 1, received_at):
        yield replace(each, name=each.name.removeprefix("/"), received_at=received_at)


def _files(
    name: str,
    file: IO[bytes],
    received_at: datetime | None,
    budget: _Budget,
    depth: int,
    by_content: bool = False,
) -> Iterator[LogFile]:
    start, size = file.read(4096), file.seek(0, io.SEEK_END)
    file.seek(0)
    is_mbox = _MBOX_FROM.match(start) and (
        by_content or name.lower().endswith(("mbox", ".mbx", ".eml")) or "." not in name
    )
    is_mail = name.lower().endswith(".eml") or (by_content and _MAIL_HEADER.search(start))
    try:
        if not (is_mbox or is_mail or start.startswith(zips.MARK)):
            yield LogFile(name, file.read(min(size, MAX_LOG_BYTES + 1)), received_at)
        elif depth >= MAX_NESTING:
            raise Refused("nested_too_deep", limit=MAX_NESTING)
        elif size > MAX_BUNDLE_BYTES:
            raise Refused("too_large", limit=MAX_BUNDLE_BYTES // 1_000_000)
        elif start.startswith(zips.MARK):
            yield from _zip(name, file, received_at, budget, depth + 1)
        elif is_mbox:
            for number, message in enumerate(_messages(file), 1):
                budget.spend(1, 0)
                yield from _mail(f"{name}#{number}", message, budget, depth + 1)
        else:
            yield from _mail(name, file.read(min(size, MAX_INNER_BYTES + 1)), budget, depth + 1)
    except Refused as refusal:
        yield LogFile(name, b"", received_at, refusal)


def _zip(name: str, file: IO[bytes], received_at: datetime | None, budget: _Budget, depth: int) -> Iterator[LogFile]:
    archive = zips.opened(file)
    if documents.is_document(archive):
        file.seek(0)
        yield LogFile(name, file.read(MAX_LOG_BYTES + 1), received_at)
        return
    members = [
        each
        for each in archive.infolist()
        if not each.filename.endswith("/") and not re.search(r"(^|/)(\.[^./]|__MACOSX)", each.filename)
    ]
    if not members:
        raise Refused("not_a_log", "empty_file")
    budget.spend(len(members), sum(each.file_size for each in members))
    for member in members:
        inner = f"{name}/{_member_name(member)}"
        try:
            yield from _files(
                inner, io.BytesIO(zips.member_data(archive, member, MAX_INNER_BYTES)), received_at, budget, depth
            )
        except Refused as refusal:
            yield LogFile(inner, b"", received_at, refusal)


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & 0x800:  # not marked UTF-8: Russian Windows writes cp866
        raw = name.encode("cp437", "replace")
        name = raw.decode() if raw.decode(errors="ignore").encode() == raw else raw.decode("cp866")
    return _printable(name)


def _messages(mailbox: IO[bytes]) -> Iterator[bytes]:
    message = bytearray()
    while line := mailbox.readline(1_000_000):
        if line.startswith(b"From ") and _MBOX_FROM.match(line[:300]):
            yield from [bytes(message)] if message else []
            message = bytearray(line)
        elif len(message) <= MAX_INNER_BYTES:
            message += line
    yield bytes(message)


def _mail(
    name: str, data: bytes, budget: _Budget, depth: int, received_at: datetime | None = None
) -> Iterator[LogFile]:
    try:
        if len(data) > MAX_INNER_BYTES:
            raise Refused("too_large", limit=MAX_INNER_BYTES // 1_000_000)
        if data.count(b"\n--") > 2 * MAX_FILES:
            raise Refused("too_many_files", limit=MAX_FILES)
        try:
            message = email.message_from_bytes(data, policy=email.policy.default)
            sent_at, parts = received_at or _date_of(message), list(_parts(message))
        except (RecursionError, ValueError, LookupError, AttributeError, TypeError) as error:
            raise Refused("broken_archive", reason=type(error).__name__) from error
        if not parts:
            raise Refused("not_a_log", "no_log_in_message", subject=_printable(str(message.get("subject", "")))[:80])
        if sent_at is None:
            raise Refused("no_date")
        budget.spend(len(parts), sum(len(content) for _, content in parts))
    except Refused as refusal:
        yield LogFile(name, b"", None, refusal)
        return
    for part_name, content in parts:
        yield from _files(f"{name}/{part_name}", io.BytesIO(content), sent_at, budget, depth)


def _date_of(message: Message) -> datetime | None:
    """The Date header; failing that, when the last server took the message."""
    headers = {name.lower(): str(value) for name, value in reversed(list(message.raw_items()))}
    for written in (headers.get("date", ""), headers.get("received", "").rpartition(";")[2]):
        try:
            moment = parsedate_to_datetime(written)
            return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
        except (ValueError, OverflowError):
            continue
    return None


def _parts(message: Message) -> Iterator[tuple[str, bytes]]:
    """Every attachment, and the message's own text if a log was pasted into it."""
    in_plain_text = False
    for part in message.walk():
        content, name = part.get_payload(decode=True), part.get_filename()
        is_html = part.get_content_subtype() == "html"
        # A letter's HTML follows its plain text, and says the same.
        if isinstance(content, bytes) and (name or (not (is_html and in_plain_text) and _holds_a_log(content))):
            in_plain_text |= not name
            yield _printable(name or "text"), content


def _holds_a_log(content: bytes) -> bool:
    try:
        format_of(decode(content[:100_000]).text)
    except Refused:
        return False
    return True


def _printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))[-120:]

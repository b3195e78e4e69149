"""What a letter says of itself, the tokens that it quotes, and its files. Anybody can write anything in it."""

import email
import hashlib
import re
from dataclasses import dataclass, replace
from datetime import datetime
from email.errors import HeaderParseError
from email.header import decode_header, make_header
from email.parser import BytesHeaderParser
from email.utils import getaddresses

from qsojudge_api.mail import LetterKind, address_in
from qsojudge_chassis.mail import MAX_LETTER_BYTES, OWN_HEADER
from qsojudge_ingest.formats.bundles import in_letter
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.notes import Refused

MOST_FILES = 100
_MOST_LINES, _MOST_PARTS, _HEADER_BYTES = 1_000_000, 1000, 200_000
_TOKEN = r"qj_[A-Za-z0-9_-]{40}"
_BREAK = re.compile(rb"\n[> \t]*|<wbr */?>|[\r\0]")
"""What mail programs put into a long word when they quote it."""
_ENDLESS_HEADER = re.compile(rb"^content-[a-z-]{1,30}:(?:[^\n]|\n[ \t]){4000}", re.IGNORECASE | re.MULTILINE)
"""Python's parser takes quadratic time over one."""
_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,200}>")
_DAEMON = re.compile(r"(?:^|[<\s])(?:mailer-daemon|postmaster)\b", re.IGNORECASE)
_ROBOT = re.compile(r"(?:no|do-?not)[-_.]?reply|owner-|[^@]*-(?:request|bounces)[@+]", re.IGNORECASE)
_ROBOTS_HEADERS = {"x-autoreply", "x-autorespond", "x-auto-reply", "list-id", "list-unsubscribe"}


@dataclass(frozen=True)
class Heading:
    digest: str
    """The same for a letter that a server has renumbered, or copied with headers of its own."""
    sender: str | None
    sender_name: str
    subject: str
    message_id: str | None
    kind: LetterKind


def heading_of(data: bytes) -> Heading:
    head, _, body = data.replace(b"\r\n", b"\n").partition(b"\n\n")
    raw = BytesHeaderParser().parsebytes(head[:_HEADER_BYTES]).raw_items()
    headers = {name.lower(): " ".join(_in_unicode(value[:1000]).split()) for name, value in reversed(list(raw))}
    senders = getaddresses([headers.get("from", "").replace("(", " ").replace(")", " ")])
    addresses = [address for _, written in senders if (address := address_in(written))]
    own = "\n".join(headers.get(name, "") for name in ("message-id", "from", "date", "subject"))
    message_id = _MESSAGE_ID.search(headers.get("message-id", ""))
    return Heading(
        digest=hashlib.sha256(own.encode() + body).hexdigest(),
        sender=addresses[0] if len(set(addresses)) == 1 else None,
        sender_name=_words(senders[0][0] if senders else ""),
        subject=_words(headers.get("subject", "")),
        message_id=message_id[0] if message_id else None,
        kind=_kind_of(headers, addresses),
    )


def _kind_of(headers: dict[str, str], addresses: list[str]) -> LetterKind:
    """By RFC 3834, and by what servers do in its place."""

    def said(name: str) -> str:
        return headers.get(name, "").partition(";")[0].strip().lower()

    if (
        said("content-type") == "multipart/report"
        or headers.keys() & {"x-failed-recipients", OWN_HEADER.lower()}
        or _DAEMON.search(headers.get("from", ""))
    ):
        return "returned"
    is_automatic = (
        said("auto-submitted") not in ("", "no")
        or said("precedence") in ("bulk", "junk", "list", "auto_reply")
        or said("return-path") == "<>"
        or re.search(r"\b(all|autoreply)\b", said("x-auto-response-suppress"))
        or headers.keys() & _ROBOTS_HEADERS
        or any(map(_ROBOT.match, addresses))
    )
    return "automatic" if is_automatic else "ordinary"


def _in_unicode(raw: str) -> str:
    """Old programs put Cyrillic into a header as it is."""
    data = raw.encode(errors="surrogateescape")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1251", "replace")


def _words(written: str) -> str:
    try:
        text = str(make_header(decode_header(written)))
    except (ValueError, LookupError, HeaderParseError):
        text = written
    return _without_tokens("".join(filter(str.isprintable, " ".join(text.split()))))[:150]


def _without_tokens(text: str) -> str:
    return re.sub(_TOKEN, "…", text)


def _refusal_of(data: bytes) -> Refused | None:
    if len(data) > MAX_LETTER_BYTES or data.count(b"\n") + data.count(b"\r") > 2 * _MOST_LINES:
        return Refused("too_large", limit=MAX_LETTER_BYTES // 1_000_000)
    if data.count(b"\n--") > _MOST_PARTS:
        return Refused("too_many_files", limit=MOST_FILES)
    return Refused("letter_unread") if _ENDLESS_HEADER.search(data) else None


def tokens_in(data: bytes) -> list[str]:
    """In its subject and its text. A robot's letter speaks for nobody, whatever it quotes."""
    if _refusal_of(data) or heading_of(data).kind != "ordinary":
        return []
    try:
        message = email.message_from_bytes(data)
        texts = [text for text, _ in decode_header(str(message.get("subject", ""))[:1000])]
        texts += [part.get_payload(decode=True) for part in message.walk() if part.get_content_maintype() == "text"]
    except (RecursionError, ValueError, LookupError, HeaderParseError):
        return []
    whole = b" ".join(each.encode(errors="replace") if isinstance(each, str) else each for each in texts if each)
    found = dict.fromkeys(re.findall(_TOKEN.encode(), _BREAK.sub(b"", whole)))
    return [each.decode() for each in found][:MOST_FILES]


def files_in(data: bytes, received_at: datetime) -> tuple[list[LogFile], list[LogFile]]:
    """Its attachments, and its own text if that looks like a log."""
    if refusal := _refusal_of(data):
        return [LogFile("", b"", received_at, refusal)], []
    attached, pasted = [], []
    for each in in_letter(data, received_at, MOST_FILES):
        if each.name == "text":
            pasted.append(replace(each, name="letter.txt", data=re.sub(_TOKEN.encode(), b"", each.data)))
        elif not (each.refusal and each.refusal.note.code == "no_log_in_message"):
            attached.append(replace(each, name=_without_tokens(each.name)))
    return attached, pasted

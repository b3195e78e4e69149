"""The text of a log that was saved from a word processor: DOCX, ODT or RTF."""

import codecs
import io
import re
import zipfile
from contextlib import suppress

from qsojudge_ingest.formats import markup, zips
from qsojudge_ingest.formats.notes import Refused

RTF = b"{\\rtf"
MAX_DOCUMENT_BYTES = 20_000_000
"""Of the XML in a DOCX or an ODT."""

_RTF_PIECE = re.compile(
    rb"\\([a-z]{1,32})(-?[0-9]{1,6})? ?|((?:\\'[0-9a-fA-F]{2})++)|\\(.)|([{}])|([^\\{}\r\n]++)", re.S
)
_RTF_SIGNS = {
    b"par": "\n", b"line": "\n", b"row": "\n", b"page": "\n", b"\n": "\n", b"\r": "\n", b"tab": " ", b"cell": " ",
    b"~": " ", b"_": "-", b"endash": "-", b"emdash": "-", b"\\": "\\", b"{": "{", b"}": "}",
}  # fmt: skip
_RTF_UNSEEN = {b"*", b"fonttbl", b"colortbl", b"stylesheet", b"info", b"pict", b"object", b"header", b"footer"}
_RUSSIAN_FONT = b"\\fcharset204"


def is_document(archive: zipfile.ZipFile) -> bool:
    """An office program's file is a ZIP too, but no bundle of logs."""
    return bool({"[Content_Types].xml", "mimetype"}.intersection(archive.namelist()))


def zipped_text(data: bytes) -> str:
    archive = zips.opened(io.BytesIO(data))
    for member in archive.infolist():
        if member.filename in ("word/document.xml", "content.xml") and is_document(archive):
            return markup.text_of(zips.member_data(archive, member, MAX_DOCUMENT_BYTES).decode(errors="replace"))
    raise Refused("not_a_log", "other_file", kind="Excel, ZIP")


def rtf_text(data: bytes) -> str:
    shown = []
    page = "cp1251"
    depth, unseen_from, stand_ins, to_skip = 0, 0, 1, 0
    for piece in _RTF_PIECE.finditer(data):
        word, number, escaped, sign, brace, plain = piece.groups()
        if brace:
            depth, to_skip = depth + (1 if brace == b"{" else -1), 0
            unseen_from = unseen_from if depth >= unseen_from else 0
        elif unseen_from:
            continue
        elif (word or sign) in _RTF_UNSEEN:
            unseen_from = depth
        elif word == b"ansicpg" and number and _RUSSIAN_FONT not in data[:10_000]:
            with suppress(LookupError):
                page = codecs.lookup(f"cp{int(number)}").name
        elif word == b"uc" and number:
            stand_ins = max(int(number), 0)
        elif word == b"u" and number:  # a letter by its number, and then what an old program would show for it
            code, to_skip = int(number) % 0x10000, stand_ins
            shown.append("?" if 0xD800 <= code < 0xE000 else chr(code))
        elif escaped or plain:
            letters = plain or bytes.fromhex(escaped.replace(b"\\'", b"").decode())
            shown.append(letters[to_skip:].decode(page, "replace"))
            to_skip = max(to_skip - len(letters), 0)
        else:
            shown.append(_RTF_SIGNS.get(word or sign, ""))
    return "".join(shown)

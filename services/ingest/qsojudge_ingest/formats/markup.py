"""The text of HTML and XML. Tags are only scanned: no tree is built, and no entity that a file defines is expanded."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

_PIECE = re.compile(r"<(/?[A-Za-z][\w:.-]{0,60}+|[!?])([^<>]*+)>|([^<]++|<)")
_ENTITY = re.compile(r"&#?\w{1,10};")
_HTML_START = re.compile(
    r"\s*+(?:<\?xml[^<>]*+>\s*+)?<(?:!doctype html|!--|html|head|meta|body|div|p|pre|span|font|table)\b(?!:)", re.I
)
_LOG_START = r"(?:START-OF-LOG|CALLSIGN:|\[REG1TEST)[^\n<]{0,40}+"
_START_IN_TAGS = re.compile(rf"{_LOG_START}<(?:br|/?p|/?div|/td|/span)\b", re.IGNORECASE)
_START_ALONE = re.compile(rf"^{_LOG_START}$", re.IGNORECASE | re.MULTILINE)
_BREAK_IN_THE_SOURCE = re.compile(r"\n(?![A-Z-]{3,30}:|\w{3,30}=|\[|[0-9]{6};)")
_BREAKS = {"br", "w:br", "w:cr", "text:line-break"}
_BLOCKS = {"p", "div", "pre", "li", "tr", "blockquote", "h1", "h2", "h3", "w:p", "w:tr", "text:p", "table:table-row"}
_CELLS = {"/td", "/th", "/w:tc", "/table:table-cell"}
_GAPS = {"w:tab": " ", "text:tab": " ", "text:s": " ", "w:nobreakhyphen": "-"}
_UNSEEN = {"style", "script", "title", "w:deltext", "w:instrtext", "text:tracked-changes"}


class Piece(NamedTuple):
    tag: str
    """In lower case, with a slash if it closes an element. Empty for text."""
    text: str
    """A tag's attributes, or the text."""


def pieces(markup: str) -> Iterator[Piece]:
    for match in _PIECE.finditer(markup):
        if match[1]:
            yield Piece(match[1].lower(), match[2])
        else:
            yield Piece("", _ENTITY.sub(lambda entity: html.unescape(entity[0]), match[3]))


def is_html(text: str) -> bool:
    """A page, or a part of one in which a log's lines end in tags."""
    if "<" not in text:
        return False
    return bool(_HTML_START.match(text) or (_START_IN_TAGS.search(text) and not _START_ALONE.search(text)))


def text_of(markup: str) -> str:
    """What a browser or a word processor shows: a line for each paragraph, and for each row of a table."""
    shown = ["\n"]
    unseen, preformatted = "", False
    for tag, text in pieces(markup):
        if unseen:
            unseen = "" if tag == f"/{unseen}" else unseen
        elif tag in _UNSEEN and not text.endswith("/"):
            unseen = tag
        elif not tag and (preformatted or text.strip() or shown[-1] != "\n"):
            shown.append(text if preformatted else _BREAK_IN_THE_SOURCE.sub(" ", text))
        elif tag in _BREAKS or (tag.lstrip("/") in _BLOCKS and shown[-1] not in ("\n", "\t")):
            shown.append("\n")
        elif tag in _CELLS:
            shown[-1] = shown[-1].removesuffix("\n")
            shown.append("\t")
        elif tag in _GAPS:
            shown.append(_GAPS[tag])
        if tag in ("/tr", "/w:tr", "/table:table-row") and shown[-1] == "\t":
            shown[-1] = "\n"
        preformatted = tag == "pre" or (preformatted and tag != "/pre")
    return "".join(shown).removeprefix("\n")

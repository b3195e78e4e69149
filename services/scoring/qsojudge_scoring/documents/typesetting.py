"""Turns a template and its data into a PDF."""

import json
import re
from datetime import datetime
from pathlib import Path

import typst

from qsojudge_domain.text import Language

_HERE = Path(__file__).parent
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LONG_WORD = re.compile(r"[^ \n-]{24,}")


def _printable(value: object) -> object:
    """Typst lets a word that is wider than its column run over the next, unless it is given places to break."""
    if isinstance(value, str):
        return _LONG_WORD.sub(lambda word: "\u200b".join(word[0]), _UNPRINTABLE.sub(" ", value))
    if isinstance(value, dict):
        return {key: _printable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(each) for each in value]
    return value


def typeset(
    template: str, data: dict[str, object], language: Language, made_at: datetime, pictures: bytes = b""
) -> bytes:
    """The data reaches the template as JSON, so nothing in it is ever read as markup. `pictures` is a PDF of them."""
    inputs = {"data": json.dumps(_printable(data), ensure_ascii=False), "pictures": json.dumps(list(pictures))}
    return typst.compile(
        str(_HERE / template),
        root=str(_HERE),
        ignore_system_fonts=True,
        sys_inputs=inputs | {"language": language},
        timestamp=int(made_at.timestamp()),
        pdf_tags=False,  # tags for every cell make a long protocol several times larger
    )

"""From bytes to text, for files that do not say how they are encoded."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import filterfalse

from qsojudge_ingest.formats import adx, documents, markup, spreadsheets, zips
from qsojudge_ingest.formats.notes import Refused

_BOMS = (
    (b"\xff\xfe\0\0", "utf-32"),
    (b"\0\0\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
)
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "Word, Excel",
    b"%PDF": "PDF",
    b"Rar!": "RAR",
    b"7z\xbc\xaf": "7z",
    b"\x1f\x8b": "gzip",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
}
_CODE_PAGES = {
    "cp1251": 2,
    "cp866": 1,
    "koi8-r": 0,
    "mac-cyrillic": -5,
    "iso8859-5": -3,
    "cp1252": 1,
    "cp1250": 0,
    "cp1257": 0,
}
"""Each with a head start for how often it is met, which decides when there is only one short word to go by."""

# Rounded shares of the letters in Russian names and prose, per thousand.
_SHARES = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєў",
        (95, 15, 65, 18, 25, 80, 3, 6, 12, 80, 14, 38, 45, 28, 70, 95, 20, 52, 46, 44, 20, 5, 8, 4, 20, 7, 2, 1, 9, 14, 2,
         5, 14, 2, 1, 1, 1),
        strict=True,
    )
)  # fmt: skip
_LIKELIHOOD = {letter: math.log(share / 4) for letter, share in _SHARES.items()}
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{1,40}")
_NAME_ENDING = re.compile("(?:[оеё]ва?|[иы]на?|вич|[вч]на|[кр]ий|кая|ко|[ую]к|ей|[иы]х)$")
_COMMON_NAMES = re.compile(
    "алекс|андр|анн|арт[её]м|бор|вад|вал|вас|вик|вит|влад|вячес|ген|георг|глеб|григ|дарь|денис|дмит|евген|егор|елен|иван|"
    "игор|иль|ирин|кирил|леон|макс|мари|мих|натал|ник|олег|ольг|пав|п[её]тр|ром|серг|степ|татья|ф[её]дор|эдуард|юли|юр[иь]|яков"
)
_IMPOSSIBLE = re.compile("^[ъьы]|[аеёиоуыэюяй][ъьы]|[бвгджзклмнпрстфхцчшщ]й|[бвгджзйклмнпрстфхцчшщ]{5}|ъ(?![еёюя])")
_LOOK_ALIKES = frozenset("АВЕКМНОРСТУХавекмнорстух")
_MARK_RUNS = re.compile("(?<=[\u0300-\u036f])[\u0300-\u036f]+")
_NOISE = re.compile("\x1b\\[[0-9;]{0,20}m|[\x00-\x08\x0e-\x1f\x7f\ufeff\u200b-\u200f\u202a-\u202e\u2060\xad]")
_SPACES = re.compile("[\t\x0b\x0c\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u3000]")
_PLAIN = bytes(range(32, 127)) + b"\r\n"


@dataclass(frozen=True)
class Decoded:
    text: str
    """With `\\n` between lines, and a plain space for every kind of space."""
    encoding: str
    wrapping: str | None = None
    """The code of the note that says what the text was taken out of."""


def decode(data: bytes) -> Decoded:
    for signature, kind in _OTHER_FILES.items():
        if data.startswith(signature):
            raise Refused("not_a_log", "other_file", kind=kind)
    if data.startswith((zips.MARK, documents.RTF)):
        text = documents.rtf_text(data) if data.startswith(documents.RTF) else documents.zipped_text(data)
        return Decoded(_plain(text), "utf-8", "saved_as_document")
    text, encoding = _decoded(data)
    text = _plain(text)
    if adx.MARK.match(text):
        return Decoded(_plain(adx.as_adif(text)), encoding, "adx_file")
    if markup.is_html(text):
        return Decoded(_plain(markup.text_of(text)), encoding, "log_in_html")
    return Decoded(text, encoding)


def _plain(text: str) -> str:
    if "\r" in text:
        text = _one_line_end(text) if "\r" in (usual := "\n".join(text.split("\r\n"))) else usual
    # Searching a whole log is slow, and the few bytes that are not plain ASCII tell whether there is any need.
    unusual = text.encode().translate(None, _PLAIN).decode()
    if "\t" in unusual:
        text = spreadsheets.without_tabs_in_records(text)
    if _NOISE.search(unusual) or _SPACES.search(unusual):
        text = _SPACES.sub(" ", _NOISE.sub("", text))
    if any(map(unicodedata.combining, set(unusual))):
        text = unicodedata.normalize("NFC", _MARK_RUNS.sub("", text))  # a Mac may write й and ё as two characters
    return text


def _one_line_end(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes) -> tuple[str, str]:
    start = data[:400]
    wide = next((encoding for bom, encoding in _BOMS if data.startswith(bom)), None)
    if not wide and start.count(0) > len(start) / 4:
        wide = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if wide:
        return data.decode(wide, "replace"), wide
    try:
        return data.decode(), "utf-8"
    except UnicodeDecodeError:
        pass
    # A file put together from two sources may have lines in UTF-8 beside lines in a code page.
    lines = data.splitlines(keepends=True)
    in_utf8 = {line: _as_utf8(line) for line in filterfalse(bytes.isascii, lines)}
    page = _code_page(b"".join(line for line, text in in_utf8.items() if text is None))
    if not any(in_utf8.values()):
        return data.decode(page, "replace"), page
    return "".join(in_utf8.get(line) or line.decode(page, "replace") for line in lines), page


def _as_utf8(line: bytes) -> str | None:
    text = line.decode(errors="ignore")
    # One stray byte does not make a line of UTF-8 anything else.
    if len(line) - len(text.encode()) > (len(line) - len(text)) // 8:
        return None
    # A short word in a code page can be valid UTF-8 by chance, and then comes out in some far-off script.
    return text if all(each < "\u0460" or each in "\ufeff№–—" for each in text) else None


def _code_page(data: bytes) -> str:
    words = Counter(word for word in _WORD.findall(data) if not word.isascii())
    sample = [word for word, _ in words.most_common(300)]
    return max(_CODE_PAGES, key=lambda page: _CODE_PAGES[page] + sum(_plausibility(word, page) for word in sample))


@lru_cache(maxsize=16384)
def _plausibility(word: bytes, page: str) -> float:
    return sum(map(_word_plausibility, word.decode(page, "replace").split("\xa0")))


def _word_plausibility(word: str) -> float:
    word = word.strip("«»“”„–—№°")
    foreign = [letter for letter in word if not letter.isascii()]
    if not foreign:
        return 0.5
    if not word.isalpha():
        return -3.0 * len(foreign)
    shape = 1.0 if word.istitle() else 0.0 if word.islower() or word.isupper() else -4.0
    lower = word.lower()
    if all(letter in _LIKELIHOOD for letter in lower):
        spelling = 3.0 * bool(_NAME_ENDING.search(lower)) + 6.0 * bool(_COMMON_NAMES.match(lower))
        spelling -= 6.0 * bool(_IMPOSSIBLE.search(lower))
        return shape + spelling + sum(_LIKELIHOOD[letter] for letter in lower)
    if all(letter < "\u0250" for letter in foreign):
        # Accents come singly in a Latin word. A word made of nothing else is Cyrillic read in the wrong page.
        return shape + (1.5 * len(foreign) if 2 * len(foreign) <= len(word) or word == "Ø" else -1.0 * len(foreign))
    if _LOOK_ALIKES.issuperset(foreign) and len(foreign) < len(word) <= 6 and word.isupper():
        return 2.0 * len(foreign)  # a call or a locator typed partly in Cyrillic
    return -2.0 * len(foreign)

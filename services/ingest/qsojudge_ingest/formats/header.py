"""A log's header, the same for every format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from qsojudge_domain import bands, callsigns
from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.entries import Kind, Person, Power, Transmitters
from qsojudge_ingest.formats import tokens

_KINDS: dict[Kind, re.Pattern[str]] = {
    "listener": re.compile(r"\bSWL\b|НАБЛЮД"),
    "multi": re.compile(r"\bMULTI|\bMO(?:[SMA][BT])?\b|КОЛЛЕКТИВ"),
    "single": re.compile(r"\bSINGLE|\bSO(?:[SMA]B)?\b|\bINDIVID|ИНДИВИД"),
}
_POWERS: dict[str, Power] = {"HIGH": "HIGH", "HP": "HIGH", "LOW": "LOW", "LP": "LOW", "QRP": "QRP"}
TRANSMITTERS: dict[str, Transmitters] = {
    "ONE": "one", "SINGLE": "one", "1": "one", "TWO": "two", "2": "two",
    "UNLIMITED": "unlimited", "LIMITED": "unlimited", "MULTI": "unlimited",
}  # fmt: skip
_MULTI = re.compile(rf"\bMULTI[- ](?:OP\b.{{0,40}}? )?({'|'.join(TRANSMITTERS)})\b(?![.,][0-9]| ?[CM]?M\b)")
_ASSISTED = re.compile(r"\b(NON?[- ]?|UN)?ASSISTED\b")
_OVERLAYS = {"YL": re.compile(r"(?<![\w.])YL(?![\w.])"), "6-HOURS": re.compile(r"\b6[- ]?H(?:OURS?|RS?)?\b")}
_CHECKLOG = re.compile(r"\bCHECK(?:[ -]?LOG)?\b|КОНТРОЛ")
_WORD = re.compile(r"[^\W\d_]+")
_WAVELENGTHS = re.compile(r"\b(?:[0-9.]{1,4}(?: ?[,/+&-] ?| )){0,8}[0-9.]{1,4} ?C?M\b")
_LISTENERS_NUMBER = re.compile(r"[A-Z0-9/]{1,8}(?:[ -]{1,3}(?:[0-9]{1,6}|[A-Z]{1,3}(?=[ -]{1,3}[0-9]))){1,3}")
_WATTS = re.compile(r"([0-9]{1,6}(?:[.,][0-9]{1,3})?) ?(KW|КВТ|MW|МВТ|W|WATTS?|ВТ|ВАТТ)?\.?")
_WATTS_IN = {"KW": 1000, "КВТ": 1000, "MW": 0.001, "МВТ": 0.001}


@dataclass
class Header:
    call: str | None = None
    contest: str | None = None
    location: str | None = None
    locator: str | None = None
    club: str | None = None
    email: str | None = None
    declared_score: int | None = None
    operators: list[Person] = field(default_factory=list)
    coaches: list[Person] = field(default_factory=list)

    kind: Kind | None = None
    checklog: bool = False
    mode: Mode | None = None
    band: Band | None = None
    bands: list[Band] = field(default_factory=list)
    """Every band that the category names. With more than one, the entry is not single-band."""
    power: Power | None = None
    watts: float | None = None
    assisted: bool | None = None
    transmitters: Transmitters | None = None
    overlays: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    """The category's lines as written, which may hold the regulation's own label."""

    tags: list[tuple[str, str]] = field(default_factory=list)
    """Every header line, known or not."""
    line_of: dict[str, int] = field(default_factory=dict)
    """Where `call`, `contest`, `location`, `category` and `operators` stand in the file."""

    def set_call(self, text: str) -> None:
        words = callsigns.latin(text[:100]).split()
        if words and callsigns.can_name_entry(call := tokens.without_stray_signs(words[0], set())):
            self.call = call

    def set_listeners_number(self) -> None:
        """`R3A 101` is R3A-101. A station's call ends at the first space."""
        written = next((callsigns.latin(value[:100]) for tag, value in self.tags if tag == "CALLSIGN"), "")
        if _LISTENERS_NUMBER.fullmatch(written):
            self.set_call(re.sub("[ -]+", "-", written))

    def drop_calls_that_are_no_further_operator(self) -> None:
        """A bare call is nobody new if it is a named operator's, or the station's beside those who worked it."""
        if len(self.operators) < 2:
            return
        named = [person for person in self.operators if person.surname]
        known = {callsigns.home_call(person.call) for person in named if person.call}
        own = callsigns.home_call(self.call or "")
        others = [each for each in self.operators if each.surname or callsigns.home_call(each.call or "") != own]
        if named or (others and self.kind == "single"):
            self.operators = [
                each for each in others if each.surname or callsigns.home_call(each.call or "") not in known
            ]

    def set_watts(self, text: str) -> None:
        if match := _WATTS.fullmatch(text.strip().upper()):
            self.watts = float(match[1].replace(",", ".")) * _WATTS_IN.get(match[2], 1) or None

    def set_declared_score(self, text: str) -> None:
        if re.fullmatch("[0-9]{1,15}", digits := re.sub("[ ,.]", "", text)):
            self.declared_score = int(digits)

    def read_category(self, text: str, *, band_only: bool = False) -> None:
        """Take whatever a category line says. Its tag counts for little: people put anything anywhere."""
        text = text[:200].upper()
        self.labels.append(text)
        said = _category_words(text, band_only)
        self.checklog |= said.checklog
        if said.kind == "listener" or (self.kind is None and not band_only):
            self.kind = said.kind
        self.mode, self.power = said.mode or self.mode, said.power or self.power
        self.bands += [band for band in said.bands if band not in self.bands]
        if said.bands or band_only:
            self.band = said.bands[0] if said.bands and len(self.bands) == 1 else None
        self.assisted = self.assisted if said.assisted is None else said.assisted
        self.transmitters = said.transmitters or self.transmitters
        self.add_overlays(said.overlays)

    def add_overlays(self, words: Iterable[str]) -> None:
        self.overlays += [each for each in dict.fromkeys(words) if each not in self.overlays]


class _CategoryWords(NamedTuple):
    checklog: bool
    kind: Kind | None
    mode: Mode | None
    bands: tuple[Band, ...]
    power: Power | None
    overlays: tuple[str, ...]
    assisted: bool | None
    transmitters: Transmitters | None


@lru_cache(maxsize=1024)
def _category_words(text: str, band_only: bool) -> _CategoryWords:
    text = _WORD.sub(lambda word: callsigns.keyword(word[0]), text)
    words = re.findall(r"[\w.]+", text)
    modes = {mode for word in words if (mode := bands.parse_mode(word))}
    return _CategoryWords(
        checklog=_CHECKLOG.search(text) is not None,
        kind=next((kind for kind, pattern in _KINDS.items() if pattern.search(text)), None),
        mode=modes.pop() if len(modes) == 1 and not any(word.startswith("MIX") for word in words) else None,
        bands=tuple(bands.bands_named(text if band_only else " ".join(_WAVELENGTHS.findall(text)))),
        power=next((_POWERS[word] for word in reversed(words) if word in _POWERS), None),
        overlays=tuple(name for name, pattern in _OVERLAYS.items() if pattern.search(text)),
        assisted=not found[1] if (found := _ASSISTED.search(text)) else None,
        transmitters=TRANSMITTERS.get(found[1]) if (found := _MULTI.search(text)) else None,
    )

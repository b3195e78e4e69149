"""A log's header, the same for every format."""

import re
from dataclasses import dataclass, field

from qsojudge_domain import bands, callsigns
from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.entries import Kind, Person, Power

_KINDS: dict[Kind, re.Pattern[str]] = {
    "listener": re.compile(r"\bSWL\b|НАБЛЮД"),
    "multi": re.compile(r"\bMULTI|\bMO(?:[SMA][BT])?\b|КОЛЛЕКТИВ"),
    "single": re.compile(r"\bSINGLE|\bSO(?:[SMA]B)?\b|\bINDIVID|ИНДИВИД"),
}
_POWERS: dict[str, Power] = {"HIGH": "HIGH", "HP": "HIGH", "LOW": "LOW", "LP": "LOW", "QRP": "QRP"}
_CHECKLOG = re.compile(r"\bCHECK(?:[ -]?LOG)?\b|КОНТРОЛ")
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
    power: Power | None = None
    watts: float | None = None
    overlays: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    """The category's lines as written, which may hold the regulation's own label."""

    tags: list[tuple[str, str]] = field(default_factory=list)
    """Every header line, known or not."""
    line_of: dict[str, int] = field(default_factory=dict)
    """Where `call`, `contest`, `location`, `category` and `operators` stand in the file."""

    def set_call(self, text: str) -> None:
        words = callsigns.latin(text[:100]).split()
        if words and callsigns.can_name_entry(call := words[0].strip(",;\"'")):
            self.call = call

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
        self.checklog |= _CHECKLOG.search(text) is not None
        kind = next((kind for kind, pattern in _KINDS.items() if pattern.search(text)), None)
        if kind == "listener" or (self.kind is None and not band_only):
            self.kind = kind
        words = re.findall(r"[\w.]+", text)
        modes = {mode for word in words if (mode := bands.parse_mode(word))}
        if len(modes) == 1 and not any(word.startswith("MIX") for word in words):
            self.mode = modes.pop()
        if band_only:
            self.band = bands.parse_band(text)
        for word in words:
            self.power = _POWERS.get(word, self.power)
            if word == "YL":
                self.overlays.append(word)
            elif word[0].isdigit() and word[-1] in "MМ":
                self.band = bands.parse_band(word) or self.band

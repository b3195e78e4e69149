"""Made-up stations, with headers that fit the contest's categories."""

import string
from collections import Counter
from dataclasses import dataclass, field
from random import Random

from qsojudge.simulator.pace import Pace, may_fit
from qsojudge_domain import places
from qsojudge_domain.atlas import atlas_of
from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.conditions import place_of
from qsojudge_domain.rules.consistency import sections
from qsojudge_domain.rules.entrants import Category, Selector
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.verdicts import Verdict

_SURNAMES = ("Антеннов", "Волнов", "Диполев", "Ключев", "Ламповиков", "Морзянкин", "Позывнов", "Фидеров", "Частотин")
_MEN = ("Андрей", "Борис", "Виктор", "Глеб", "Денис", "Егор", "Олег")
_WOMEN = ("Анна", "Вера", "Дарья", "Елена", "Ирина", "Ольга")
_FATHERS = ("Иванов", "Павлов", "Семёнов", "Юрьев", "Ильдаров")
_MODE_NAMES = {"PH": "SSB", "RY": "RTTY", "DG": "DIGI"}
_BUSY = {
    "K": 500,
    "DL": 200,
    "JA": 150,
    "UA": 100,
    "I": 80,
    "SP": 70,
    "G": 60,
    "UA9": 50,
    "VE": 50,
    "EA": 50,
    "OK": 50,
    "PY": 40,
}
"""How many times more stations an entity has than most, by its main prefix. The figures are made up."""


@dataclass(slots=True)
class Line:
    minute: int
    band: Band
    mode: Mode
    khz: int
    sent: list[str]
    call: str
    received: list[str]
    verdict: Verdict = Verdict.OK
    written: bool = True


@dataclass
class Station:
    call: str
    sends_log: bool
    category: Category
    header: list[str]
    constants: dict[str, str]
    """What it sends in each field that does not change."""
    pace: Pace
    serials_per: tuple[str, ...]
    lines: list[Line] = field(default_factory=list)
    serials: Counter[tuple[object, ...]] = field(default_factory=Counter)
    serial: int = 0
    last_received: int = 0
    after_mismatch: bool = False


class StationMaker:
    def __init__(self, rules: Rules, random: Random, count: int) -> None:
        self._rules, self._random = rules, random
        self._taken: set[str] = set()
        self._categories = [each for each in rules.categories if each.kind != "listener"] or [Category(id="ALL")]
        subjects = places.subjects(rules.places.subjects)
        self._blocks = list(subjects.by_block.items())
        selectors = [selector for _, selector in sections(rules, Selector)]
        named = {name for each in selectors for name in (*(each.subjects or ()), *(each.districts or ()))}
        local = [(block, each) for block, each in self._blocks if named & {each.code, each.district}]
        # A regional contest draws most of its entrants from its region, as far as the calls there last.
        self._local_blocks = local if local and count < 1000 * len(local) else self._blocks
        self._vhf = all(band[-2:] in ("cm", "mm") or band in ("6m", "4m", "2m") for band in rules.bands)
        self._atlas = atlas_of(rules.places)
        self._prefixes = [each.main_prefix.lstrip("*") for each in self._atlas.entities.values()]
        self._prefixes = [each for each in self._prefixes if each.isalnum() for _ in range(_BUSY.get(each, 1))]

    def make(self, sends_log: bool, is_busy: bool = False) -> Station:
        """A busy station is in a category that has every band, mode and tour."""
        random, rules = self._random, self._rules
        call, subject = self._call(sends_log)
        broad = [
            4 if (each.mode, each.band, each.yl, each.overlay) == (None,) * 4 and each.kind != "multi" else 1
            for each in self._categories
        ]
        category = random.choices(self._categories, broad)[0]
        if is_busy or (rules.simulation.worldwide and random.random() < 0.5):
            category = random.choice(
                [
                    each
                    for each in self._categories
                    if not (each.mode or each.band) and each.qsos.is_any and (is_busy or each.kind != "multi")
                ]
                or [category]
            )
        ages = [self._age(category) for _ in range(random.choice((2, 3)) if category.kind == "multi" else 1)]
        constants = {
            each.key: value for each in rules.exchange if (value := self._constant(each, call, max(ages), subject))
        }
        per = next((each.per for each in rules.serials if may_fit(each.when, category)), ())
        return Station(
            call,
            sends_log,
            category,
            self._header(call, subject, category, ages),
            constants,
            Pace(rules, category),
            per,
        )

    def _constant(self, exchange: ExchangeField, call: str, age: int, subject: str | None) -> str | None:
        if key := self._rules.simulation.sends.get(exchange.key):
            return place_of(self._atlas.place_of(call), key) or self.value(exchange)
        if exchange.or_type and (not subject or (not self._rules.simulation.worldwide and self._random.random() < 0.4)):
            exchange = ExchangeField(type=exchange.or_type)
        if exchange.type in ("rst", "serial"):
            return None
        if exchange.or_type and subject in exchange.values:
            return subject
        return call if exchange.type == "call" else self.value(exchange, age, subject)

    def miscopy_of(self, call: str) -> str:
        """One letter off, and nobody's call."""
        copies = [
            call[:at] + letter + call[at + 1 :]
            for at in (len(call) - 1, len(call) - 2)
            for letter in string.ascii_uppercase
        ]
        return self._random.choice([each for each in copies if each not in self._taken] or [f"{call}X"])

    def value(self, exchange: ExchangeField, age: int = 0, subject: str | None = None) -> str:
        random = self._random
        if exchange.values:
            return random.choice(exchange.values)
        if exchange.type == "locator":
            square = f"LO{random.randint(3, 5)}{random.randint(4, 6)}" if self._vhf else self._square()
            return (square + "".join(random.choices(string.ascii_uppercase[:24], k=2)))[: exchange.length]
        if exchange.type == "region":
            return subject or "".join(random.choices(string.ascii_uppercase, k=2))
        if exchange.type == "code":
            return f"{''.join(random.choices(string.ascii_uppercase, k=3))}{random.randint(1, 999):03}"
        if exchange.type == "age":
            return f"{age or random.randint(10, 58):02}"
        return str(random.randint(1, 40 if exchange.type == "number" else 3))

    def _square(self) -> str:
        return f"{self._random.choice('KLMMN')}O{self._random.randint(0, 9)}{self._random.randint(2, 8)}"

    def _call(self, sends_log: bool) -> tuple[str, str | None]:
        """Stations without a log get calls three edits away from all others, so that none passes for a miscopy."""
        random, home = self._random, self._rules.places.home_country
        while True:
            abroad = random.choice(self._prefixes) if self._rules.simulation.worldwide else None
            if self._blocks and (abroad in ("UA", "UA9") if abroad else home == places.RUSSIA):
                block, subject = random.choice(
                    self._local_blocks if sends_log and random.random() < 0.7 else self._blocks
                )
                prefix, letters = (
                    (random.choice(("UA", "UB", "UC")), 2) if sends_log else (random.choice(("RW", "RZ")), 1)
                )
                call, code = prefix + block + "".join(random.choices(string.ascii_uppercase, k=letters)), subject.code
            else:
                prefix = abroad or self._atlas.countries[home].main_prefix.split("/")[0]
                prefix += "" if prefix[1:].strip(string.ascii_uppercase) else str(random.randint(0, 9))
                alphabet = string.ascii_uppercase[:13] if sends_log else string.ascii_uppercase[13:]
                call, code = prefix + "".join(random.choices(alphabet, k=3)), None
            if call not in self._taken and not (abroad and self._atlas.place_of(call).entity is None):
                self._taken.add(call)
                return call, code

    def _age(self, category: Category) -> int:
        limits = [each for each in self._rules.eligibility if category.id in (each.when.categories or (category.id,))]
        oldest = min((each.max_age for each in limits if each.max_age), default=58)
        youngest = max((each.min_age for each in limits if each.min_age), default=12)
        return self._random.randint(min(youngest, oldest), oldest)

    def _header(self, call: str, subject: str | None, category: Category, ages: list[int]) -> list[str]:
        random, rules = self._random, self._rules
        woman = category.yl if category.yl is not None else random.random() < 0.1
        watts = min((each.max_watts for each in rules.eligibility if each.max_watts), default=None)
        mode = category.mode or ("MIXED" if len(rules.modes) > 1 else rules.modes[0])
        tags = {
            "START-OF-LOG": "3.0",
            "CREATED-BY": "qsojudge simulate (synthetic)",
            "CONTEST": rules.log_names[0] if rules.log_names else rules.id.upper(),
            "CALLSIGN": call,
            "CATEGORY-OPERATOR": "MULTI-OP" if category.kind == "multi" else "SINGLE-OP",
            "CATEGORY-BAND": (category.band or "ALL").upper(),
            "CATEGORY-MODE": _MODE_NAMES.get(mode, mode),
            "CATEGORY-POWER": f"{watts:g} W" if watts else random.choice(category.power or ("LOW", "HIGH")),
            "CATEGORY-ASSISTED": {True: "ASSISTED", False: "NON-ASSISTED", None: None}[category.assisted],
            "CATEGORY-TRANSMITTER": category.transmitters and category.transmitters.upper(),
            "CATEGORY-OVERLAY": category.overlay or ("YL" if woman else None),
            "GRID-LOCATOR": self.value(ExchangeField(type="locator")) if rules.needs_header_locators else None,
            "LOCATION": subject,
            "EMAIL": f"{call.lower()}@example.org",
        }
        header = [f"{tag}: {value}" for tag, value in tags.items() if value]
        for age, given in zip(ages, random.sample(_WOMEN if woman else _MEN, len(ages)), strict=True):
            surname, patronymic = (
                random.choice(_SURNAMES) + "а" * woman,
                random.choice(_FATHERS) + ("на" if woman else "ич"),
            )
            born = f"{random.randint(1, 28):02}.{random.randint(1, 12):02}.{rules.start.year - age}"
            rank = random.choice(("3", "2", "1", "КМС", "МС"))
            header.append(
                f"OPERATORS: {surname}, {given}, {patronymic}, {born}, {rank}, {call}, {random.randint(1, 3)}"
            )
        return header

"""From a header's tags or label to the contest's category."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from qsojudge_domain import callsigns
from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.entries import Kind, Power, Transmitters
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.entrants import Category, Label
from qsojudge_ingest.formats.header import Header

_TRANSLITERATED = str.maketrans("БГДЖЗИЛПФ", "BGDJZILPF")
_MOST_WATTS: dict[Power, float] = {"QRP": 5, "LOW": 100, "HIGH": float("inf")}


@dataclass(frozen=True)
class Declared:
    kind: Kind
    mode: Mode | None
    band: Band | None
    power: Power | None
    yl: bool
    assisted: bool = False
    transmitters: Transmitters | None = None
    overlays: tuple[str, ...] = ()
    category: str | None = None
    stated: bool = True
    """Whether the header said anything of its category that was understood."""
    wants_main_band: bool = False
    """The label says single-band and the header does not say which."""


def declared(header: Header, rules: Rules, *, label: str | None = None, main_band: Band | None = None) -> Declared:
    """`label` is a judge's correction, which outranks the header."""
    by_watts = next((power for power, most in _MOST_WATTS.items() if header.watts and header.watts <= most), None)
    kind = header.kind or ("multi" if len(header.operators) > 1 else "single")
    # A listener's header says SINGLE-OP too, which may be the id of a category for stations.
    named = find_label([label] if label else [] if kind == "listener" else header.labels, rules)
    facts = Declared(
        kind,
        header.mode,
        header.band,
        header.power or by_watts or rules.assumed.power,
        "YL" in header.overlays,
        assisted=bool(header.assisted) if not named or named.assisted is None else named.assisted,
        transmitters=(named and named.transmitters) or header.transmitters or rules.assumed.transmitters,
        overlays=(*header.overlays, *([named.overlay] if isinstance(named, Category) and named.overlay else [])),
    )
    if isinstance(named, Category):
        power = facts.power if not named.power or facts.power in named.power else named.power[0]
        # A bare SINGLE-OP or SO-MIX says less than the other tags may: a narrower category can still fit.
        mode = named.mode or (None if label or any(each.mode for each in rules.categories) else facts.mode)
        yl = named.yl if named.yl is not None else facts.yl and not label
        facts = replace(
            facts,
            kind=named.kind or kind,
            mode=mode,
            band=named.band or (None if label else facts.band),
            power=power,
            yl=yl,
        )
        fitting = _first_that_fits(facts, rules)
        narrower = fitting and not label and _conditions(fitting) > _conditions(named)
        return replace(facts, category=fitting.id if fitting and narrower else named.id)
    if named:
        band = (facts.band or main_band) if named.band == "single" else named.band
        facts = replace(
            facts, kind=named.kind or kind, mode=named.mode, band=band, power=named.power or facts.power,
            yl=facts.yl if named.yl is None else named.yl, wants_main_band=named.band == "single" and band is None,
        )  # fmt: skip
    category = _first_that_fits(facts, rules)
    return replace(
        facts, category=category.id if category else None, stated=bool(named or header.kind or header.checklog)
    )


def find_label(lines: list[str], rules: Rules) -> Category | Label | None:
    """The longest label with which a category line begins: `A1`, `Д1`, `SO-MIX-YL`, `MO19 LP`, `B. SOLP`."""
    known: list[tuple[str, Category | Label]] = [*((each.id, each) for each in rules.categories), *rules.labels.items()]
    joined = {"".join(_words(name)): each for name, each in known}
    for words in map(_words, lines):
        for start in range(min(len(words), 3)):
            for end in range(min(len(words), start + 6), start, -1):
                name = "".join(words[start:end])
                if name in joined and (start == 0 or len(name) > 1):
                    return joined[name]
    return None


@lru_cache(maxsize=1024)
def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", callsigns.latin(text).translate(_TRANSLITERATED)))


def _conditions(category: Category) -> set[tuple[str, object]]:
    names = ("kind", "mode", "band", "power", "yl", "assisted", "transmitters", "overlay")
    return {(name, value) for name in names if (value := getattr(category, name)) is not None}


def _first_that_fits(facts: Declared, rules: Rules) -> Category | None:
    def fits(category: Category) -> bool:
        if facts.kind == "listener" and category.kind != "listener":
            return False
        return (
            (category.power is None or facts.power in category.power)
            and (category.overlay is None or category.overlay in facts.overlays)
            and all(
                getattr(category, name) in (None, getattr(facts, name))
                for name in ("kind", "mode", "band", "yl", "assisted", "transmitters")
            )
        )

    return next(filter(fits, rules.categories), None)

"""Bands and modes, and the ways logs write them."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from qsojudge_domain.callsigns import latin
from qsojudge_domain.text import Language, Text

Band = Literal[
    "160m", "80m", "60m", "40m", "30m", "20m", "17m", "15m", "12m", "10m", "6m", "4m", "2m", "1.25m",
    "70cm", "33cm", "23cm", "13cm", "9cm", "6cm", "3cm", "1.2cm", "6mm", "4mm",
]  # fmt: skip
Mode = Literal["CW", "PH", "FM", "RY", "DG", "XM"]
"""Cabrillo's modes, and XM for EDI's cross-mode QSO."""

BANDS: tuple[Band, ...] = get_args(Band)
MODES: tuple[Mode, ...] = get_args(Mode)


class Span(NamedTuple):
    low: int
    high: int
    designator: str
    """What Cabrillo writes for the band when the frequency is not known."""


SPANS: dict[Band, Span] = {
    "160m": Span(1800, 2000, "1800"),
    "80m": Span(3500, 4000, "3500"),
    "60m": Span(5250, 5450, "5250"),
    "40m": Span(7000, 7300, "7000"),
    "30m": Span(10100, 10150, "10100"),
    "20m": Span(14000, 14350, "14000"),
    "17m": Span(18068, 18168, "18068"),
    "15m": Span(21000, 21450, "21000"),
    "12m": Span(24890, 24990, "24890"),
    "10m": Span(28000, 29700, "28000"),
    "6m": Span(50_000, 54_000, "50"),
    "4m": Span(70_000, 71_000, "70"),
    "2m": Span(144_000, 148_000, "144"),
    "1.25m": Span(222_000, 225_000, "222"),
    "70cm": Span(420_000, 450_000, "432"),
    "33cm": Span(902_000, 928_000, "902"),
    "23cm": Span(1_200_000, 1_300_000, "1.2G"),
    "13cm": Span(2_300_000, 2_450_000, "2.3G"),
    "9cm": Span(3_300_000, 3_500_000, "3.4G"),
    "6cm": Span(5_650_000, 5_925_000, "5.7G"),
    "3cm": Span(10_000_000, 10_500_000, "10G"),
    "1.2cm": Span(24_000_000, 24_250_000, "24G"),
    "6mm": Span(47_000_000, 47_200_000, "47G"),
    "4mm": Span(75_000_000, 81_000_000, "75G"),
}

_MODE_NAMES: dict[Mode, str] = {
    "CW": "CW A1A ТЛГ ТЕЛЕГРАФ",
    "PH": "PH SSB LSB USB PHONE FONE VOICE J3E A3J A3E AM ТЛФ ТЕЛЕФОН ОБП",
    "FM": "FM NFM WFM NBFM F3E ЧМ",
    "RY": "RY RTTY FSK F1B",
    "DG": "DG DIGI DATA PKT FT8 FT4 MFSK PSK PSK31 PSK63 PSK125 BPSK31 BPSK63 USB-D LSB-D",
    "XM": "XM",
}
_MODE_BY_NAME = {latin(name): mode for mode, names in _MODE_NAMES.items() for name in names.split()}
# A radio adds the sideband, the filter or "reverse" to a mode's name.
_RADIO_MODE = re.compile(r"[UL]?(CW|SSB|USB|LSB|AM|FM|RTTY|FSK|PSK|DATA|PKT)[-_/ (]?(?:[RULNW]|REV|NAR|[UL]SB)?\)?")
_BAND_BY_NAME = {band.upper(): band for band in BANDS}
_UNITS = {
    latin(name): unit
    for unit, names in {
        "KHZ": "KHZ КГЦ", "MHZ": "MHZ МГЦ MC", "GHZ": "GHZ ГГЦ G", "MM": "MM", "CM": "CM",
        "M": "M MTR MTRS METER METERS METRE METRES МЕТР МЕТРА МЕТРОВ",
    }.items()
    for name in names.split()
}  # fmt: skip
_NUMBER = re.compile(r"([0-9]{1,11}(?:[.,][0-9]{1,6})?) ?([^\W\d_]{0,6})")
_KHZ_IN = {"KHZ": 1.0, "MHZ": 1e3, "GHZ": 1e6}


class Frequency(NamedTuple):
    band: Band | None
    """None outside every amateur band."""
    khz: float | None
    """None where only the band was named."""


def band_of(khz: float) -> Band | None:
    return next((band for band, span in SPANS.items() if span.low <= khz <= span.high), None)


def parse_mode(text: str) -> Mode | None:
    name = latin(text)
    return _MODE_BY_NAME.get(name) or (_MODE_BY_NAME[match[1]] if (match := _RADIO_MODE.fullmatch(name)) else None)


@lru_cache(maxsize=16384)
def parse_frequency(text: str) -> Frequency | None:
    """Read kHz, MHz, Hz, or the name of a band: `3510`, `3.510`, `3500`, `80M`, `144`, `1,3 GHz`."""
    match = _NUMBER.fullmatch(latin(text).replace(" ", ""))
    if not match or (match[2] and match[2] not in _UNITS):
        return None
    if (unit := _UNITS.get(match[2])) and unit not in _KHZ_IN:
        named = _BAND_BY_NAME.get(match[1].replace(",", ".") + unit)
        return Frequency(named, None) if named else None
    number = float(match[1].replace(",", "."))
    # No amateur band in one unit falls on an HF or VHF band in another, so the first that fits is the one meant.
    for scale in [_KHZ_IN[unit]] if unit else [1.0, 1e3, 1e-3]:
        khz = round(number * scale, 3)
        if band := band_of(khz):
            whole_mhz = scale > 1 and match[1].isdigit()
            return Frequency(band, None if khz == SPANS[band].low or whole_mhz or scale == 1e6 else khz)
    return Frequency(None, number)


def parse_band(text: str) -> Band | None:
    """The one band that a header names."""
    named = bands_named(text)
    return named[0] if len(named) == 1 else None


def bands_named(text: str, likely: tuple[Band, ...] = ()) -> list[Band]:
    """Every band in a header's words: `80`, `160M 80M`, `144-146 MHz`, `2 m (145 MHz)`."""
    found: list[Band | None] = []
    for number, word in _NUMBER.findall(latin(text[:200])):
        unit = word if word in _UNITS else ""
        whole = _band_named(number + unit, likely)
        found += [whole] if whole else [_band_named(part + unit, likely) for part in number.split(",")]
    return list(dict.fromkeys(filter(None, found)))


def _band_named(word: str, likely: tuple[Band, ...]) -> Band | None:
    frequency = parse_frequency(word)
    return by_wavelength(word, likely) or (frequency.band if frequency else None)


def by_wavelength(word: str, likely: tuple[Band, ...]) -> Band | None:
    """The band whose length a bare number is. `2` and `70` are frequencies too, and the `likely` bands decide."""
    frequency = parse_frequency(word)
    by_frequency = frequency and frequency.band
    named = [band for unit in ("M", "CM") if (band := _BAND_BY_NAME.get(word + unit))]
    if not named or by_frequency in likely:
        return None
    return next((band for band in named if band in likely), None if by_frequency else named[0])


def band_name(band: str, language: Language) -> str:
    return (
        band.replace("cm", " см").replace("mm", " мм").replace("m", " м").replace(".", ",")
        if language == "ru"
        else band
    )


_MODE_WORDS = {
    "CW": Text("CW", "телеграф"),
    "PH": Text("phone", "телефон"),
    "FM": Text("FM", "ЧМ"),
    "RY": Text("RTTY", "радиотелетайп"),
    "DG": Text("digital", "цифровые виды"),
    "XM": Text("cross-mode", "разные виды"),
}


def mode_name(mode: str) -> Text:
    return _MODE_WORDS.get(mode) or Text(mode, mode)
